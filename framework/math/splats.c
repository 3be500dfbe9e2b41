// Moves, stretches and turns splats.
#include "math/splats.h"

#include "core/memory.h"
#include "math/decompose.h"
#include "math/splat_formulas.h"

static double greatest_scale(const sup_splats *splats, size_t index) {
    const float *scale = splats->scales + 3 * index;
    return sup_max(scale[0], sup_max(scale[1], scale[2]));
}

sup_mat3 sup_splat_unit_axes(const sup_splats *splats, size_t index) {
    double unit = greatest_scale(splats, index);
    return sup_mat_scale(unit > 0 ? 1 / unit : 0, sup_splat_axes(splats, index));
}

sup_mat3 sup_stretch_limit(sup_mat3 F, double least, double most) {
    return sup_restretch(F, least, most, false);
}

sup_mat3 sup_stretch_fold(sup_mat3 F, double most) {
    return sup_restretch(F, 1 / most, most, true);
}

// Sets the centres of a block of splats, and F at them; it is I in the lanes past the last.
static void move_centers(const sup_splat_mover *m, size_t first, int count, sup_mat3_block *F) {
    const sup_splat_motion *motion = &m->motion;
    for (int p = 0; p < SUP_BLOCK; p++) {
        size_t s = first + (size_t)p;
        sup_mat3 own = sup_mat_identity();
        if (p < count) {
            sup_vec3 X = sup_splat_place(m, s);
            m->centers[s] =
                motion->move && s < m->rest.moving ? motion->move(motion->data, s, X, &own) : X;
        }
        sup_block_set(F, p, own);
    }
}

// The decompositions are most of the work, and are several times faster by the block.
SUP_VECTORISED static void move_block(const sup_splat_mover *m, size_t first, int count) {
    const sup_splat_motion *motion = &m->motion;
    sup_mat3_block F, R, axes;
    sup_axes found;
    move_centers(m, first, count, &F);
    R = F;
    if (sup_splats_need_rotation(m)) {
        sup_axes_decompose(&F, &found);
        for (int p = 0; p < SUP_BLOCK; p++)
            sup_block_set(&R, p,
                          sup_mat_mul(sup_block_get(&found.U, p),
                                      sup_mat_transpose(sup_block_get(&found.V, p))));
    }
    for (int p = 0; p < count; p++)
        sup_block_set(&F, p, sup_splat_deformation(m, sup_block_get(&F, p), sup_block_get(&R, p)));
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&axes, p, sup_splat_axes(&m->rest, first + (size_t)(p < count ? p : 0)));
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&axes, p,
                      sup_splat_carry_axes(m, sup_block_get(&F, p), sup_block_get(&axes, p)));
    sup_axes_decompose(&axes, &found);
    for (int p = 0; p < count; p++) {
        size_t s = first + (size_t)p;
        sup_mat3 own;
        sup_svd shape = {sup_block_get(&found.U, p), .sigma = sup_block_vector(&found.stretch, p)};
        if (motion->spread && s < m->rest.moving && motion->spread(motion->data, s, &own))
            shape = sup_splat_shape(own, sup_block_get(&axes, p), m->most);
        sup_splat_store(m, s, shape.U, shape.sigma, sup_block_get(&R, p));
    }
}

sup_splat_mover sup_splat_mover_create(sup_arena *arena, const sup_splats *splats,
                                       const sup_splat_motion *motion) {
    size_t count = splats->count, width = 3 * sup_harmonics_count(splats->degree);
    return (sup_splat_mover){*splats,
                             *motion,
                             motion->stretch > 0 ? motion->stretch : SUP_MOST_SPLAT_STRETCH,
                             NULL,
                             SUP_NEW(arena, sup_vec3, count),
                             SUP_NEW(arena, float, 3 * count),
                             SUP_NEW(arena, float, 4 * count),
                             splats->degree > 0 ? SUP_NEW(arena, float, (width * count)) : NULL};
}

sup_splats sup_splats_moved(const sup_splat_mover *m) {
    const sup_splats *rest = &m->rest;
    return (sup_splats){
        rest->count, rest->moving, rest->degree,    m->centers,
        m->scales,   m->rotations, rest->opacities, m->harmonics ? m->harmonics : rest->harmonics};
}

sup_splats sup_splats_move(sup_arena *arena, const sup_splats *splats,
                           const sup_splat_motion *motion) {
    sup_splat_mover m = sup_splat_mover_create(arena, splats, motion);
    sup_harmonic_fit fit = sup_harmonic_fit_create();
    m.fit = &fit;
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t first = 0; first < splats->count; first += SUP_BLOCK)
        move_block(&m, first, (int)sup_size_min(SUP_BLOCK, splats->count - first));
    return sup_splats_moved(&m);
}
