// A second-order correction of a step (Fletcher 1982). The springs take each gap as linear, but
// sliding on something that tilts closes it too, by far more than a barrier's reach. Steps would be
// cut short one after another while the gap dwindled to nothing.
#include "contact/state.h"

// Of its reach: a gap that has stopped a step is opened to this.
static const double OPENED = 0.25;

static sup_vec3 side_of(const sup_link *link, const sup_vec3 *x, int from, int to) {
    return sup_vec_sub(x[link->vertex[to]], x[link->vertex[from]]);
}

// The normal of the same corners, edges or triangle, where they are at `x`.
static sup_vec3 normal_at(const sup_gap *gap, const sup_vec3 *x) {
    const sup_link *link = &gap->link;
    if (link->count < 3)
        return gap->normal;
    if (link->count == 3) {
        sup_vec3 along = sup_vec_unit(side_of(link, x, 2 - link->first, 3 - link->first));
        return sup_vec_unit(sup_vec_step(gap->normal, -sup_vec_dot(gap->normal, along), along));
    }
    sup_vec3 normal = sup_vec_unit(
        sup_vec_cross(side_of(link, x, 2 - link->first, 3 - link->first), side_of(link, x, 2, 3)));
    return sup_vec_scale(copysign(1, sup_vec_dot(normal, gap->normal)), normal);
}

void sup_world_straighten(sup_world *world, const sup_instant *from, const sup_instant *to,
                          const sup_pulls *pulls) {
    const sup_parties *parties = world->parties;
    if (!sup_world_press(world, from))
        return;
    for (size_t k = 0; k < world->gap_count; k++) {
        const sup_gap *gap = &world->gaps[k];
        const sup_link *link = &gap->link;
        sup_vec3 start = sup_link_span(link, from, parties), end = sup_link_span(link, to, parties),
                 normal = normal_at(gap, to->positions);
        double foretold = gap->distance + sup_vec_dot(gap->normal, sup_vec_sub(end, start)),
               lost = sup_vec_dot(gap->normal, normal) > 0.7
                          ? sup_vec_dot(sup_vec_sub(gap->normal, normal), end)
                          : 0,
               stiffness = sup_gap_fade(gap, from->positions) * world->pressures[k].stiffness;
        bool stopped = world->where[link->party[0]].stopped && world->where[link->party[1]].stopped;
        double wanted =
                   stopped ? sup_max(foretold, OPENED * parties->law.reach / gap->zoom) : foretold,
               lack = sup_min(wanted, parties->law.reach) - (foretold - lost);
        if (stiffness > 0 && lack > 0.25 * wanted)
            sup_pulls_add(pulls, link, sup_vec_scale(stiffness * lack, gap->normal));
    }
}
