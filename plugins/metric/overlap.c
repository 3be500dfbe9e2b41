// Intersection over union (Li 2025, Figure 3.13): of the nodes of a grid that the probes of the run
// or of the reference reach with quadratic B-splines, the share that both do. Where material flows,
// its points part ways between two runs that end in the same shape, and `error` says little.
#include <stdlib.h>

#include "core/memory.h"
#include "supple/metric.h"

typedef struct overlap {
    sup_arena *arena;
    double cell; // 0 if it follows the bodies' size
} overlap;

typedef struct node {
    double place[3];
    unsigned side; // 1 for the run, and 2 for the reference
} node;

static void *create(const sup_setup *setup) {
    overlap *self = SUP_NEW(setup->arena, overlap, 1);
    *self = (overlap){setup->arena, sup_param_number(setup, "cell")};
    return self;
}

static int compare(const void *first, const void *second) {
    const node *a = first, *b = second;
    for (int i = 0; i < 3; i++)
        if (a->place[i] != b->place[i])
            return a->place[i] < b->place[i] ? -1 : 1;
    return 0;
}

// Leaves each node once, with all the sides that have it. Returns how many there are.
static size_t merge(size_t count, node *nodes) {
    qsort(nodes, count, sizeof *nodes, compare);
    size_t kept = 0;
    for (size_t k = 0; k < count; k++)
        if (kept > 0 && compare(&nodes[kept - 1], &nodes[k]) == 0)
            nodes[kept - 1].side |= nodes[k].side;
        else
            nodes[kept++] = nodes[k];
    return kept;
}

// A point reaches the nearest node and its neighbours.
static double share_in(sup_arena *arena, double cell, size_t body_count, const sup_motion *bodies,
                       size_t frame) {
    node *nodes = SUP_NEW(arena, node, 1);
    size_t count = 0, common = 0;
    for (const sup_motion *body = bodies; body < bodies + body_count; body++)
        for (size_t k = 2 * frame * body->points; k < 2 * (frame + 1) * body->points; k++) {
            sup_vec3 x =
                sup_vec_scale(1 / cell, (k % 2 ? body->reference : body->positions)[k / 2]);
            SUP_PUSH(arena, nodes, count,
                     ((node){{floor(x.x + 0.5), floor(x.y + 0.5), floor(x.z + 0.5)}, 1 + k % 2}));
        }
    for (int i = 0; i < 3; i++) {
        count = merge(count, nodes);
        for (size_t k = 0, before = count; k < 2 * before; k++) {
            node beside = nodes[k / 2];
            beside.place[i] += k % 2 ? 1 : -1;
            SUP_PUSH(arena, nodes, count, beside);
        }
    }
    count = merge(count, nodes);
    for (size_t k = 0; k < count; k++)
        common += nodes[k].side == 3;
    return (double)common / (double)count;
}

static double measure(const void *instance, size_t body_count, const sup_motion *bodies,
                      double *series) {
    const overlap *self = instance;
    double cell = self->cell > 0 ? self->cell : INFINITY, mean = 0;
    for (size_t b = 0; b < body_count && self->cell == 0; b++)
        cell = sup_min(cell, bodies[b].size / 10);
    for (size_t frame = 0; frame < bodies->frames; frame++) {
        sup_arena *scratch = sup_arena_create(self->arena);
        series[frame] = share_in(scratch, cell, body_count, bodies, frame);
        mean += series[frame] / (double)bodies->frames;
        sup_arena_destroy(scratch);
    }
    return mean;
}

static const sup_param params[] = {
    {"cell", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the grid's spacing, which should be wider than the probes'; by default a tenth of the "
     "smallest body's size"},
    {0}};

static const sup_metric_vtable vtable = {measure, .is_likeness = true};

const sup_plugin sup_metric_overlap = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = "overlap",
    .summary = "the share of grid nodes that the run and the reference both fill; 1 is best",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
