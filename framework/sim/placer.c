// Contact points and their bound, after the bounded deformation tree of James and Pai (2004).
#include "sim/placer.h"

#include "math/dense.h"

// Replaces column `a` of the values by its remainder.
static sup_pose fit_function(const sup_boundary *boundary, size_t width, size_t a, double *values,
                             sup_vec3 *work) {
    for (size_t p = 0; p < boundary->vertex_count; p++)
        work[p] = sup_vec(boundary->rest[p].x + values[p * width + a], 0, 0);
    sup_pose pose = sup_pose_fit(boundary->vertex_count, boundary->rest, work);
    pose.A.e[0][0] -= 1;
    for (size_t p = 0; p < boundary->vertex_count; p++)
        values[p * width + a] -= sup_pose_apply(&pose, boundary->rest[p]).x;
    return pose;
}

static void add_bound(sup_placer *placer, sup_arena *arena, sup_arena *scratch) {
    size_t count = placer->map.count, n = placer->map.width;
    double *left = sup_copy(scratch, placer->map.value, count * n, sizeof(double)),
           *combined = SUP_NEW(scratch, double, count *n);
    sup_vec3 *work = SUP_NEW(scratch, sup_vec3, count);
    placer->affine = SUP_NEW(arena, sup_pose, n);
    placer->principal = SUP_NEW(arena, double, n *n);
    placer->largest = SUP_NEW(arena, double, n);
    placer->work = SUP_NEW(arena, sup_vec3, n);
    for (size_t a = 0; a < n; a++)
        placer->affine[a] = fit_function(placer->boundary, n, a, left, work);
    sup_syrk(n, count, left, n, 0, placer->principal, n);
    sup_eigen_symmetric(n, placer->principal, SUP_NEW(scratch, double, n));
    sup_gemm(SUP_A_BT, count, n, n, left, n, placer->principal, n, 0, combined, n);
    for (size_t p = 0; p < count; p++)
        for (size_t a = 0; a < n; a++)
            placer->largest[a] = sup_max(placer->largest[a], fabs(combined[p * n + a]));
}

static sup_map identity(sup_arena *arena, size_t count) {
    sup_map map = {count, 1, SUP_NEW(arena, double, count), SUP_NEW(arena, int32_t, count)};
    for (size_t p = 0; p < count; p++) {
        map.value[p] = 1;
        map.node[p] = (int32_t)p;
    }
    return map;
}

sup_placer sup_placer_create(const sup_table *table, sup_arena *arena,
                             const sup_boundary *boundary) {
    if (sup_object_is_particles(table->object))
        return (sup_placer){boundary, identity(arena, boundary->vertex_count)};
    sup_arena *scratch = sup_arena_create(arena);
    sup_points points = sup_points_section(table->object->solid, scratch,
                                           (sup_points){boundary->vertex_count, boundary->rest});
    sup_placer placer = {boundary};
    placer.map = table->map_skinned ? table->map_skinned(table, arena, points, &placer.blend)
                                    : table->map(table, arena, points, NULL);
    if (!placer.map.node)
        add_bound(&placer, arena, scratch);
    sup_arena_destroy(scratch);
    return placer;
}

void sup_placer_place(const sup_placer *placer, const sup_vec3 *q, sup_vec3 *positions) {
    if (placer->blend.rows) {
        sup_blend_place(&placer->blend, q, placer->boundary->rest, positions);
        return;
    }
    sup_map_apply(&placer->map, q, positions);
    sup_axpy(3 * placer->map.count, 1, (const double *)placer->boundary->rest, (double *)positions);
}

sup_pose sup_placer_pose(const sup_placer *placer, const sup_vec3 *q) {
    size_t n = placer->map.width;
    sup_pose pose = {sup_mat_identity()};
    sup_gemm(SUP_AB, n, 3, n, placer->principal, n, q->e, 3, 0, placer->work->e, 3);
    for (size_t a = 0; a < n; a++) {
        const double *slope = placer->affine[a].A.e[0];
        pose.A = sup_mat_add(pose.A, sup_mat_outer(q[a], sup_vec(slope[0], slope[1], slope[2])));
        pose.b = sup_vec_step(pose.b, placer->affine[a].b.x, q[a]);
        pose.slack += placer->largest[a] * sup_vec_norm(placer->work[a]);
    }
    return pose;
}
