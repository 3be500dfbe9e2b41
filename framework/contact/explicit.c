// Contact in explicit steps: friction that remembers, and a bound on the stiffness.
#include "contact/state.h"

// Of the smallest body's size: how near a party may soon be touched, and how deep.
static const double SOON = 0.1, DEEP = 0.01;

// A gap is one vertex against one party, and gaps come in the order of this.
static uint64_t key_of(const sup_link *link) {
    uint64_t a = link->party[0], b = link->party[1];
    return (a < b ? a << 16 | b : b << 16 | a) << 32 | link->vertex[0];
}

// The smoothed law is far too stiff near rest for an explicit step. It is put in series with a
// spring as stiff as the normal one, and solved for: force + spring * slip(force) = trial force.
static sup_vec3 grip_after(const sup_gap *gap, sup_pressure p, sup_vec3 grip, sup_vec3 moved,
                           double slip) {
    sup_vec3 trial = sup_vec_step(grip, p.stiffness, moved);
    trial = sup_vec_step(trial, -sup_vec_dot(trial, gap->normal), gap->normal);
    double force = sup_vec_norm(trial), limit = gap->friction * p.pressure,
           eased = p.stiffness * slip, b = 2 * limit + eased;
    if (force >= limit + eased)
        return sup_vec_scale(limit, sup_vec_unit(trial));
    return sup_vec_scale(1 - 2 * eased / (b + sqrt(sup_max(b * b - 4 * limit * force, 0))), trial);
}

// In a crease a vertex has a gap to each wall, and each keeps its own grip.
static sup_vec3 grip_before(const sup_hold *old, const sup_hold *end, const sup_hold *hold) {
    sup_vec3 grip = {{0}};
    double best = 0;
    for (; old < end && old->key == hold->key; old++)
        if (sup_vec_dot(old->normal, hold->normal) > sup_max(best, 0.5)) {
            best = sup_vec_dot(old->normal, hold->normal);
            grip = old->grip;
        }
    return grip;
}

sup_advanced sup_world_advance(sup_world *world, const sup_instant *last,
                               const sup_instant *instant, double step, const sup_pulls *pulls) {
    const sup_parties *parties = world->parties;
    sup_world_press(world, instant);
    sup_hold *next = sup_reserve(world->arena, world->next_holds, world->gap_count, sizeof *next);
    const sup_hold *old = world->holds, *end = old + world->hold_count;
    sup_advanced total = {0};
    for (size_t k = 0; k < world->gap_count; k++) {
        const sup_gap *gap = &world->gaps[k];
        sup_pressure p = world->pressures[k];
        next[k] = (sup_hold){key_of(&gap->link), .normal = gap->normal};
        while (old < end && old->key < next[k].key)
            old++;
        sup_vec3 grip = grip_before(old, end, &next[k]);
        if (step > 0)
            grip = grip_after(gap, p, grip,
                              sup_vec_sub(sup_link_span(&gap->link, instant, parties),
                                          sup_link_span(&gap->link, last, parties)),
                              parties->slip_speed * step);
        next[k].grip = grip;
        total.energy +=
            p.energy + (p.stiffness > 0 ? 0.5 * sup_vec_dot(grip, grip) / p.stiffness : 0);
        sup_vec3 pull = sup_vec_step(grip, -p.pressure, gap->normal);
        sup_pulls_add(pulls, &gap->link, pull);
        size_t other = gap->link.party[1];
        if (step > 0 && other >= parties->body_count)
            total.work += sup_vec_dot(
                pull, sup_vec_sub(sup_pose_apply(&last->poses[other], gap->link.foot),
                                  sup_pose_apply(&instant->poses[other], gap->link.foot)));
    }
    sup_world_follow_homes(world, instant);
    world->next_holds = world->holds;
    world->holds = next;
    world->hold_count = world->gap_count;
    return total;
}

// A spring between two things that move counts twice at each.
static void count_neighbours(sup_world *world, const sup_meeting *meeting,
                             const sup_instant *instant, int side, double *counts) {
    const sup_party *own = sup_meeting_party(world, meeting, side);
    const sup_pose *pose = &instant->poses[meeting->party[!side]];
    const sup_distance_field *field = sup_meeting_field(world, meeting);
    const sup_vec3 *x = sup_instant_place(instant, world->parties, meeting->party[side]);
    double soon = SOON * world->parties->size;
    sup_box box = sup_pose_box(pose, sup_meeting_party(world, meeting, !side)->boundary.bounds);
    for (size_t v = 0; v < own->boundary.vertex_count; v++) {
        sup_vec3 normal;
        counts[own->first + v] +=
            field ? sup_field_distance(field, sup_pose_undo(pose, x[v]), soon, &normal) < soon
                  : 2 * (sup_box_distance(box, x[v]) < soon);
    }
}

// Any point may meet something, and one that is near several things may meet them all.
void sup_world_stiffest(sup_world *world, const sup_instant *instant, double *stiffness) {
    const sup_parties *parties = world->parties;
    sup_pressure deep;
    parties->vtable->press(parties->self, 1, (double[]){-DEEP * parties->size}, &deep);
    for (size_t v = 0; v < parties->vertex_count; v++)
        stiffness[v] = 0;
    world->query++;
    double least = 1;
    for (const sup_meeting *m = world->meetings; m < world->meetings + world->meeting_count; m++) {
        int sides = sup_meeting_field(world, m) ? 1 : 2;
        least = sup_max(least, sides);
        for (int side = 0;
             side < sides && !sup_meeting_is_far(world, m, instant, instant, SOON * parties->size);
             side++)
            count_neighbours(world, m, instant, side, stiffness);
    }
    for (const sup_party *party = parties->list; party < parties->list + parties->body_count;
         party++)
        for (size_t v = 0; v < party->boundary.vertex_count; v++)
            stiffness[party->first + v] = sup_max(stiffness[party->first + v], least) *
                                          deep.stiffness * party->boundary.area[v];
}
