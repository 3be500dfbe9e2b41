// Counts the pieces that a body has broken into.
#include "math/sets.h"
#include "sim/medium/state.h"

static const double CRUMB = 0.01; // of the body's mass

// Particles act on each other only through knots that they share.
size_t sup_medium_pieces(const sup_medium *medium, size_t body) {
    const sup_swarm *swarm = &medium->swarm;
    if (medium->fault)
        return 0;
    sup_arena *scratch = sup_arena_create(swarm->arena);
    uint32_t *parent = SUP_NEW(scratch, uint32_t, swarm->knot_count);
    double *mass = SUP_NEW(scratch, double, swarm->knot_count), total = 0;
    for (uint32_t k = 0; k < swarm->knot_count; k++)
        parent[k] = k;
    for (size_t t = 0; t < swarm->troop_count; t++)
        for (sup_particle at = sup_particle_before(swarm, t);
             medium->bands[t].body == body && sup_particle_next(&at);) {
            sup_reach reach = sup_particle_reach(&at);
            for (size_t k = 1; k < reach.count && mass[*reach.knots] == 0; k++)
                sup_set_join(parent, *reach.knots, reach.knots[k]);
            mass[*reach.knots] += sup_particle_mass(&at);
            total += sup_particle_mass(&at);
        }
    for (uint32_t k = 0; k < swarm->knot_count; k++)
        if (parent[k] != k)
            mass[sup_set_find(parent, k)] += mass[k];
    size_t pieces = 0;
    for (uint32_t k = 0; k < swarm->knot_count; k++)
        pieces += parent[k] == k && mass[k] > CRUMB * total;
    sup_arena_destroy(scratch);
    return pieces;
}
