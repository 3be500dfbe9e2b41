// The measures behind Figure 6.24 of Li 2025, which shows spikes only in pictures.
#include "sim/spikes.h"

#include "math/sort.h"
#include "math/splats.h"
#include "math/svd.h"
#include "math/tets.h"
#include "sim/embedding.h"

static sup_vec3 longest_axis(sup_mat3 axes) {
    sup_svd svd = sup_mat_svd(axes);
    return sup_vec_scale(svd.sigma.x, sup_mat_column(svd.U, 0));
}

// The table's elements, with their nodes moved by q unless it is NULL.
static sup_tets_tree elements_of(const sup_table *table, sup_arena *arena, const sup_vec3 *q) {
    const sup_vec3 *rest = sup_basis_space(table->object->bases).nodes;
    sup_vec3 *nodes = SUP_NEW(arena, sup_vec3, table->functions);
    for (size_t a = 0; a < table->functions; a++)
        nodes[a] = q ? sup_vec_add(rest[a], q[a]) : rest[a];
    uint32_t *corners = SUP_NEW(arena, uint32_t, 4 * table->rule.count);
    sup_tets tets = {table->functions, 0, nodes, corners};
    for (size_t p = 0; p < table->rule.count; p++) {
        const double *gradient;
        const int32_t *node = sup_table_nodes(table, p, &gradient);
        uint32_t *own = corners + 4 * tets.count;
        for (size_t k = 0; k < 4; k++)
            own[k] = (uint32_t)node[k];
        if (sup_tet_volume(&tets, tets.count) < 0) {
            own[0] = (uint32_t)node[1];
            own[1] = (uint32_t)node[0];
        }
        tets.count += table->rule.weights[p] > 0;
    }
    return sup_tets_tree_create(arena, tets);
}

static double share_outside(sup_tets_tree elements, size_t count, const sup_vec3 *centers,
                            const sup_vec3 *axes) {
    size_t outside = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(+ : outside)
    for (size_t s = 0; s < count; s++)
        outside += !sup_tets_hold(&elements, sup_vec_step(centers[s], 2, axes[s])) ||
                   !sup_tets_hold(&elements, sup_vec_step(centers[s], -2, axes[s]));
    return (double)outside / (double)count;
}

sup_spikes sup_spikes_measure(const sup_system *system, size_t body) {
    sup_subject now = sup_system_subject(system, body);
    const sup_shape *shape = now.table->object->appearance;
    sup_arena *scratch = sup_arena_create(system->model->arena);
    sup_embedding embedding =
        sup_embedding_create(now.table, scratch, sup_model_embeds_twice(system->model));
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    size_t count = embedding.count;
    sup_vec3 *centers = SUP_NEW(scratch, sup_vec3, count),
             *before = SUP_NEW(scratch, sup_vec3, count),
             *after = SUP_NEW(scratch, sup_vec3, count);
    double *stretch = SUP_NEW(scratch, double, count + 1), longest = 0;
    for (size_t s = 0; s < count; s++) {
        sup_mat3 F, axes = sup_mat_scale(shape->scale,
                                         sup_mat_mul(shape->rotation, sup_splat_axes(&splats, s)));
        centers[s] = sup_embedding_move(&embedding, s, now.q, &F);
        before[s] = longest_axis(axes);
        after[s] = longest_axis(sup_mat_mul(F, axes));
        stretch[s] =
            sup_vec_norm(before[s]) > 0 ? sup_vec_norm(after[s]) / sup_vec_norm(before[s]) : 1;
        longest = sup_max(longest, sup_vec_norm(after[s]) - sup_vec_norm(before[s]));
    }
    sup_numbers_sort(count, stretch);
    sup_spikes spikes = {stretch[count / 2],
                         stretch[count * 999 / 1000],
                         stretch[count - (count > 0)],
                         longest,
                         NAN,
                         NAN};
    if (sup_basis_space(now.table->object->bases).width == 4 && system->model->dimensions == 3) {
        spikes.outside_at_rest =
            share_outside(elements_of(now.table, scratch, NULL), count, embedding.origins, before);
        spikes.outside =
            share_outside(elements_of(now.table, scratch, now.q), count, centers, after);
    }
    sup_arena_destroy(scratch);
    return spikes;
}
