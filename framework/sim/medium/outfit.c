// Matches splats with their particles, and gives splats to the particles that fill a body, so that
// it is not hollow when it tears (Li 2025, 6.2.3.7).
#include <string.h>

#include "math/grid.h"
#include "math/harmonics.h"
#include "math/neighbours.h"
#include "math/splats.h"
#include "sim/backdrop.h"
#include "sim/medium/cargo.h"
#include "sim/medium/table.h"

enum { SIZES = 3, DONORS = 6 };
// A round splat shows about this many of its deviations from its centre.
static const double SHOWN = 2;
static const double SPECK = 0.4; // of the cover of the splat that a typical point is in
// A splat starts to shrink when the material under it has opened this many times more than it has
// stretched, and is a grain at the second. A grain's deviation is in cells.
static const double CRACKED = 1.2, PARTED = 1.7, GRAIN = 0.22;

// The particles that are splats come first, in the splats' order. Returns how many they are.
static size_t match(const sup_table *table, size_t count, const sup_vec3 *centers,
                    uint32_t *particle) {
    const sup_object *object = table->object;
    bool are_own = sup_object_is_particles(object) && object->appearance == object->shape &&
                   sup_object_transfer(object).at_splats;
    uint32_t next = 0;
    for (size_t s = 0; s < count; s++)
        particle[s] = are_own && next < table->point_count &&
                              sup_vec_distance(centers[s], table->rule.points[next]) == 0
                          ? next++
                          : UINT32_MAX;
    return next;
}

static bool is_buried(const sup_solid *solid, sup_vec3 center, double depth) {
    bool inside = true;
    for (int k = 0; k < 27 && inside; k++) {
        sup_index3 way = sup_cell_offset(1, k);
        sup_vec3 point =
            sup_vec_step(center, depth, sup_vec_unit(sup_vec(way.e[0], way.e[1], way.e[2])));
        inside = sup_box_distance(solid->bounds, point) == 0;
        if (inside)
            sup_solid_contains(solid, 1, &point, &inside);
    }
    return inside;
}

// The paper's deviation is the radius of a ball of the particle's volume. It is less here where the
// splat would show through the surface, and 0 where that takes too much.
static double filling_size(const sup_solid *solid, sup_vec3 center, double volume) {
    double size = cbrt(3 * volume / (4 * SUP_PI));
    for (int trial = 0; trial < SIZES; trial++) {
        if (is_buried(solid, center, SHOWN * size))
            return size;
        size *= 0.7;
    }
    return 0;
}

// The splats that lend their colours: those that cover most of the surface. Training leaves any
// colour in those that no camera sees, and specks on the surface say nothing of what is under it.
typedef struct donors {
    sup_tree tree;
    uint32_t *splat;
} donors;

// Its opacity times its area, which counts up to `most`.
static double cover_of(const sup_splats *own, size_t s, double most) {
    const float *scale = own->scales + 3 * s;
    double area = sup_max(scale[0] * (double)scale[1], scale[2] * sup_max(scale[0], scale[1]));
    return own->opacities[s] * sup_min(area, most);
}

static donors find_donors(const sup_object *object, const sup_splats *own, sup_arena *arena,
                          const sup_vec3 *centers) {
    double *cover = SUP_NEW(arena, double, own->moving), spacing = object->solid->spacing, sum = 0,
           squares = 0;
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t s = 0; s < own->moving; s++)
        if (!is_buried(object->solid, centers[s], spacing))
            cover[s] = cover_of(own, s, pow(spacing / object->shape->scale, 2));
    for (size_t s = 0; s < own->moving; s++) {
        sum += cover[s];
        squares += cover[s] * cover[s];
    }
    uint32_t *splat = SUP_NEW(arena, uint32_t, own->moving);
    sup_points seen = {0, SUP_NEW(arena, sup_vec3, own->moving)};
    for (uint32_t s = 0; s < own->moving; s++)
        if (cover[s] * sum >= SPECK * squares) {
            splat[seen.count] = s;
            seen.points[seen.count++] = centers[s];
        }
    return (donors){sup_tree_create(arena, seen.count, seen.points), splat};
}

// The most opaque of the nearest few, since faint ones count for little in what is seen.
static size_t donor_for(const donors *from, const sup_splats *own, sup_vec3 point) {
    uint32_t index[DONORS];
    double distance[DONORS];
    size_t found = sup_tree_nearest(&from->tree, point, DONORS, index, distance),
           best = from->splat[*index];
    for (size_t k = 1; k < found; k++)
        if (own->opacities[from->splat[index[k]]] > own->opacities[best])
            best = from->splat[index[k]];
    return best;
}

// A copy of rows, with room for `added` more after the moving ones.
static void *widened(sup_arena *arena, const sup_splats *own, size_t added, const void *rows,
                     size_t width) {
    char *copy = SUP_NEW(arena, char, (own->count + added) * width);
    memcpy(copy, rows, own->moving * width);
    memcpy(copy + (own->moving + added) * width, (const char *)rows + own->moving * width,
           (own->count - own->moving) * width);
    return copy;
}

// `sizes` has one for each particle.
static void add_filling(sup_outfit *outfit, const sup_table *table, sup_arena *arena,
                        const donors *from, const double *sizes) {
    const sup_shape *shape = table->object->shape;
    sup_splats own = outfit->splats;
    size_t added = 0, width = 3 * sup_harmonics_count(own.degree);
    for (uint32_t p = 0; p < table->point_count; p++)
        if (sizes[p] > 0)
            outfit->particle[own.moving + added++] = p;
    sup_vec3 *centers = widened(arena, &own, added, own.centers, sizeof *centers);
    float *scales = widened(arena, &own, added, own.scales, 3 * sizeof(float)),
          *rotations = widened(arena, &own, added, own.rotations, 4 * sizeof(float)),
          *opacities = widened(arena, &own, added, own.opacities, sizeof(float)),
          *harmonics = widened(arena, &own, added, own.harmonics, width * sizeof(float));
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t s = own.moving; s < own.moving + added; s++) {
        sup_vec3 point = table->rule.points[outfit->particle[s]];
        size_t donor = donor_for(from, &own, point);
        centers[s] =
            sup_vec_scale(1 / shape->scale, sup_mat_apply(sup_mat_transpose(shape->rotation),
                                                          sup_vec_sub(point, shape->translation)));
        for (size_t i = 0; i < 3; i++)
            scales[3 * s + i] = (float)(sizes[outfit->particle[s]] / shape->scale);
        rotations[4 * s] = 1;
        opacities[s] = own.opacities[donor];
        memcpy(harmonics + width * s, own.harmonics + width * donor, width * sizeof(float));
    }
    outfit->splats =
        (sup_splats){own.count + added, own.moving + added, own.degree, centers, scales,
                     rotations,         opacities,          harmonics};
}

static void find_ends(sup_outfit *outfit, const sup_table *table, sup_arena *arena) {
    const sup_shape *shape = table->object->shape;
    const sup_splats *splats = &outfit->splats;
    outfit->ends = sup_alloc(arena, splats->moving, sizeof *outfit->ends);
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t s = 0; s < splats->moving; s++) {
        const float *scale = splats->scales + 3 * s;
        int least = scale[0] < scale[1] ? 0 : 1;
        least = scale[2] < scale[least] ? 2 : least;
        for (int k = 0; k < 4; k++) {
            sup_vec3 axis = sup_mat_column(sup_splat_axes(splats, s), (least + 1 + k / 2) % 3),
                     end = sup_vec_step(splats->centers[s], k % 2 ? SHOWN : -SHOWN, axis);
            outfit->ends[s][k] = sup_particles_nearest(table, sup_shape_place(shape, end));
        }
    }
}

void sup_outfit_crumble(const sup_outfit *outfit, const sup_carrier *carrier, double cell,
                        double spare, float *scales) {
#pragma omp parallel for schedule(static)
    for (size_t s = 0; s < outfit->splats.moving; s++) {
        uint32_t own = carrier->sample[s];
        double opened = 0;
        for (int k = 0; k < 4; k++) {
            uint32_t end = outfit->ends[s][k];
            sup_vec3 before = sup_vec_sub(carrier->rest[end], carrier->rest[own]),
                     now = sup_vec_add(before, sup_vec_sub(carrier->displacement[end],
                                                           carrier->displacement[own]));
            double expected = sup_max(sup_vec_norm(sup_mat_apply(carrier->F[own], before)),
                                      spare * sup_vec_norm(before));
            opened = sup_max(opened, sup_vec_norm(now) / sup_max(expected, GRAIN * cell));
        }
        double share = sup_min((opened - CRACKED) / (PARTED - CRACKED), 1);
        for (float *scale = scales + 3 * s; share > 0 && scale < scales + 3 * s + 3; scale++)
            *scale *= (float)pow(sup_min(GRAIN * cell / *scale, 1), share);
    }
}

sup_outfit sup_outfit_create(const sup_model *model, const sup_table *table, sup_arena *arena) {
    const sup_object *object = table->object;
    const sup_shape *shape = object->appearance;
    const sup_node *key =
        sup_node_get(sup_node_get(sup_node_get(model->config, "output"), "splats"), "filling");
    sup_arena *scratch = sup_arena_create(arena);
    sup_vec3 *centers = NULL;
    size_t count = sup_shape_splats(shape, scratch, &centers);
    bool fills = sup_object_can_fill(object) && count > 0 &&
                 (key ? key->number != 0 : sup_object_flows(object));
    sup_outfit outfit = {sup_object_splats(model, object, arena),
                         SUP_NEW(arena, uint32_t, count + (fills ? table->point_count : 0))};
    size_t first = match(table, count, centers, outfit.particle);
    if (fills) {
        double *sizes = SUP_NEW(scratch, double, table->point_count);
#pragma omp parallel for schedule(dynamic, 1024)
        for (size_t p = first; p < table->point_count; p++)
            sizes[p] = filling_size(object->solid, table->rule.points[p], table->rule.weights[p]);
        donors from = find_donors(object, &outfit.splats, scratch, centers);
        add_filling(&outfit, table, arena, &from, sizes);
        if (sup_object_flows(object))
            find_ends(&outfit, table, arena);
    }
    sup_arena_destroy(scratch);
    return outfit;
}

void sup_outfit_load(const sup_table *table, const sup_swarm *swarm, const sup_troop *troop) {
    const sup_shape *shape = table->object->shape;
    sup_splats own = shape->vtable->splats(shape->instance.self);
    sup_arena *scratch = sup_arena_create(swarm->arena);
    sup_vec3 *centers = NULL;
    uint32_t *splat = SUP_NEW(scratch, uint32_t, sup_shape_splats(shape, scratch, &centers));
    size_t matched = match(table, own.moving, centers, splat);
    // From the particle of each splat to the splat of each particle, which is never later.
    for (uint32_t s = 0; s < own.moving; s++)
        if (splat[s] != UINT32_MAX)
            splat[splat[s]] = s;
    for (size_t p = 0; p < troop->count; p++) {
        sup_mat3 axes = sup_mat_identity();
        if (troop->id[p] < matched)
            axes = sup_mat_mul(shape->rotation, sup_splat_unit_axes(&own, splat[troop->id[p]]));
        sup_mat3 a = sup_mat_mul(axes, sup_mat_transpose(axes));
        for (size_t i = 0; i < 3; i++) {
            sup_troop_set(swarm, troop, p, troop->whole_F + 9 + i, a.e[i][i]);
            sup_troop_set(swarm, troop, p, troop->whole_F + 12 + i, a.e[i][(i + 1) % 3]);
        }
    }
    sup_arena_destroy(scratch);
}
