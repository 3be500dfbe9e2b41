// Coulomb friction, with the normal force lagged and the law smoothed near rest (Li 2025, 4.36).
#include "contact/state.h"

void sup_world_rub(sup_world *world, const sup_instant *start, const sup_instant *lagged,
                   double step) {
    world->slip = world->parties->slip_speed * step;
    world->rub_count = 0;
    sup_world_follow_homes(world, start);
    if (!sup_world_press(world, lagged))
        return;
    for (size_t k = 0; k < world->gap_count; k++) {
        const sup_gap *gap = &world->gaps[k];
        double limit =
            gap->friction * sup_gap_fade(gap, lagged->positions) * world->pressures[k].pressure;
        if (limit > 0)
            SUP_PUSH(world->arena, world->rubs, world->rub_count,
                     ((sup_rub){gap->link, gap->normal,
                                sup_link_span(&gap->link, start, world->parties), limit}));
    }
}

sup_vec3 sup_rub_sliding(const sup_world *world, const sup_rub *rub, const sup_instant *instant) {
    sup_vec3 moved = sup_vec_sub(sup_link_span(&rub->link, instant, world->parties), rub->start);
    return sup_vec_step(moved, -sup_vec_dot(moved, rub->normal), rub->normal);
}

// The friction force over the distance y slid. The force is limit (2 - y/slip) y/slip up to `slip`.
static double drag(const sup_world *world, const sup_rub *rub, double y) {
    return rub->limit * (y < world->slip ? (2 - y / world->slip) / world->slip : 1 / y);
}

double sup_world_friction(const sup_world *world, const sup_instant *instant,
                          const sup_pulls *pulls) {
    double total = 0;
    for (const sup_rub *rub = world->rubs; rub < world->rubs + world->rub_count; rub++) {
        sup_vec3 slid = sup_rub_sliding(world, rub, instant);
        double y = sup_vec_norm(slid), s = y / world->slip;
        total += rub->limit * world->slip * (s < 1 ? s * s * (1 - s / 3) : s - 1.0 / 3);
        sup_pulls_add(pulls, &rub->link, sup_vec_scale(drag(world, rub, y), slid));
    }
    return total;
}

// The change of the friction force with the slide u is drag du - softening force (u . du) / |u|.
static double softening(const sup_world *world, double y) {
    return 1 / (y < world->slip ? 2 * world->slip - y : y);
}

// What the last linearisation foretold of the force, within Coulomb's cone.
static sup_vec3 foretold(const sup_world *world, const sup_rub *rub, sup_vec3 slid) {
    double y = sup_vec_norm(rub->slid),
           onward = sup_vec_dot(sup_vec_unit(rub->slid), sup_vec_sub(slid, rub->slid));
    sup_vec3 force = sup_vec_step(sup_vec_scale(drag(world, rub, y), slid),
                                  -softening(world, y) * onward, rub->force);
    return sup_vec_scale(rub->limit / sup_max(sup_vec_norm(force), rub->limit), force);
}

// The tangent throws a sliding point past the place where it should stick, and the secant converges
// slowly. With the force as an unknown of its own (Chan, Golub and Mulet 1999), the springs start
// as the secant and become the tangent.
void sup_world_friction_springs(sup_world *world, const sup_instant *instant, bool cautious) {
    for (sup_rub *rub = world->rubs; rub < world->rubs + world->rub_count; rub++) {
        sup_vec3 slid = sup_rub_sliding(world, rub, instant);
        double y = sup_vec_norm(slid), secant = drag(world, rub, y);
        if (!cautious || rub->is_linearised)
            rub->force = cautious ? foretold(world, rub, slid) : sup_vec_scale(secant, slid);
        rub->slid = slid;
        rub->is_linearised = true;
        sup_mat3 plane = sup_mat_sub(sup_mat_identity(), sup_mat_outer(rub->normal, rub->normal)),
                 along = sup_mat_symmetric(sup_mat_outer(rub->force, sup_vec_unit(slid)));
        SUP_PUSH(
            world->arena, world->springs.list, world->springs.count,
            ((sup_spring){rub->link, sup_mat_mix(secant, plane, -softening(world, y), along)}));
    }
}
