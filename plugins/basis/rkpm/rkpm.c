// Skinning weights from RKPM eigenmodes, as in FreeForm (Xiang et al. 2026). Each separate part
// that no pin holds gets its own constant weight; the other weights are the smoothest functions
// that are left.
#include "rkpm.h"

#include <string.h>

#include "config/node.h"
#include "core/memory.h"
#include "core/threads.h"
#include "math/dense.h"
#include "math/section.h"

enum { FORMAT_VERSION = 1, POINTS_PER_NODE = 5 };

// Then the nodes, their coefficients [nodes][modes + pins], and what they reach [nodes][words].
typedef struct stored {
    uint64_t version, nodes, words;
} stored;

typedef struct rkpm {
    size_t wanted_nodes, constants, modes, pins;
    bool *is_free;    // each part
    size_t *constant; // of each free part
    sup_rkpm_space space;
    const double *coefficients;
} rkpm;

static void find_free_parts(const sup_setup *setup, rkpm *self) {
    const sup_solid *solid = setup->body->solid;
    sup_field ramp, *lifts = SUP_NEW(setup->arena, sup_field, self->pins);
    self->is_free = SUP_NEW(setup->arena, bool, solid->part_count);
    self->constant = SUP_NEW(setup->arena, size_t, solid->part_count);
    for (size_t part = 0; part < solid->part_count; part++) {
        size_t s = 0;
        while (solid->part[s] != part)
            s++;
        sup_body_ramp(setup->body, 1, &solid->points[s], &ramp, lifts);
        self->is_free[part] = true;
        for (size_t pin = 0; pin < self->pins; pin++)
            self->is_free[part] = self->is_free[part] && lifts[pin].value == 0;
        self->constant[part] = self->constants;
        self->constants += self->is_free[part];
    }
}

static void *create(const sup_setup *setup) {
    rkpm *self = SUP_NEW(setup->arena, rkpm, 1);
    size_t weights = (size_t)sup_param_integer(setup, "modes") + 1;
    self->wanted_nodes = (size_t)sup_param_or(
        setup, "nodes",
        sup_max(sup_is_plane(setup->body->solid) ? 400 : 1000, 8 * (double)weights));
    self->pins = setup->body->pin_count;
    if (2 * weights > self->wanted_nodes)
        return sup_param_fail(setup, "nodes",
                              "%zu nodes are too few for %zu modes; give at least %zu",
                              self->wanted_nodes, weights - 1, 2 * weights);
    find_free_parts(setup, self);
    // A body that pins hold only in part still needs a mode to move there.
    self->modes = weights > self->constants ? weights - self->constants : self->pins > 0;
    if (self->constants > weights)
        sup_note(
            setup->context,
            "the body has %zu separate parts, more than its modes; each can only move as a whole",
            self->constants);
    if (sup_slenderness(setup->body->solid) > 5 && sup_node_get(setup->config, "modes")->is_default)
        sup_note(setup->context,
                 "the body is a thin sheet or strand, which a few modes make too "
                 "stiff in bending; raise the basis's 'modes' until the result settles");
    return self;
}

static sup_space space(const void *instance) {
    const rkpm *self = instance;
    return (sup_space){SUP_SKINNED, self->constants + self->modes, .corrects_lifts = true,
                       .follows_links = true};
}

static size_t stored_size(const rkpm *self, stored head) {
    return sizeof head +
           head.nodes * (sizeof(sup_rkpm_node) + (self->modes + self->pins) * sizeof(double) +
                         head.words * sizeof(uint64_t));
}

static bool compute(const void *instance, const sup_setup *setup, sup_arena *scratch,
                    sup_bytes *result) {
    const rkpm *self = instance;
    const sup_solid *solid = setup->body->solid;
    size_t points = POINTS_PER_NODE * self->wanted_nodes;
    sup_rule rule = sup_body_gauss(setup->body, scratch, points);
    sup_rkpm_space nodes = sup_rkpm_place(scratch, solid, self->wanted_nodes,
                                          sup_cell_side(solid, solid->volume / (double)points));
    stored head = {FORMAT_VERSION, nodes.count, nodes.words};
    stored *data = sup_alloc(scratch, 1, stored_size(self, head));
    *result = (sup_bytes){data, stored_size(self, head)};
    *data = head;
    sup_rkpm_node *copies = memcpy(data + 1, nodes.nodes, nodes.count * sizeof *copies);
    double *coefficients = (double *)(copies + nodes.count);
    if (nodes.words)
        memcpy(coefficients + nodes.count * (self->modes + self->pins), nodes.reaches,
               nodes.count * nodes.words * sizeof(uint64_t));
    return sup_rkpm_modes(setup, scratch, &nodes, &rule, self->is_free, self->modes, coefficients);
}

static bool open(void *instance, const sup_setup *setup, sup_bytes computed) {
    rkpm *self = instance;
    const stored *head = computed.data;
    if (computed.size < sizeof *head || head->version != FORMAT_VERSION ||
        computed.size != stored_size(self, *head))
        return sup_fail(setup->context, SUP_FAILED,
                        "the stored RKPM basis does not fit this body; delete it from the cache");
    const sup_rkpm_node *nodes = (const sup_rkpm_node *)(head + 1);
    self->coefficients = (const double *)(nodes + head->nodes);
    self->space = (sup_rkpm_space){
        setup->body->solid, head->nodes, nodes, head->words,
        (const uint64_t *)(self->coefficients + head->nodes * (self->modes + self->pins))};
    return true;
}

// Multiplies `rows` rows of shape functions a point by the coefficients, into the rows of `out`.
static void combine(const rkpm *self, const sup_rkpm_patch *patch, size_t rows,
                    const double *functions, const double *coefficients, double *product,
                    double *out) {
    size_t own = self->modes + self->pins, columns = self->constants + own;
    sup_gemm(SUP_AB, rows * patch->point_count, own, patch->width, functions, patch->width,
             coefficients, own, 0, product, own);
    for (size_t row = 0; row < rows * patch->point_count; row++) {
        double *to = out + (patch->points[row / rows] * rows + row % rows) * columns;
        uint32_t part = self->space.solid->part[patch->sample[row / rows]];
        for (size_t c = 0; c < self->constants; c++)
            to[c] = rows == 1 && self->is_free[part] && self->constant[part] == c;
        memcpy(to + self->constants, product + row * own, own * sizeof(double));
    }
}

static void evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes) {
    const rkpm *self = instance;
    sup_rkpm_patches patches =
        sup_rkpm_patches_create(scratch, &self->space, shapes->count, shapes->points);
    size_t own = self->modes + self->pins, room = (self->space.count + (size_t)3 * SUP_PATCH) * own;
    double *work = SUP_NEW(scratch, double, sup_thread_count() * room);
#pragma omp parallel for schedule(dynamic)
    for (size_t index = 0; index < patches.count; index++) {
        const sup_rkpm_patch *patch = sup_rkpm_patch_fill(&patches, index, shapes->gradient);
        double *coefficients = work + sup_thread_index() * room,
               *product = coefficients + self->space.count * own;
        for (size_t k = 0; k < patch->width; k++)
            memcpy(coefficients + k * own, self->coefficients + patch->nodes[k] * own,
                   own * sizeof(double));
        combine(self, patch, 1, patch->value, coefficients, product, shapes->value);
        if (shapes->gradient)
            combine(self, patch, 3, patch->gradient, coefficients, product, shapes->gradient);
    }
}

static const sup_param params[] = {
    {"modes", SUP_INTEGER, "16", "[0, 500]", NULL,
     "weights besides the constant one; each has 12 unknowns, or 6 in a plane"},
    {"nodes", SUP_INTEGER, NULL, "[8, 6000]", NULL,
     "kernels that the weights are made of; by default 1,000 (400 in a plane), or 8 a weight if "
     "that is more"},
    {0}};
static const sup_basis_vtable vtable = {space, evaluate, compute, open};

const sup_plugin sup_basis_rkpm = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "rkpm",
    .summary =
        "skinning weights that are eigenmodes of reproducing kernels; no mesh and no training",
    .citation = "Xiang et al., FreeForm, CVPR 2026, arXiv 2605.29318",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
