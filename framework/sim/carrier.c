// The samples that points follow, and their motion.
#include "sim/carrier.h"

#include <string.h>

#include "sim/medium/table.h"

sup_carrier sup_carrier_create(const sup_table *table, sup_arena *arena, sup_points points) {
    if (sup_object_is_particles(table->object))
        return sup_particles_carrier(table, arena, points);
    const sup_solid *solid = table->object->solid;
    sup_carrier carrier = {SUP_NEW(arena, uint32_t, points.count),
                           .rest = SUP_NEW(arena, sup_vec3, solid->count),
                           .nudge = 1e-4 * solid->spacing};
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t p = 0; p < points.count; p++)
        carrier.sample[p] = sup_solid_locate(solid, points.points[p]);
    uint32_t *place = SUP_NEW(arena, uint32_t, solid->count); // plus one
    for (size_t p = 0; p < points.count; p++) {
        uint32_t s = carrier.sample[p];
        if (!place[s]) {
            carrier.rest[carrier.count] = solid->points[s];
            place[s] = (uint32_t)++carrier.count;
        }
        carrier.sample[p] = place[s] - 1;
    }
    carrier.displacement = SUP_NEW(arena, sup_vec3, carrier.count);
    carrier.nudged = SUP_NEW(arena, sup_vec3, carrier.count);
    carrier.F = SUP_NEW(arena, sup_mat3, carrier.count);
    for (int k = 0; k < 4; k++) {
        for (size_t s = 0; s < carrier.count; s++)
            carrier.nudged[s] =
                sup_vec_step(carrier.rest[s], carrier.nudge, sup_vec(k == 1, k == 2, k == 3));
        carrier.maps[k] =
            table->map(table, arena, (sup_points){carrier.count, carrier.nudged}, NULL);
    }
    return carrier;
}

// Particles have their displacement and F for coefficients.
static void read_particles(const sup_carrier *carrier, const sup_vec3 *q) {
    memcpy(carrier->displacement, q, carrier->count * sizeof *q);
    for (size_t s = 0; s < carrier->count; s++)
        carrier->F[s] = sup_cargo_deformation(q, carrier->count, s);
}

void sup_carrier_update(const sup_carrier *carrier, const sup_vec3 *q) {
    if (!carrier->nudged) {
        read_particles(carrier, q);
        return;
    }
    sup_map_apply(&carrier->maps[0], q, carrier->displacement);
    for (int j = 0; j < 3; j++) {
        sup_map_apply(&carrier->maps[1 + j], q, carrier->nudged);
        for (size_t s = 0; s < carrier->count; s++)
            sup_sample_differ(carrier->displacement[s], carrier->nudged[s], carrier->nudge, j,
                              &carrier->F[s]);
    }
}

sup_mover sup_mover_create(const sup_table *table, sup_arena *arena, sup_surface rest) {
    enum { MOST_MAPPED = 150000 };
    sup_mover mover = {rest.vertices, rest.vertex_count};
    sup_points points = {rest.vertex_count, (sup_vec3 *)rest.vertices};
    if (rest.vertices == table->rule.points)
        return mover;
    if (points.count > MOST_MAPPED || table->object->appearance != table->object->shape)
        mover.carrier = sup_carrier_create(table, arena, points);
    else
        mover.map = table->map(table, arena, points, NULL);
    return mover;
}

void sup_mover_apply(const sup_mover *mover, const sup_vec3 *q, sup_vec3 *field) {
    if (!mover->carrier.sample) {
        if (mover->map.value)
            sup_map_apply(&mover->map, q, field);
        else
            memcpy(field, q, mover->count * sizeof *q);
        return;
    }
    sup_carrier_update(&mover->carrier, q);
    for (size_t v = 0; v < mover->count; v++) {
        sup_mat3 F;
        field[v] =
            sup_vec_sub(sup_carrier_move(&mover->carrier, v, mover->rest[v], &F), mover->rest[v]);
    }
}
