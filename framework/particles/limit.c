// The gradient that a particle gathers has |L|^2 <= 4 / cell^2 sum w |u|^2. So wherever particles
// lie, no vibration has a squared frequency above 4 modulus / (density cell^2), with `modulus` the
// largest eigenvalue of the tangent. That is three times the bulk modulus at rest: the speed of
// sound alone would let a lone particle blow up.
#include "particles/limit.h"

#include "particles/resident.h"

SUP_VECTORISED static void push_rows(const sup_mat3_block *restrict F,
                                     const sup_mat3_block *restrict from,
                                     sup_mat3_block *restrict to) {
    for (size_t k = 0; k < 9; k++) {
        const sup_mat3_block *row = from + k / 3 * 3;
        const double(*f)[SUP_BLOCK] = F->e + k % 3 * 3;
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_mat3 change = sup_mat_add(
                sup_mat_mix(f[0][p], sup_block_get(row, p), f[1][p], sup_block_get(row + 1, p)),
                sup_mat_scale(f[2][p], sup_block_get(row + 2, p)));
            sup_block_set(&to[k], p, sup_mat_mul(change, sup_mat_transpose(sup_block_get(F, p))));
        }
    }
}

void sup_tangent_push(const sup_mat3_block *F, sup_mat3_block *tangent) {
    sup_mat3_block pushed[9];
    push_rows(F, tangent, pushed);
    for (int k = 0; k < 9; k++)
        tangent[k] = pushed[k];
}

static double hooke_modulus(bool is_plane, sup_lame lame) {
    return 2 * lame.mu + (is_plane ? 2 : 3) * sup_max(lame.lambda, 0);
}

// The largest sum of a row's sizes, which bounds the eigenvalues.
static double largest_row(bool is_plane, const sup_mat3_block *tangent, int p) {
    double largest = 0;
    for (int k = 0; k < 9; k++) {
        double sum = 0;
        for (int j = 0; j < 9; j++)
            sum += is_plane && (k > 4 || j > 4 || k == 2 || j == 2) ? 0 : fabs(tangent[k].e[j][p]);
        largest = isnan(sum) ? INFINITY : sup_max(largest, sum);
    }
    return largest;
}

// Among each piece's worst particle. What has parted or yielded is soft, but can bear load again at
// any moment, so none counts as softer than at rest.
static double find_modulus(const sup_swarm *swarm, size_t troop) {
    const sup_substance *substance = swarm->troops[troop].substance;
    sup_mat3_block F, tangent[9];
    const sup_piece *worst[SUP_BLOCK] = {0};
    sup_troop_fetch_worst(swarm, troop);
    for (size_t k = 0; k < swarm->piece_count; k++) {
        const sup_piece *piece = &swarm->pieces[k], **rival = &worst[k % SUP_BLOCK];
        if (piece->troop == troop && piece->alarm > (*rival ? (*rival)->alarm : 0))
            *rival = piece;
    }
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 own = worst[p] ? worst[p]->worst : sup_mat_identity();
        bool has_gap =
            (substance->plasticity.plugin || substance->is_fluid) && sup_mat_det(own) > 1;
        sup_block_set(&F, p, has_gap ? sup_mat_identity() : own);
    }
    sup_law_tangent(&substance->law, &F, false, tangent);
    sup_tangent_push(&F, tangent);
    sup_lame lame = substance->law.lame;
    double rest = hooke_modulus(swarm->is_plane,
                                substance->is_fluid ? (sup_lame){0, sup_bulk_modulus(lame)} : lame),
           modulus = rest;
    for (int p = 0; p < SUP_BLOCK; p++)
        modulus = sup_max(modulus, (worst[p] ? 1 + worst[p]->stiffening : 1) *
                                       sup_max(rest, largest_row(swarm->is_plane, tangent, p)));
    return modulus +
           (substance->viscous ? hooke_modulus(swarm->is_plane, substance->branch.lame) : 0);
}

// The most, over stretches of no volume along 13 lines.
static double stretched_modulus(const sup_law *law, double strain) {
    sup_mat3_block F, tangent[9];
    double across = 1 / sqrt(1 + strain), most = 0;
    for (int p = 0; p < SUP_BLOCK; p++) {
        int k = p % 13, x = k % 3 - 1, y = k / 3 % 3 - 1, z = k / 9 - 1;
        sup_vec3 way = sup_vec_unit(sup_vec(x, y, z));
        sup_block_set(
            &F, p,
            sup_mat_mix(across, sup_mat_identity(), 1 + strain - across, sup_mat_outer(way, way)));
    }
    sup_law_tangent(law, &F, false, tangent);
    sup_tangent_push(&F, tangent);
    for (int p = 0; p < SUP_BLOCK; p++)
        most = sup_max(most, largest_row(false, tangent, p));
    return most;
}

double sup_substance_give(const sup_substance *substance) {
    if (substance->plasticity.plugin || substance->is_fluid)
        return INFINITY;
    double most = 16 * stretched_modulus(&substance->law, 1e-3), strain = 0.6;
    if (stretched_modulus(&substance->law, strain) <= most)
        return INFINITY;
    while (strain > 0.05 && stretched_modulus(&substance->law, strain) > most)
        strain *= 0.8;
    return strain / 4;
}

double sup_troop_limit(const sup_swarm *swarm, size_t index, double springs, sup_rigidity *known) {
    const sup_troop *troop = &swarm->troops[index];
    double alarm = 0;
    for (const sup_piece *piece = swarm->pieces; piece < swarm->pieces + swarm->piece_count;
         piece++)
        alarm = piece->troop == index ? sup_max(alarm, piece->alarm) : alarm;
    if (known->modulus == 0 || alarm > 1.03 * known->alarm || alarm < 0.9 * known->alarm)
        *known = (sup_rigidity){alarm, find_modulus(swarm, index), known->peak};
    // What vibrates is about to be as stiff again, and substeps that swung with it would pump it.
    known->peak = sup_max(known->modulus, isfinite(known->peak) ? 0.99 * known->peak : 0);
    // Stable while length^2 frequency^2 + 2 length damping < 4.
    double scale = 4 / (troop->substance->density * swarm->cell * swarm->cell),
           square = scale * known->peak + springs,
           damping = scale * hooke_modulus(swarm->is_plane, troop->viscosity);
    return isfinite(square) ? 4 / (damping + sqrt(damping * damping + 4 * square)) : 0;
}
