// XPBI's constraints, projected on the velocities: each particle's C = sqrt(2 psi) with the
// compliance 1 / V (Li 2025, 5.18 and 5.24 to 5.31), and the distance between neighbours (5.33).
#include <string.h>

#include "matter/principal.h"
#include "particles/throng.h"

// Two particles are braced if their velocities bring them within this share of the distance.
static const double WARY = 1.15;
enum { AHEAD = 3 };

static const sup_substance *substance_of(const sup_throng *throng, size_t p) {
    return throng->swarm->troops[throng->motes[p].troop].substance;
}

// Whether the return map waits for the end of the substep. No other treatment is allowed.
static bool lags(const sup_substance *substance) {
    return substance->plasticity.plugin &&
           sup_param_given(&substance->plasticity.setup, "treatment");
}

static void cut_runs(sup_throng *throng) {
    const sup_bonds *bonds = &throng->bonds;
    sup_arena *arena = throng->swarm->arena;
    uint32_t *starts = throng->run_start =
        sup_reserve(arena, throng->run_start, throng->count + 1, sizeof *starts);
    throng->colour_runs =
        sup_reserve(arena, throng->colour_runs, bonds->colour_count + 1, sizeof *starts);
    uint32_t runs = 0;
    for (size_t c = 0; c < bonds->colour_count; c++) {
        for (uint32_t k = bonds->colour_start[c]; k < bonds->colour_start[c + 1]; k++)
            if (k == bonds->colour_start[c] || k - starts[runs - 1] == SUP_BLOCK ||
                substance_of(throng, bonds->order[k]) != substance_of(throng, bonds->order[k - 1]))
                starts[runs++] = k;
        throng->colour_runs[c + 1] = runs;
    }
    starts[runs] = (uint32_t)throng->count;
    throng->run_count = runs;
}

// The particles of a run, and in the lanes beyond them copies of its last.
typedef struct run {
    const uint32_t *particles;
    int count;
    const sup_substance *substance;
} run;

static run run_at(const sup_throng *throng, size_t index) {
    const uint32_t *start = throng->run_start + index, *particles = throng->bonds.order + *start;
    return (run){particles, (int)(start[1] - start[0]), substance_of(throng, *particles)};
}

static void recall(const sup_throng *throng, run r, sup_history *history) {
    for (int lane = 0; lane < SUP_BLOCK; lane++) {
        const sup_mote *mote = &throng->motes[r.particles[lane < r.count ? lane : r.count - 1]];
        sup_particle at = {throng->swarm, &throng->swarm->troops[mote->troop], NULL, mote->place};
        size_t first = at.troop->history;
        sup_block_set(&history->plastic_G, lane, sup_mat_identity());
        if (at.troop->viscous_G)
            sup_block_set(&history->viscous_G, lane, sup_particle_matrix(&at, at.troop->viscous_G));
        history->value[lane] = first ? sup_particle_number(&at, first + SUP_VALUE) : 0;
        history->stiffening[lane] = first ? sup_particle_number(&at, first + SUP_STIFFENING) : 0;
        history->plastic_strain[lane] = 0;
    }
}

// A sweep that knows no return map would take a gap that F holds for a stretch.
static void drop_gaps(const sup_throng *throng, run r) {
    sup_history history;
    sup_mat3_block F;
    recall(throng, r, &history);
    for (int lane = 0; lane < SUP_BLOCK; lane++)
        sup_block_set(&F, lane, throng->motes[r.particles[lane < r.count ? lane : 0]].F);
    sup_axes axes;
    sup_axes_find(&F, &history.plastic_G, &axes);
    sup_trial_block trial = {axes.strain, .step = throng->length, .lame = r.substance->law.lame};
    memcpy(trial.history, history.value, sizeof trial.history);
    memcpy(trial.stiffening, history.stiffening, sizeof trial.stiffening);
    sup_relaxed relaxed;
    sup_flow_block flow;
    sup_teacher_relax(sup_substance_teacher(r.substance, trial.step), &trial, &relaxed, &flow);
    for (int lane = 0; lane < r.count; lane++) {
        sup_mote *mote = &throng->motes[r.particles[lane]];
        mote->F = sup_mat_scale(exp(-flow.gap[lane] / 3), mote->F);
    }
}

// Two that are too close already may come no closer. Parting them in one substep would give them
// a speed that grows as it shrinks.
static void find_braces(sup_throng *throng, double distance) {
    throng->brace_count = 0;
    for (uint32_t p = 0; p < throng->count && distance > 0; p++)
        for (size_t k = 0; k < throng->bonds.sizes[p]; k++) {
            uint32_t other = sup_bonds_of(&throng->bonds, p)[k].other;
            if (other < p)
                continue;
            sup_vec3 offset = sup_vec_sub(throng->x[other], throng->x[p]);
            double apart = sup_vec_norm(offset),
                   gain = sup_vec_dot(offset, sup_vec_sub(throng->v[other], throng->v[p]));
            if (apart > 0 && apart + throng->length * sup_min(gain / apart, 0) < WARY * distance)
                SUP_PUSH(throng->swarm->arena, throng->braces, throng->brace_count,
                         ((sup_brace){p, other, sup_vec_scale(1 / apart, offset),
                                      sup_max(apart - distance, 0) / throng->length}));
        }
}

void sup_throng_constrain(sup_throng *throng, double distance) {
    sup_bonds_find(&throng->bonds, throng->count, throng->x, throng->volumes, throng->berths);
    cut_runs(throng);
    find_braces(throng, distance);
#pragma omp parallel for if (throng->count > SUP_BONDS_SHARED)
    for (size_t k = 0; k < throng->run_count; k++)
        if (lags(run_at(throng, k).substance))
            drop_gaps(throng, run_at(throng, k));
}

// `slope` takes a bond's gradient to that of C by its other end.
SUP_KERNEL void project(const sup_throng *throng, size_t p, double C, sup_mat3 slope) {
    const sup_bond *own = sup_bonds_of(&throng->bonds, p), *end = own + throng->bonds.sizes[p];
    sup_mote *mote = &throng->motes[p];
    sup_vec3 sum = {0};
    double give = 0, h = throng->length;
    for (const sup_bond *bond = own; bond < end; bond++) {
        sup_vec3 gradient = sup_mat_apply(slope, bond->gradient);
        give += sup_vec_dot(gradient, sup_throng_yield(throng, bond->other, gradient));
        sum = sup_vec_add(sum, gradient);
    }
    give += sup_vec_dot(sum, sup_throng_yield(throng, p, sum));
    double change = -(mote->volume * h * C + mote->multiplier) / (mote->volume * h * h * give + 1);
    mote->multiplier += change;
    slope = sup_mat_scale(change, slope);
    for (const sup_bond *bond = own; bond < end; bond++)
        sup_throng_kick(throng, bond->other, sup_mat_apply(slope, bond->gradient));
    sup_throng_kick(throng, p, sup_vec_scale(-change, sum));
}

// Those of a colour lie far apart in memory, so the processor cannot guess which is next.
SUP_KERNEL void fetch_ahead(const sup_throng *throng, const uint32_t *place) {
    const sup_bonds *bonds = &throng->bonds;
    if (bonds->order + bonds->count - place <= AHEAD)
        return;
    for (size_t k = 0; k < bonds->width; k += 2)
        __builtin_prefetch(sup_bonds_of(bonds, place[AHEAD]) + k);
    __builtin_prefetch(&throng->motes[place[AHEAD]].F);
    __builtin_prefetch(&throng->motes[place[AHEAD]].volume);
}

SUP_VECTORISED static void project_run(const sup_throng *throng, run r, const sup_vec3 *seen) {
    sup_mat3_block F, P;
    sup_mat3 trial = {0};
    for (int lane = 0; lane < SUP_BLOCK; lane++) {
        if (lane < r.count) {
            size_t p = r.particles[lane];
            fetch_ahead(throng, r.particles + lane);
            trial = sup_mat_mul(sup_mat_mix(1, sup_mat_identity(), throng->length,
                                            sup_bonds_gradient(&throng->bonds, p, seen)),
                                throng->motes[p].F);
        }
        sup_block_set(&F, lane, trial);
    }
    sup_history now, next;
    sup_past past;
    past.now = &now;
    past.next = &next;
    past.tethered = false;
    if (r.substance->plasticity.plugin || r.substance->viscous)
        recall(throng, r, &now);
    double energy[SUP_BLOCK];
    (lags(r.substance) ? sup_substance_stress : sup_substance_relax)(
        (sup_visit){r.substance, &past, throng->length}, &F, energy, &P);
    // C has no gradient where there is no energy, and an iterate may be where there is no number.
    for (int lane = 0; lane < r.count; lane++) {
        size_t p = r.particles[lane];
        double C = sqrt(2 * energy[lane]);
        if (C > 1e-100 && isfinite(C))
            project(throng, p, C,
                    sup_mat_scale(1 / C, sup_mat_mul(sup_block_get(&P, lane),
                                                     sup_mat_transpose(throng->motes[p].F))));
    }
}

static void project_brace(const sup_throng *throng, sup_brace *brace) {
    sup_vec3 way = brace->way;
    double give = sup_vec_dot(way, sup_vec_add(sup_throng_yield(throng, brace->first, way),
                                               sup_throng_yield(throng, brace->second, way))),
           speed = sup_vec_dot(way, sup_vec_sub(throng->v[brace->first], throng->v[brace->second])),
           change = give > 0 ? sup_max((speed - brace->closing) / give, -brace->impulse) : 0;
    brace->impulse += change;
    sup_throng_kick(throng, brace->first, sup_vec_scale(-change, way));
    sup_throng_kick(throng, brace->second, sup_vec_scale(change, way));
}

void sup_throng_sweep(const sup_throng *throng, bool is_jacobi) {
    const sup_vec3 *seen =
        is_jacobi ? memcpy(throng->old, throng->v, throng->count * sizeof *seen) : throng->v;
#pragma omp parallel if (throng->count > SUP_BONDS_SHARED)
    for (size_t c = 0; c < throng->bonds.colour_count; c++) {
#pragma omp for
        for (size_t k = throng->colour_runs[c]; k < throng->colour_runs[c + 1]; k++)
            project_run(throng, run_at(throng, k), seen);
    }
    for (size_t k = 0; k < throng->brace_count; k++)
        project_brace(throng, &throng->braces[k]);
}
