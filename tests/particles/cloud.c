#include "cloud.h"

const sup_substance *test_substance(const char *material, const char *plasticity) {
    sup_arena *arena = test_arena();
    sup_substance *substance = SUP_NEW(arena, sup_substance, 1);
    sup_node *law =
        test_config("material", sup_format(arena, "{young: 1e5, poisson: 0.3, %s}", material));
    test_require(sup_substance_create(
        (sup_setup){test_context(), arena, law},
        plasticity ? test_config("plasticity", sup_format(arena, "{%s}", plasticity)) : NULL, true,
        substance));
    return substance;
}

sup_swarm *test_swarm(const sup_substance *substance, bool is_plane, bool is_single, size_t count) {
    sup_swarm *swarm = SUP_NEW(test_arena(), sup_swarm, 1);
    *swarm = (sup_swarm){test_arena(), 0.25, is_plane, is_single, .planes = 1};
    sup_swarm_enlist(swarm, (sup_troop){substance, {swarm->cell, is_single, .affine = 1}});
    cr_assert(sup_swarm_loosen(swarm));
    sup_swarm_reserve(swarm, 0, count);
    return swarm;
}

sup_knot *test_scatter(sup_swarm *swarm, double kick) {
    sup_knot *knots = SUP_NEW(swarm->layout, sup_knot, swarm->knot_count);
    sup_swarm_pass(swarm, &(sup_pass){.sum = knots, .kick = kick});
    return knots;
}
