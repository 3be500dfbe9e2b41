// Bounds the gaps in sand and fluids by the density on the grid.
#include "particles/gaps.h"

#include "matter/principal.h"

// A particle is squeezed from a cell and a half before it lands, so a gap cut to its bare room
// makes volume: a third more, in sand thrown at a wall. It keeps SLACK times the cube of that room.
static const double SLACK = 1.5;

// The det F beyond which it bears no more stress; infinite if it never parts.
static double parting_volume(const sup_substance *substance) {
    if (substance->is_fluid) {
        sup_mat3_block F, P;
        double energy[SUP_BLOCK];
        for (int p = 0; p < SUP_BLOCK; p++)
            sup_block_set(&F, p, sup_mat_diagonal(SLACK, 1, 1));
        sup_law_stress(&substance->law, &F, energy, &P);
        return P.e[0][0] == 0 ? 1 : INFINITY;
    }
    if (!substance->plasticity.plugin)
        return INFINITY;
    sup_trial_block trial = {.step = 1, substance->law.lame};
    sup_flow_block flow;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set_vector(&trial.strain, p, sup_vec(1, 1, 1));
    ((const sup_plasticity_vtable *)substance->plasticity.plugin->vtable)
        ->project(substance->plasticity.self, &trial, &flow);
    return flow.gap[0] > 0 ? exp(3 - flow.gap[0]) : INFINITY;
}

// What tears for good keeps no gap in F, but its volume in the records has the same bound.
static void close_gap(const sup_particle *at, const sup_knot *knots, double full, double parting) {
    double J = sup_particle_number(at, SUP_J), mass = 0;
    if (!(J > SLACK))
        return;
    sup_reach reach = sup_particle_reach(at);
    for (size_t k = 0; k < reach.count; k++)
        mass += reach.weights[k] * knots[reach.knots[k]].mass;
    double room = sup_max(SLACK * pow(sup_max(full / mass, 1), 3), isinf(parting) ? 0 : parting);
    sup_troop_set(at->swarm, at->troop, at->p, SUP_J, sup_min(J, room));
    sup_mat3 F = sup_particle_matrix(at, SUP_F);
    if (isinf(parting) || !(sup_mat_det(F) > room))
        return;
    double scale = cbrt(room / sup_mat_det(F));
    for (size_t k = 0; k < 9; k++)
        sup_troop_set(at->swarm, at->troop, at->p, SUP_F + k, scale * F.e[k / 3][k % 3]);
}

void sup_troop_close_gaps(const sup_swarm *swarm, size_t troop, const sup_knot *knots,
                          double depth) {
    const sup_substance *substance = swarm->troops[troop].substance;
    double parting = parting_volume(substance),
           full = substance->density * swarm->cell * swarm->cell * depth;
    if (!substance->plasticity.plugin && !substance->is_fluid)
        return;
#pragma omp parallel for schedule(dynamic)
    for (size_t k = 0; k < swarm->piece_count; k++) {
        const sup_piece *piece = &swarm->pieces[k];
        for (sup_particle at = sup_piece_before(swarm, piece);
             piece->troop == troop && sup_piece_next(piece, &at);)
            close_gap(&at, knots, full, parting);
    }
}
