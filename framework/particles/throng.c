// Takes particles from their swarm and back, and smooths their velocities.
#include "particles/throng.h"

#include <string.h>

// The least share of its volume that a substep may leave a particle.
static const double CRUSHED = 0.3;

static void make_room(sup_throng *throng) {
    const sup_swarm *swarm = throng->swarm;
    size_t count = 0;
    for (size_t t = 0; t < swarm->troop_count; t++)
        count += swarm->troops[t].count;
    throng->count = count;
    sup_vec3 **vectors[] = {&throng->x, &throng->v, &throng->old, &throng->mobility};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = sup_reserve(swarm->arena, *vectors[k], count, sizeof(sup_vec3));
    throng->motes = sup_reserve(swarm->arena, throng->motes, count, sizeof *throng->motes);
    throng->volumes = sup_reserve(swarm->arena, throng->volumes, count, sizeof *throng->volumes);
    throng->berths = sup_reserve(swarm->arena, throng->berths, count, sizeof *throng->berths);
    if (!throng->bonds.arena)
        throng->bonds = (sup_bonds){swarm->arena, swarm->cell, swarm->is_plane};
}

static void read_piece(const sup_throng *throng, const sup_piece *piece) {
    const sup_swarm *swarm = throng->swarm;
    size_t first = 0;
    for (size_t t = 0; t < piece->troop; t++)
        first += swarm->troops[t].count;
    for (sup_particle at = sup_piece_before(swarm, piece); sup_piece_next(piece, &at);) {
        size_t p = first + at.p;
        double mass = sup_particle_mass(&at), volume = mass / at.troop->substance->density;
        throng->motes[p] = (sup_mote){sup_particle_matrix(&at, SUP_F), (uint32_t)piece->troop,
                                      (uint32_t)at.p, volume, mass};
        throng->x[p] = sup_particle_position(&at);
        throng->v[p] =
            sup_vec_step(sup_particle_vector(&at, SUP_V), throng->length, at.troop->acceleration);
        throng->mobility[p] = sup_vec(1 / mass, 1 / mass, 1 / mass);
        // The F of loose sand holds the gaps about it, which are no material.
        throng->volumes[p] = volume * sup_clamp(sup_mat_det(throng->motes[p].F), 0.1, 2);
    }
}

void sup_throng_gather(sup_throng *throng, double length) {
    throng->length = length;
    make_room(throng);
#pragma omp parallel for schedule(dynamic) if (throng->count > SUP_BONDS_SHARED)
    for (size_t k = 0; k < throng->swarm->piece_count; k++)
        read_piece(throng, &throng->swarm->pieces[k]);
}

// Monaghan's (1989) weights are the same from both ends of a bond, so momentum is kept.
void sup_throng_smooth(const sup_throng *throng, double share) {
    const sup_bonds *bonds = &throng->bonds;
    sup_mote *motes = throng->motes;
    const sup_vec3 *old = memcpy(throng->old, throng->v, throng->count * sizeof *old);
#pragma omp parallel if (throng->count > SUP_BONDS_SHARED)
    {
#pragma omp for
        for (size_t p = 0; p < throng->count; p++) {
            const sup_bond *own = sup_bonds_of(bonds, p);
            motes[p].density = motes[p].mass;
            for (size_t k = 0; k < bonds->sizes[p]; k++)
                motes[p].density += own[k].kernel * motes[own[k].other].mass;
        }
#pragma omp for
        for (size_t p = 0; p < throng->count; p++) {
            const sup_bond *own = sup_bonds_of(bonds, p);
            sup_vec3 sum = {0};
            for (size_t k = 0; k < bonds->sizes[p]; k++) {
                const sup_mote *other = &motes[own[k].other];
                sum = sup_vec_step(
                    sum, 2 * own[k].kernel * other->mass / (motes[p].density + other->density),
                    sup_vec_sub(old[own[k].other], old[p]));
            }
            sup_throng_kick(throng, p, sup_vec_scale(share * motes[p].mass, sum));
        }
    }
}

// Leaves the velocity's gradient in place of F, and returns the speed.
SUP_VECTORISED static double finish(const sup_throng *throng, size_t p) {
    sup_mat3 L = throng->motes[p].F = sup_bonds_gradient(&throng->bonds, p, throng->v);
    return sup_mat_det(sup_mat_mix(1, sup_mat_identity(), throng->length, L)) > CRUSHED
               ? sup_vec_norm(throng->v[p])
               : INFINITY;
}

// The copies that fill a troop's last batch go with its last particle.
static void write_mote(const sup_throng *throng, size_t p) {
    const sup_swarm *swarm = throng->swarm;
    const sup_mote *mote = &throng->motes[p];
    const sup_troop *troop = &swarm->troops[mote->troop];
    size_t end =
        mote->place + 1 < troop->count ? mote->place + 1 : sup_troop_batches(troop) * SUP_BLOCK;
    for (size_t place = mote->place; place < end; place++)
        for (size_t i = 0; i < 3; i++) {
            sup_troop_set(swarm, troop, place, SUP_V + i, throng->v[p].e[i]);
            for (size_t j = 0; j < 3; j++)
                sup_troop_set(swarm, troop, place, SUP_C + 3 * i + j,
                              swarm->cell * mote->F.e[i][j]);
        }
}

double sup_throng_scatter(sup_throng *throng, double fastest) {
    double speed = 0;
#pragma omp parallel for reduction(max : speed) if (throng->count > SUP_BONDS_SHARED)
    for (size_t p = 0; p < throng->count; p++) {
        double own = finish(throng, p);
        speed = sup_max(speed, own <= fastest ? own : INFINITY);
    }
    if (isinf(speed))
        return speed;
#pragma omp parallel for if (throng->count > SUP_BONDS_SHARED)
    for (size_t p = 0; p < throng->count; p++)
        write_mote(throng, p);
    return speed;
}
