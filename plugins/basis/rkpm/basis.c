// A basis whose functions are sums of RKPM shape functions: how it is stored and evaluated.
#include <string.h>

#include "core/memory.h"
#include "core/threads.h"
#include "math/dense.h"
#include "math/section.h"
#include "rkpm.h"

enum { FORMAT_VERSION = 1, POINTS_PER_NODE = 5 };

// Then the nodes, their coefficients [nodes][columns], and what they reach [nodes][words].
typedef struct stored {
    uint64_t version, nodes, words;
} stored;

sup_rkpm_basis *sup_rkpm_create(const sup_setup *setup, size_t terms, size_t least_nodes) {
    const sup_solid *solid = setup->body->solid;
    sup_rkpm_basis *self = SUP_NEW(setup->arena, sup_rkpm_basis, 1);
    *self = (sup_rkpm_basis){
        setup->body,
        (size_t)sup_param_or(setup, "nodes",
                             sup_max(sup_is_plane(solid) ? 400 : 1000, (double)least_nodes)),
        terms, .is_free = SUP_NEW(setup->arena, bool, solid->part_count),
        SUP_NEW(setup->arena, size_t, solid->part_count)};
    sup_field ramp, *lifts = SUP_NEW(setup->arena, sup_field, setup->body->pin_count);
    for (size_t part = 0; part < solid->part_count; part++) {
        size_t s = 0;
        while (solid->part[s] != part)
            s++;
        sup_body_ramp(setup->body, 1, &solid->points[s], &ramp, lifts);
        self->is_free[part] = true;
        for (size_t pin = 0; pin < setup->body->pin_count; pin++)
            self->is_free[part] = self->is_free[part] && lifts[pin].value == 0;
        self->first_exact[part] = self->exact;
        self->exact += terms * self->is_free[part];
    }
    return self;
}

static size_t stored_size(const sup_rkpm_basis *self, stored head) {
    return sizeof head + head.nodes * (sizeof(sup_rkpm_node) + self->columns * sizeof(double) +
                                       head.words * sizeof(uint64_t));
}

sup_rkpm_draft sup_rkpm_begin(const sup_rkpm_basis *self, sup_arena *arena, sup_bytes *result) {
    const sup_solid *solid = self->body->solid;
    size_t points = POINTS_PER_NODE * self->wanted_nodes;
    sup_rule rule = sup_body_gauss(self->body, arena, points);
    sup_rkpm_space nodes = sup_rkpm_place(arena, solid, self->wanted_nodes,
                                          sup_cell_side(solid, solid->volume / (double)points));
    stored head = {FORMAT_VERSION, nodes.count, nodes.words};
    stored *data = sup_alloc(arena, 1, stored_size(self, head));
    *result = (sup_bytes){data, stored_size(self, head)};
    *data = head;
    sup_rkpm_node *copies = memcpy(data + 1, nodes.nodes, nodes.count * sizeof *copies);
    double *coefficients = (double *)(copies + nodes.count);
    if (nodes.words)
        memcpy(coefficients + nodes.count * self->columns, nodes.reaches,
               nodes.count * nodes.words * sizeof(uint64_t));
    return (sup_rkpm_draft){nodes, rule, coefficients};
}

bool sup_rkpm_open(void *instance, const sup_setup *setup, sup_bytes computed) {
    sup_rkpm_basis *self = instance;
    const stored *head = computed.data;
    if (computed.size < sizeof *head || head->version != FORMAT_VERSION ||
        computed.size != stored_size(self, *head))
        return sup_fail(setup->context, SUP_FAILED,
                        "the stored RKPM basis does not fit this body; delete it from the cache");
    const sup_rkpm_node *nodes = (const sup_rkpm_node *)(head + 1);
    self->coefficients = (const double *)(nodes + head->nodes);
    self->space =
        (sup_rkpm_space){setup->body->solid, head->nodes, nodes, head->words,
                         (const uint64_t *)(self->coefficients + head->nodes * self->columns)};
    return true;
}

// Multiplies `rows` rows of shape functions a point by the coefficients, into the rows of `out`.
static void combine(const sup_rkpm_basis *self, const sup_rkpm_patches *patches,
                    const sup_rkpm_patch *patch, size_t rows, const double *functions,
                    const double *coefficients, double *product, double *out) {
    const sup_solid *solid = self->space.solid;
    size_t own = self->columns, columns = self->exact + own;
    sup_gemm(SUP_AB, rows * patch->point_count, own, patch->width, functions, patch->width,
             coefficients, own, 0, product, own);
    for (size_t row = 0; row < rows * patch->point_count; row++) {
        uint32_t point = patch->points[row / rows], part = solid->part[patch->sample[row / rows]];
        double *to = out + (point * rows + row % rows) * columns;
        memset(to, 0, self->exact * sizeof *to);
        for (size_t term = 0; term < self->terms && self->is_free[part]; term++)
            to[self->first_exact[part] + term] =
                rows == 1 ? sup_rkpm_term(solid, patches->points[point], term)
                          : (term == row % rows + 1) / solid->size;
        memcpy(to + self->exact, product + row * own, own * sizeof(double));
    }
}

void sup_rkpm_evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes) {
    const sup_rkpm_basis *self = instance;
    sup_rkpm_patches patches =
        sup_rkpm_patches_create(scratch, &self->space, shapes->count, shapes->points);
    size_t own = self->columns, room = (self->space.count + (size_t)3 * SUP_PATCH) * own;
    double *work = SUP_NEW(scratch, double, sup_thread_count() * room);
#pragma omp parallel for schedule(dynamic)
    for (size_t index = 0; index < patches.count; index++) {
        const sup_rkpm_patch *patch = sup_rkpm_patch_fill(&patches, index, shapes->gradient);
        double *coefficients = work + sup_thread_index() * room,
               *product = coefficients + self->space.count * own;
        for (size_t k = 0; k < patch->width; k++)
            memcpy(coefficients + k * own, self->coefficients + patch->nodes[k] * own,
                   own * sizeof(double));
        combine(self, &patches, patch, 1, patch->value, coefficients, product, shapes->value);
        if (shapes->gradient)
            combine(self, &patches, patch, 3, patch->gradient, coefficients, product,
                    shapes->gradient);
    }
}
