// A substep of meshless particles: Li 2025, Algorithm 6.
#include "sim/medium/meshless.h"

#include "sim/system.h"

// In cells: how far a particle may go in a substep. One that has just been sorted has room for 1.
static const double STRIDE = 0.9;

// The plastic strain beyond which a particle's place at rest no longer tells of its neighbours.
static const double FLOWED = 0.05;

// A family is one copy of one body.
static void find_berths(const sup_medium *medium, bool is_anchored) {
    const sup_throng *throng = &medium->meshless->throng;
#pragma omp parallel for if (throng->count > SUP_BONDS_SHARED)
    for (size_t p = 0; p < throng->count; p++) {
        const sup_mote *mote = &throng->motes[p];
        const sup_troop *troop = &medium->swarm.troops[mote->troop];
        size_t body = medium->bands[mote->troop].body, id = troop->id[mote->place];
        const sup_crowd *crowd = &medium->crowds[body];
        bool has_flowed =
            troop->substance->is_fluid ||
            (troop->history && sup_troop_get(&medium->swarm, troop, mote->place,
                                             troop->history + SUP_PLASTIC_STRAIN) > FLOWED);
        size_t family = 1 + body + id / crowd->count * medium->model->object_count;
        throng->berths[p] = (sup_berth){crowd->table->rule.points[id], mote->volume,
                                        is_anchored && !has_flowed ? family : 0};
    }
}

// Returns the greatest speed; or infinity, and then nothing has changed.
static double solve(sup_medium *medium, double length, const sup_particle_sweeps *sweeps) {
    sup_throng *throng = &medium->meshless->throng;
    double cell = medium->swarm.cell;
    sup_medium_load(medium, length);
    sup_throng_gather(throng, length);
    find_berths(medium, sweeps->is_anchored);
    sup_leashes_find(medium);
    sup_throng_constrain(throng, sweeps->distance * cell / 2);
    sup_leashes_pull(medium);
    for (int k = 0; k < sweeps->count; k++) {
        sup_throng_sweep(throng, sweeps->is_jacobi);
        sup_leashes_pull(medium);
    }
    if (sweeps->smoothing > 0) {
        sup_throng_smooth(throng, sweeps->smoothing);
        sup_leashes_pull(medium);
    }
    return sup_throng_scatter(throng, STRIDE * cell / length);
}

sup_substep sup_system_sweep_particles(sup_system *system, double length,
                                       const sup_particle_sweeps *sweeps) {
    sup_medium *medium = system->medium;
    sup_swarm *swarm = &medium->swarm;
    if (!medium->meshless) {
        medium->meshless = SUP_NEW(swarm->arena, sup_meshless, 1);
        medium->meshless->throng.swarm = swarm;
    }
    if (medium->fault || (sup_medium_is_due(medium) && !sup_medium_regrid(medium)) ||
        sup_guides_move(medium, length) * length > STRIDE * swarm->cell)
        return SUP_SUBSTEP_REFUSED;
    double speed = solve(medium, length, sweeps);
    if (isinf(speed))
        return SUP_SUBSTEP_REFUSED;
    sup_leashes_tally(medium);
    if (length * speed >= sup_swarm_margin(swarm) - 0.01 * swarm->cell &&
        !sup_medium_regrid(medium))
        return SUP_SUBSTEP_REFUSED;
    // Equation 5.34. The masses that this leaves on the grid bound the gaps in sand.
    sup_swarm_pass(swarm, &(sup_pass){.length = length, .sum = medium->knots, .kick = length});
    medium->speed = speed;
    medium->time += length;
    system->state.time += length;
    return SUP_SUBSTEP_TAKEN;
}
