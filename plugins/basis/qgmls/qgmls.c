// PIE-NeRF's basis (Feng et al. 2024, 4.2): a kernel in each cell of a Voronoi partition, with the
// weight (1 - d^2 / R^2)^3 wherever it reaches through material.
#include <string.h>

#include "../rkpm/rkpm.h"
#include "config/node.h"
#include "core/memory.h"
#include "core/threads.h"
#include "gmls.h"
#include "math/section.h"
#include "shape/cuts.h"
#include "shape/rest.h"
#include "shape/voronoi.h"

enum { RELAXATIONS = 12, MOST_KERNELS = 500 };

// In radii of a kernel's cell: what a support shrinks to by the end of a cut.
static const double LEAST_SUPPORT = 1.2;
// In the same: how far from the end of a cut a kernel fades out on its far side.
static const double FADE = 0.5;
// A kernel of less weight is left out, so that G cannot underflow.
static const double LEAST_WEIGHT = 1e-30;

// Further kernels, in a region or at points.
typedef struct extra {
    size_t count;
    bool *holds; // each sample, for a region
    const sup_node *points;
} extra;

typedef struct qgmls {
    const sup_rest *rest;
    sup_gmls gmls;
    size_t wanted, extra_count;
    extra *extras;
    bool *is_free; // each sample: no pin holds it
    size_t count;  // of kernels; until it is opened, of those asked for
    const sup_vec3 *centers;
    double *lengths;
    sup_rkpm_space space;
} qgmls;

static bool read_points(const sup_setup *item, extra *e) {
    const sup_solid *solid = item->body->solid;
    e->points = sup_node_get(item->config, "points");
    e->count = e->points->count;
    if (sup_param_given(item, "kernels"))
        return sup_param_fail(item, "kernels", "each of 'points' is one kernel; remove 'kernels'");
    for (size_t k = 0; k < e->count; k++) {
        sup_vec3 point = sup_node_as_vector(e->points->items[k]);
        if (!(sup_vec_distance(sup_section_point(solid, point),
                               solid->points[sup_solid_locate(solid, point)]) < 3 * solid->spacing))
            return sup_param_fail(item, "points",
                                  "[%g, %g, %g] is outside the body; give rest points in the "
                                  "scene's coordinates",
                                  point.x, point.y, point.z);
    }
    return true;
}

static bool read_region(const sup_setup *item, const bool *is_free, extra *e) {
    const sup_solid *solid = item->body->solid;
    const sup_shape *region =
        sup_shape_create(item->context, item->arena, sup_node_get(item->config, "region"));
    if (!region)
        return false;
    e->count = (size_t)sup_param_or(item, "kernels", 1);
    e->holds = SUP_NEW(item->arena, bool, solid->count);
    sup_shape_contains(region, solid->count, solid->points, e->holds);
    if (!memchr(e->holds, true, solid->count))
        return sup_param_fail(
            item, "region",
            "this region holds no material; move it into the body, or make it larger");
    for (size_t s = 0; s < solid->count; s++)
        e->holds[s] = e->holds[s] && is_free[s];
    return true;
}

static bool read_extras(const sup_setup *setup, qgmls *self) {
    self->extra_count = sup_node_count(setup->config, "extra");
    self->extras = SUP_NEW(setup->arena, extra, self->extra_count);
    for (size_t k = 0; k < self->extra_count; k++) {
        sup_setup item = *setup;
        item.config = sup_node_get(setup->config, "extra")->items[k];
        bool at_points = sup_node_count(item.config, "points") > 0;
        if (at_points == (sup_node_get(item.config, "region") != NULL))
            return sup_param_fail(&item, NULL,
                                  "extra kernels need either a 'region' or some 'points'");
        if (!(at_points ? read_points(&item, &self->extras[k])
                        : read_region(&item, self->is_free, &self->extras[k])))
            return false;
        self->count += self->extras[k].count;
    }
    return self->count <= MOST_KERNELS ||
           sup_param_fail(setup, "extra", "these make %zu kernels in all; use at most %d",
                          self->count, MOST_KERNELS);
}

// Kernels would be wasted on pinned material, unless there is no other.
static bool *find_free(const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    bool *is_free = SUP_NEW(setup->arena, bool, solid->count);
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t s = 0; s < solid->count; s++) {
        sup_field ramp;
        sup_body_ramp(setup->body, 1, &solid->points[s], &ramp, NULL);
        is_free[s] = ramp.value > 0;
    }
    return memchr(is_free, true, solid->count) ? is_free : memset(is_free, true, solid->count);
}

static void *create(const sup_setup *setup) {
    qgmls *self = SUP_NEW(setup->arena, qgmls, 1);
    self->rest = (const sup_rest *)setup->body;
    self->gmls = sup_gmls_create(sup_param_integer(setup, "order"), setup->body->solid->dimensions);
    self->wanted = (size_t)sup_param_integer(setup, "kernels");
    self->count = sup_size_max(self->wanted, setup->body->solid->part_count);
    self->is_free = find_free(setup);
    return read_extras(setup, self) ? self : NULL;
}

static sup_space space(const void *instance) {
    const qgmls *self = instance;
    return (sup_space){SUP_DENSE, self->count * self->gmls.terms,
                       .node_count = self->centers ? self->count : 0, .nodes = self->centers,
                       .follows_links = true};
}

static sup_voronoi partition(const qgmls *self, sup_arena *arena) {
    sup_voronoi cells = sup_voronoi_create(arena, self->rest->body.solid, NULL);
    sup_voronoi_spread(&cells, self->is_free, self->wanted, RELAXATIONS);
    for (const extra *e = self->extras; e < self->extras + self->extra_count; e++) {
        if (e->holds)
            sup_voronoi_spread(&cells, e->holds, e->count, RELAXATIONS);
        for (size_t k = 0; k < e->count && e->points; k++)
            sup_voronoi_add(&cells, sup_node_as_vector(e->points->items[k]));
    }
    return cells;
}

static bool open(void *instance, const sup_setup *setup, sup_bytes computed) {
    qgmls *self = instance;
    const sup_solid *solid = setup->body->solid;
    sup_arena *scratch = sup_arena_create(setup->arena);
    sup_voronoi cells = partition(self, scratch);
    self->count = cells.count;
    self->centers = sup_copy(setup->arena, cells.sites, cells.count, sizeof(sup_vec3));
    double *radii = self->lengths = SUP_NEW(setup->arena, double, cells.count);
    for (size_t s = 0; s < solid->count; s++)
        if (self->is_free[s])
            radii[cells.owner[s]] = sup_max(radii[cells.owner[s]], sqrt(cells.gap[s]));
    sup_rkpm_node *nodes = SUP_NEW(setup->arena, sup_rkpm_node, cells.count);
    for (size_t k = 0; k < cells.count; k++) {
        radii[k] += solid->spacing;
        nodes[k] = (sup_rkpm_node){cells.sites[k], LEAST_SUPPORT / 1.6 * radii[k],
                                   sup_param_number(setup, "support") * radii[k],
                                   solid->part[solid->convex ? 0 : cells.seeds[k]]};
    }
    self->space = sup_rkpm_confine(setup->arena, solid, cells.count, nodes, cells.seeds);
    sup_arena_destroy(scratch);
    return true;
}

// The kernels that weigh on a point. Where there are none, as on material too thin to have been
// sampled, it takes the polynomial of the nearest in its part.
static size_t gather(const qgmls *self, sup_vec3 point, uint32_t s, sup_gmls_kernel *kernels) {
    const sup_rkpm_space *space = &self->space;
    size_t count = 0;
    sup_gmls_kernel nearest = {.offset = {{INFINITY}}};
    for (size_t k = 0; k < space->count; k++) {
        const sup_rkpm_node *node = &space->nodes[k];
        if (node->part != space->solid->part[s])
            continue;
        sup_vec3 d = sup_vec_sub(node->position, point);
        double squared = sup_vec_dot(d, d), falloff = 1 / (node->support * node->support),
               t = 1 - squared * falloff;
        if (t * t * t > LEAST_WEIGHT &&
            (!space->words || space->reaches[k * space->words + s / 64] >> (s % 64) & 1U)) {
            sup_field shade =
                sup_cuts_shade(space->solid, node->position, point, FADE * self->lengths[k]);
            kernels[count++] = (sup_gmls_kernel){
                k * self->gmls.terms, d, self->lengths[k], shade.value * t * t * t,
                sup_vec_step(sup_vec_scale(t * t * t, shade.gradient),
                             shade.value * 6 * t * t * falloff, d)};
        } else if (squared < sup_vec_dot(nearest.offset, nearest.offset)) {
            nearest = (sup_gmls_kernel){k * self->gmls.terms, d, self->lengths[k], 1};
        }
    }
    if (count == 0 && nearest.weight > 0)
        kernels[count++] = nearest;
    return count;
}

// The first function of a part gives way to the sum of its kind, which is 1. That spans the same,
// and the host keeps a constant exactly when it drops nearly dependent functions.
static void set_constant(const qgmls *self, uint32_t part, size_t columns, double *value,
                         double *gradient) {
    size_t k = 0;
    while (self->space.nodes[k].part != part)
        k++;
    value[k * self->gmls.terms] = 1;
    for (size_t j = 0; j < 3 && gradient; j++)
        gradient[j * columns + k * self->gmls.terms] = 0;
}

// No polynomial times the host's ramp can bend a thin body without shearing it, so the functions
// are made to vanish on the pins as the distance does.
static void unramp(const qgmls *self, sup_vec3 point, size_t columns, double *value,
                   double *gradient) {
    sup_field gain = sup_rest_unramp(self->rest, point);
    for (size_t c = 0; c < columns; c++) {
        for (size_t j = 0; j < 3 && gradient; j++)
            gradient[j * columns + c] =
                gain.value * gradient[j * columns + c] + gain.gradient.e[j] * value[c];
        value[c] *= gain.value;
    }
}

static void evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes) {
    const qgmls *self = instance;
    size_t columns = self->count * self->gmls.terms;
    sup_gmls_kernel *work = SUP_NEW(scratch, sup_gmls_kernel, sup_thread_count() * self->count);
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t p = 0; p < shapes->count; p++) {
        sup_gmls_kernel *kernels = work + sup_thread_index() * self->count;
        double *value = memset(shapes->value + p * columns, 0, columns * sizeof(double)),
               *gradient = shapes->gradient ? shapes->gradient + 3 * p * columns : NULL;
        if (gradient)
            memset(gradient, 0, 3 * columns * sizeof(double));
        const sup_solid *solid = self->space.solid;
        uint32_t s = solid->convex ? 0 : sup_solid_locate(solid, shapes->points[p]);
        size_t count = gather(self, shapes->points[p], s, kernels);
        if (count == 0) // its whole part is pinned
            continue;
        sup_gmls_evaluate(&self->gmls, count, kernels, columns, value, gradient);
        set_constant(self, solid->part[s], columns, value, gradient);
        if (self->rest->body.pin_count > 0)
            unramp(self, shapes->points[p], columns, value, gradient);
    }
}

static const sup_param extra_keys[] = {
    {"region", SUP_PLUGIN, NULL, "geometry", NULL, "the material to spread them over"},
    {"kernels", SUP_INTEGER, NULL, "[1, 500]", NULL, "how many the region gets; by default 1"},
    {"points", SUP_VECTOR, NULL, NULL, "m", "their centres at rest, in place of a region",
     SUP_LIST},
    {0}};

static const sup_param params[] = {
    {"kernels", SUP_INTEGER, "12", "[1, 500]", NULL,
     "each has 30 unknowns, or 12 in a plane; every separate part gets at least one"},
    {"order", SUP_INTEGER, "2", "[1, 2]", NULL,
     "1 for affine GMLS, with 12 unknowns a kernel, or 6 in a plane; it locks in thin bodies"},
    {"support", SUP_NUMBER, "4", "[1.2, 10]", NULL,
     "how far a kernel reaches, over the radius of its Voronoi cell"},
    {"extra", SUP_GROUP, NULL, NULL, NULL, "further kernels, where detail is wanted", SUP_LIST,
     extra_keys},
    {0}};
static const sup_basis_vtable vtable = {space, evaluate, .open = open};

const sup_plugin sup_basis_qgmls = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "qgmls",
    .summary = "quadratic generalised moving least squares on Voronoi kernels, as in PIE-NeRF",
    .citation = "Feng et al. 2024, PIE-NeRF, section 4.2",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
