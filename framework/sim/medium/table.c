// From particles to the motion of any rest point.
#include "sim/medium/table.h"

#include <string.h>

#include "math/neighbours.h"
#include "sim/medium/cargo.h"

enum { NEIGHBOURS = 12 };

bool sup_particles_carry(const sup_object *object) {
    const sup_shape *shown = object->appearance;
    return shown != object->shape || shown->vtable->splats || shown->vtable->radiance;
}

bool sup_object_can_fill(const sup_object *object) {
    return sup_object_is_particles(object) && object->appearance == object->shape &&
           object->shape->vtable->splats && !sup_is_plane(object->solid);
}

static size_t find_nearest(const sup_table *table, sup_vec3 point, size_t wanted, uint32_t *index,
                           double *distance) {
    return sup_tree_nearest(table->layout, sup_section_point(table->object->solid, point), wanted,
                            index, distance);
}

// Moving least squares with a linear basis, so that an affine motion is followed exactly. Across
// the particles of a sheet or a strand, it falls back to their mean.
static void fit_weights(const sup_table *table, sup_vec3 point, size_t count, const uint32_t *index,
                        const double *distance, double *weights) {
    const sup_vec3 *rest = table->rule.points;
    double reach = distance[count - 1], total = 0;
    sup_vec3 mean = {0};
    for (size_t k = 0; k < count; k++) {
        weights[k] = pow(distance[k] * distance[k] + 1e-6 * reach * reach, -1);
        total += weights[k];
    }
    for (size_t k = 0; k < count; k++)
        mean = sup_vec_step(mean, weights[k] /= total, rest[index[k]]);
    sup_mat3 spread = {0};
    for (size_t k = 0; k < count; k++) {
        sup_vec3 offset = sup_vec_sub(rest[index[k]], mean);
        spread = sup_mat_mix(1, spread, weights[k], sup_mat_outer(offset, offset));
    }
    // Damped least squares, which leaves out the directions in which they do not spread.
    sup_mat3 square = sup_mat_mul(spread, spread);
    double scale = sup_mat_trace(spread);
    square = sup_mat_mix(1 / (scale * scale), square, 1e-11, sup_mat_identity());
    sup_vec3 slope = sup_mat_apply(
        sup_mat_inverse(square),
        sup_mat_apply(sup_mat_scale(1 / (scale * scale), spread), sup_vec_sub(point, mean)));
    for (size_t k = 0; k < count; k++)
        weights[k] *= 1 + sup_vec_dot(slope, sup_vec_sub(rest[index[k]], mean));
}

// Neighbours part where material flows, so a point there follows one particle.
static sup_map map_points(const sup_table *table, sup_arena *arena, sup_points points,
                          const int32_t *cells) {
    const sup_object *object = table->object;
    sup_map map = {points.count, NEIGHBOURS, SUP_NEW(arena, double, (NEIGHBOURS * points.count)),
                   SUP_NEW(arena, int32_t, (NEIGHBOURS * points.count))};
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < points.count; p++) {
        uint32_t *index = (uint32_t *)map.node + NEIGHBOURS * p;
        double distance[NEIGHBOURS], *weights = map.value + NEIGHBOURS * p;
        size_t found = find_nearest(table, points.points[p], NEIGHBOURS, index, distance);
        const sup_substance *substance =
            &object->materials[sup_rest_zone(&object->rest, table->rule.points[*index])];
        if (substance->plasticity.plugin || substance->is_fluid ||
            !(distance[found - 1] > *distance))
            *weights = 1;
        else
            fit_weights(table, sup_section_point(object->solid, points.points[p]), found, index,
                        distance, weights);
    }
    return map;
}

void sup_table_fill_particles(const sup_model *model, sup_table *table, sup_rule rule) {
    const sup_object *object = table->object;
    size_t count = table->point_count = rule.count * object->emitter.copies;
    table->rule = rule;
    table->rule.count = count;
    if (count > rule.count) {
        table->rule.points = SUP_NEW(model->arena, sup_vec3, count);
        table->rule.weights = SUP_NEW(model->arena, double, count);
        for (size_t first = 0; first < count; first += rule.count) {
            memcpy(table->rule.points + first, rule.points, rule.count * sizeof *rule.points);
            memcpy(table->rule.weights + first, rule.weights, rule.count * sizeof *rule.weights);
        }
    }
    table->functions = count * (1 + sup_cargo_width(sup_object_cargo(model, object)));
    sup_tree tree = sup_tree_create(model->arena, rule.count, rule.points);
    table->layout = sup_copy(model->arena, &tree, 1, sizeof tree);
    table->map = map_points;
}

sup_grain sup_table_grain(const sup_table *table, size_t shown) {
    const sup_object *object = table->object;
    if (!sup_table_shows_points(table))
        return (sup_grain){0};
    bool is_fluid = true;
    for (size_t z = 0; z < object->rest.zone_count; z++)
        is_fluid = is_fluid && object->materials[z].is_fluid;
    return (sup_grain){
        sup_cell_side(object->solid,
                      object->solid->volume * (double)object->emitter.copies / (double)shown),
        is_fluid                   ? SUP_LOOK_LIQUID
        : sup_object_flows(object) ? SUP_LOOK_LOOSE
                                   : SUP_LOOK_BALLS};
}

uint32_t sup_particles_nearest(const sup_table *table, sup_vec3 point) {
    uint32_t index = 0;
    find_nearest(table, point, 1, &index, &(double){0});
    return index;
}

// A point of a lattice is often just as near to several.
void sup_particles_share(const sup_table *table, sup_points points, double *shares) {
    enum { MOST = 8 };
    for (size_t p = 0; p < points.count; p++) {
        uint32_t index[MOST];
        double distance[MOST];
        size_t count = find_nearest(table, points.points[p], MOST, index, distance);
        while (distance[count - 1] > (1 + 1e-6) * *distance)
            count--;
        for (size_t k = 0; k < count; k++)
            shares[index[k]] += 1 / (double)count;
    }
}

sup_carrier sup_particles_carrier(const sup_table *table, sup_arena *arena, sup_points points) {
    size_t count = table->point_count;
    sup_carrier carrier = {SUP_NEW(arena, uint32_t, points.count), count, table->rule.points,
                           SUP_NEW(arena, sup_vec3, count), SUP_NEW(arena, sup_mat3, count)};
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t p = 0; p < points.count; p++)
        carrier.sample[p] = sup_particles_nearest(table, points.points[p]);
    return carrier;
}
