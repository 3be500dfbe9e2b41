// The energy of the gaps, its gradient and its springs.
#include "contact/state.h"

// Where two edges are parallel their nearest points jump, so their energy fades as m = r (2 - r),
// with r their squared cross product over the gap's `parallel` (Li et al. 2020, 24).
typedef struct crossing {
    sup_vec3 edge[2], cross;
    double fade, slope; // m, and its derivative by the squared cross product
} crossing;

static crossing crossing_of(const sup_gap *gap, const sup_vec3 *x) {
    if (gap->parallel == 0)
        return (crossing){.fade = 1};
    crossing c = {{sup_vec_sub(x[gap->ends[1]], x[gap->ends[0]]),
                   sup_vec_sub(x[gap->ends[3]], x[gap->ends[2]])}};
    c.cross = sup_vec_cross(c.edge[0], c.edge[1]);
    double r = sup_min(sup_vec_dot(c.cross, c.cross) / gap->parallel, 1);
    c.fade = r * (2 - r);
    c.slope = 2 * (1 - r) / gap->parallel;
    return c;
}

double sup_gap_fade(const sup_gap *gap, const sup_vec3 *x) { return crossing_of(gap, x).fade; }

static sup_link edge_link(const sup_gap *gap, size_t side) {
    uint32_t party = gap->link.party[side];
    return (sup_link){
        {party, party}, 1, 2, {gap->ends[2 * side + 1], gap->ends[2 * side]}, {1, -1}};
}

double sup_world_energy(sup_world *world, const sup_instant *instant, const sup_pulls *pulls) {
    if (!sup_world_press(world, instant))
        return INFINITY;
    double total = 0;
    for (size_t k = 0; k < world->gap_count; k++) {
        const sup_gap *gap = &world->gaps[k];
        sup_pressure p = world->pressures[k];
        crossing c = crossing_of(gap, instant->positions);
        total += c.fade * p.energy;
        sup_pulls_add(pulls, &gap->link, sup_vec_scale(-c.fade * p.pressure, gap->normal));
        for (size_t side = 0; side < 2 && c.slope > 0; side++) {
            sup_link link = edge_link(gap, side);
            sup_pulls_add(pulls, &link,
                          sup_vec_scale((side ? -2 : 2) * c.slope * p.energy,
                                        sup_vec_cross(c.edge[!side], c.cross)));
        }
    }
    return total + sup_world_friction(world, instant, pulls);
}

sup_springs sup_world_springs(sup_world *world, const sup_instant *instant, bool cautious) {
    sup_springs *springs = &world->springs;
    springs->count = 0;
    if (!sup_world_press(world, instant))
        return *springs;
    for (size_t k = 0; k < world->gap_count; k++) {
        const sup_gap *gap = &world->gaps[k];
        sup_pressure p = world->pressures[k];
        crossing c = crossing_of(gap, instant->positions);
        if (c.fade * p.stiffness > 0)
            SUP_PUSH(world->arena, springs->list, springs->count,
                     ((sup_spring){gap->link,
                                   sup_mat_outer(sup_vec_scale(c.fade * p.stiffness, gap->normal),
                                                 gap->normal)}));
        // The fading resists a turn of either edge; this bounds the two together.
        for (size_t side = 0; side < 2 && c.slope > 0; side++) {
            sup_mat3 turn = sup_mat_skew(c.edge[!side]);
            SUP_PUSH(world->arena, springs->list, springs->count,
                     ((sup_spring){edge_link(gap, side), sup_mat_scale(-4 * c.slope * p.energy,
                                                                       sup_mat_mul(turn, turn))}));
        }
    }

    sup_world_friction_springs(world, instant, cautious);
    return *springs;
}

sup_unrest sup_world_unrest(sup_world *world, const sup_instant *from, const sup_instant *to) {
    sup_unrest sum = {0};
    bool is_open = sup_world_press(world, from);
    for (size_t k = 0; k < world->gap_count && is_open; k++) {
        const sup_gap *gap = &world->gaps[k];
        sup_vec3 move = sup_vec_sub(sup_link_span(&gap->link, to, world->parties),
                                    sup_link_span(&gap->link, from, world->parties));
        double fade = sup_gap_fade(gap, from->positions),
               round_off = 1e-14 * (world->parties->size +
                                    sup_vec_norm(from->positions[gap->link.vertex[0]]));
        sum.force += fade * fabs(world->pressures[k].pressure);
        sum.change += fade * fabs(world->pressures[k].stiffness) *
                      sup_max(fabs(sup_vec_dot(move, gap->normal)) - round_off, 0);
    }
    return sum;
}
