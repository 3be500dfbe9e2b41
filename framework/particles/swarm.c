// Troops, and particles and knots one at a time.
#include "particles/swarm.h"

#include <string.h>

size_t sup_swarm_enlist(sup_swarm *swarm, sup_troop troop) {
    troop.columns = SUP_COMMON_COLUMNS;
    size_t *starts[] = {&troop.history, &troop.viscous_G, &troop.whole_F},
           widths[] = {troop.substance->plasticity.plugin ? SUP_HISTORY_COLUMNS : 0,
                       troop.substance->viscous ? 9 : 0,
                       troop.carries == SUP_CARGO_SPLAT ? 15
                       : troop.carries                  ? 9
                                                        : 0};
    for (size_t k = 0; k < SUP_COUNT(starts); k++) {
        *starts[k] = widths[k] ? troop.columns : 0;
        troop.columns += widths[k];
    }
    SUP_PUSH(swarm->arena, swarm->troops, swarm->troop_count, troop);
    return swarm->troop_count - 1;
}

void sup_swarm_reserve(sup_swarm *swarm, size_t index, size_t count) {
    sup_troop *troop = &swarm->troops[index];
    size_t slots = (troop->count + count + SUP_BLOCK - 1) / SUP_BLOCK * SUP_BLOCK;
    troop->data =
        sup_reserve(swarm->arena, troop->data, slots * troop->columns, sup_number_bytes(swarm));
    troop->id = sup_reserve(swarm->arena, troop->id, slots, sizeof *troop->id);
    troop->keys = sup_reserve(swarm->arena, troop->keys, slots, sizeof *troop->keys);
}

bool sup_swarm_add(sup_swarm *swarm, size_t index, uint32_t id, sup_vec3 x, double volume,
                   const sup_stream *stream) {
    sup_troop *troop = &swarm->troops[index];
    sup_vec3 v = sup_stream_at(stream, x), cells = sup_vec_scale(1 / swarm->cell, x);
    cells.z = swarm->is_plane ? 0 : cells.z;
    if (!(sup_vec_norm(cells) < 1e15))
        return false;
    bool is_first = true;
    for (size_t t = 0; t < swarm->troop_count && is_first && troop->count == 0; t++)
        is_first = swarm->troops[t].count == 0;
    for (int i = 0; i < (swarm->is_plane ? 2 : 3) && is_first && troop->count == 0; i++)
        swarm->origin[i] = (int64_t)(cells.e[i] / 4) - (1U << (SUP_KEY_AXIS - 1));
    size_t p = troop->count;
    troop->keys[p] = 0;
    for (int i = 0; i < (swarm->is_plane ? 2 : 3); i++)
        if (!sup_key_add(i, -(double)swarm->origin[i], &cells.e[i], &troop->keys[p]))
            return false;
    troop->id[troop->count++] = id;
    for (size_t c = 0; c < troop->columns; c++)
        sup_troop_set(swarm, troop, p, c, 0);
    size_t identities[] = {SUP_F, troop->viscous_G, troop->whole_F};
    for (size_t i = 0; i < 3; i++) {
        sup_troop_set(swarm, troop, p, SUP_X + i, cells.e[i]);
        sup_troop_set(swarm, troop, p, SUP_V + i, v.e[i]);
        for (size_t j = 0; j < 3; j++) {
            sup_troop_set(swarm, troop, p, SUP_C + 3 * i + j, swarm->cell * stream->A.e[i][j]);
            if (identities[j])
                sup_troop_set(swarm, troop, p, identities[j] + 4 * i, 1);
        }
    }
    sup_troop_set(swarm, troop, p, SUP_VOLUME, volume / pow(swarm->cell, 3));
    sup_troop_set(swarm, troop, p, SUP_J, 1);
    return true;
}

double sup_swarm_margin(const sup_swarm *swarm) {
    double least = INFINITY;
    for (size_t k = 0; k < swarm->piece_count; k++)
        least = sup_min(least, swarm->pieces[k].margin);
    return least * swarm->cell;
}

static sup_vec3 position_in(const sup_swarm *swarm, size_t block, sup_vec3 cells) {
    for (int i = 0; i < 3; i++)
        cells.e[i] = swarm->cell * (cells.e[i] + 4 * (double)sup_block_place(swarm, block, i));
    return cells;
}

sup_vec3 sup_knot_position(const sup_swarm *swarm, size_t knot) {
    size_t at = swarm->is_plane ? knot % 16 * 4 : knot % 64;
    return position_in(swarm, knot / sup_block_knots(swarm),
                       sup_vec((double)(at >> 4U), (double)(at >> 2U & 3U), (double)(at & 3U)));
}

sup_particle sup_particle_before(const sup_swarm *swarm, size_t troop) {
    size_t k = 0;
    while (k < swarm->piece_count && swarm->pieces[k].troop != troop)
        k++;
    return (sup_particle){swarm, &swarm->troops[troop],
                          k < swarm->piece_count ? swarm->bins + swarm->pieces[k].bin : NULL,
                          SIZE_MAX};
}

sup_mat3 sup_particle_matrix(const sup_particle *at, size_t field) {
    sup_mat3 A;
    for (size_t k = 0; k < 9; k++)
        A.e[k / 3][k % 3] = sup_particle_number(at, field + k);
    return A;
}

sup_vec3 sup_particle_position(const sup_particle *at) {
    return position_in(at->swarm, at->bin->blocks[0], sup_particle_vector(at, SUP_X));
}

// The copies that fill the last batch go with the last particle.
void sup_piece_shift(sup_piece *piece, const sup_particle *at, sup_vec3 cells) {
    size_t end = at->p + 1 < at->troop->count ? at->p + 1 : piece->end * SUP_BLOCK;
    for (size_t i = 0; i < (at->swarm->is_plane ? 2U : 3U); i++) {
        double x = sup_particle_number(at, SUP_X + i) + cells.e[i];
        for (size_t p = at->p; p < end; p++)
            sup_troop_set(at->swarm, at->troop, p, SUP_X + i, x);
        piece->margin = sup_min(piece->margin, sup_min(x - 0.5, 6.5 - x));
    }
}

double sup_particle_mass(const sup_particle *at) {
    double cell = at->swarm->cell;
    return at->troop->substance->density * cell * cell * cell * sup_particle_number(at, SUP_VOLUME);
}

sup_reach sup_particle_reach(const sup_particle *at) {
    bool is_plane = at->swarm->is_plane;
    double w[3][3] = {[2] = {1}};
    unsigned base[3] = {0};
    for (size_t i = 0; i < (is_plane ? 2U : 3U); i++) {
        double x = sup_particle_number(at, SUP_X + i);
        base[i] = (unsigned)sup_clamp(x - 0.5, 0, 5);
        double f = x - base[i] - 1;
        memcpy(w[i], (double[]){(0.5 - f) * (0.5 - f) / 2, 0.75 - f * f, (0.5 + f) * (0.5 + f) / 2},
               sizeof w[i]);
    }
    sup_reach reach;
    reach.count = 0;
    for (unsigned n = 0; n < 27; n += is_plane ? 3 : 1) {
        reach.knots[reach.count] =
            sup_bin_knot(at->bin, is_plane, base[0] + n / 9, base[1] + n / 3 % 3, base[2] + n % 3);
        reach.weights[reach.count++] = w[0][n / 9] * w[1][n / 3 % 3] * w[2][n % 3];
    }
    return reach;
}
