// A pass on a device, in the precision `real`. A thread takes its particle's columns as a batch of
// one lane, so its formulas are the CPU's. There are no tiles: it adds to the knots atomically.
#ifndef SUP_PARTICLES_KERNELS_H
#define SUP_PARTICLES_KERNELS_H

#define SUP_LANES 1

#include "math/svd.h"
#include "matter/maxwell.h"
#include "matter/principal.h"
#include "particles/cargo.h"
#include "particles/jobs.h"
#include "particles/stretch.h"

SUP_KERNEL real *place_of(const sup_squad *squad, size_t thread, size_t first) {
    return (real *)squad->data + (thread / SUP_BLOCK * squad->columns + first) * SUP_BLOCK +
           thread % SUP_BLOCK;
}

SUP_KERNEL void load(const sup_squad *squad, size_t thread, size_t first, size_t count,
                     column *to) {
    for (size_t k = 0; k < count; k++)
        to[k][0] = *place_of(squad, thread, first + k);
}

SUP_KERNEL void store(const sup_squad *squad, size_t thread, size_t first, size_t count,
                      const column *from) {
    for (size_t k = 0; k < count; k++)
        *place_of(squad, thread, first + k) = from[k][0];
}

SUP_KERNEL sup_mat3 matrix_of(const column *A) {
    sup_mat3 wide;
    for (int k = 0; k < 9; k++)
        wide.e[k / 3][k % 3] = A[k][0];
    return wide;
}

SUP_KERNEL void set_matrix(column *A, sup_mat3 wide) {
    for (int k = 0; k < 9; k++)
        A[k][0] = (real)wide.e[k / 3][k % 3];
}

// A particle among its knots. In a plane, the middle one along z has all the weight.
typedef struct footing {
    const sup_bin *bin;
    sup_vec3 position;
    unsigned base[3];
    real offset[3], weight[3][3];
} footing;

SUP_KERNEL footing footing_of(const sup_squad *squad, size_t thread, const column *x) {
    uint32_t bin = squad->billets[thread / SUP_BLOCK].bin;
    while (squad->bins[bin].end <= thread)
        bin++;
    footing f = {squad->bins + bin};
    for (int i = 0; i < 3; i++) {
        bool is_flat = squad->is_plane && i == 2;
        f.position.e[i] = squad->cell * (x[i][0] + squad->corners[bin].e[i]);
        f.base[i] = (unsigned)least_knot(x[i][0]);
        f.offset[i] = is_flat ? 0 : x[i][0] - (real)(f.base[i] + 1);
        for (int k = 0; k < 3; k++)
            f.weight[i][k] = is_flat ? (real)(k == 1) : knot_weight(k, f.offset[i]);
    }
    return f;
}

// One of the 27. A weight's slope is four times it, times the cells to its knot.
typedef struct foothold {
    uint32_t knot;
    real weight, slope[3];
} foothold;

SUP_KERNEL foothold foothold_of(const sup_squad *squad, const footing *f, unsigned n) {
    unsigned at[3] = {n / 9, n / 3 % 3, n % 3};
    foothold h = {sup_bin_knot(f->bin, squad->is_plane, f->base[0] + at[0], f->base[1] + at[1],
                               f->base[2] + at[2]),
                  f->weight[0][at[0]] * f->weight[1][at[1]] * f->weight[2][at[2]]};
    for (int j = 0; j < 3; j++)
        h.slope[j] = 4 * h.weight * ((real)at[j] - 1 - f->offset[j]);
    return h;
}

#ifdef __CUDA_ARCH__
#define UNROLLED _Pragma("unroll")
#else
#define UNROLLED
#endif
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOOTHOLDS(squad, n)                                                                        \
    UNROLLED for (unsigned n = 0; n < 27; n++) if (!(squad)->is_plane || n % 3 == 1)
// NOLINTEND(bugprone-macro-parentheses)

// Differences from one knot keep a fast body's gradient clear of round-off.
SUP_KERNEL sample gather(const sup_squad *squad, const footing *f, const sup_knot *knots) {
    sample out = {{{0}}};
    sup_vec3 middle = knots[foothold_of(squad, f, 13).knot].v;
    FOOTHOLDS(squad, n) {
        foothold h = foothold_of(squad, f, n);
        for (int i = 0; i < 3; i++) {
            real v = (real)knots[h.knot].v.e[i] - (real)middle.e[i];
            out.v[i][0] += h.weight * v;
            for (int j = 0; j < 3; j++)
                out.C[3 * i + j][0] += h.slope[j] * v;
        }
    }
    for (int i = 0; i < 3; i++)
        out.v[i][0] += (real)middle.e[i];
    return out;
}

SUP_KERNEL void scatter(const sup_squad *squad, const footing *f, const sample *in,
                        sup_knot *knots) {
    FOOTHOLDS(squad, n) {
        foothold h = foothold_of(squad, f, n);
        for (size_t i = 0; i < 3; i++)
            if (i < 2 || !squad->is_plane)
                SUP_ATOMIC_ADD(&knots[h.knot].v.e[i],
                               (double)(h.weight * in->v[i][0] + h.slope[0] * in->C[3 * i][0] +
                                        h.slope[1] * in->C[3 * i + 1][0] +
                                        h.slope[2] * in->C[3 * i + 2][0]));
        SUP_ATOMIC_ADD(&knots[h.knot].mass, (double)(h.weight * in->number[0]));
    }
}

SUP_KERNEL void move_cargo(const sup_move_job *job, size_t thread, const column *L) {
    const sup_squad *squad = &job->squad;
    column cargo[15];
    load(squad, thread, squad->whole_F, 9, cargo);
    if (job->carries == SUP_CARGO_SPLAT)
        load(squad, thread, squad->whole_F + 9, 6, cargo + 9);
    carry(job->carries, L, cargo);
    store(squad, thread, squad->whole_F, 9, cargo);
    if (job->carries == SUP_CARGO_SPLAT)
        store(squad, thread, squad->whole_F + 9, 6, cargo + 9);
}

SUP_KERNEL void take_motion(const sup_move_job *job, size_t thread, column *batch) {
    const sup_squad *squad = &job->squad;
    footing f = footing_of(squad, thread, batch + SUP_X);
    sample own = gather(squad, &f, job->knots);
    sup_vec3 held = sup_stream_at(&job->hold, f.position);
    column v[3], L[9];
    for (unsigned i = 0; i < 3; i++)
        v[i][0] = job->held >> i & 1U ? (real)held.e[i] : own.v[i][0];
    load(squad, thread, SUP_F, SUP_V - SUP_F, batch + SUP_F);
    displace(squad->is_plane, (real)(job->length / squad->cell), v, own.C, L, batch);
    strain(L, batch + SUP_F);
    if (squad->whole_F)
        move_cargo(job, thread, L);
    if (job->flip > 0) {
        sample old = gather(squad, &f, job->old);
        load(squad, thread, SUP_V, 3, v);
        keep_own((real)job->flip, v, old.v, own.v);
    }
    slow_down((real)job->kept, &own);
    store(squad, thread, 0, SUP_V, batch);
    store(squad, thread, SUP_V, 3, own.v);
    store(squad, thread, SUP_C, 9, own.C);
}

SUP_KERNEL void move_particle(const sup_move_job *job, size_t thread) {
    column batch[SUP_V];
    load(&job->squad, thread, SUP_X, 3, batch + SUP_X);
    if (job->knots)
        take_motion(job, thread, batch);
    double stray = 0;
    for (int i = 0; i < 3; i++)
        if (i < 2 || !job->squad.is_plane)
            stray = sup_max(fabs(batch[SUP_X + i][0] - 3.5), stray);
    sup_atomic_raise(job->stray, stray);
}

// Sets what the plugins are given.
SUP_KERNEL void pose_particle(const sup_stressing_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int lane = (int)(thread % SUP_BLOCK);
    column F[9], squares[3], history[SUP_HISTORY_COLUMNS];
    load(&job->squad, thread, SUP_F, 9, F);
    if (job->path != SUP_BY_F)
        square_up(job->squad.is_plane, F, 9, 1);
    if (job->is_fluid)
        forget_shape(F);
    sup_block_set(job->F + b, lane, matrix_of(F));
    find_squares(F, squares);
    if (job->path == SUP_BY_STRETCHES)
        find_stretches(F, squares, job->stretches[b].x, lane);
    if (job->path != SUP_BY_RETURN)
        return;
    load(&job->squad, thread, job->squad.history, SUP_HISTORY_COLUMNS, history);
    find_trial(squares, history, job->trial + b, lane);
    if (lane == 0) {
        job->trial[b].step = sup_max(job->step, 1e-30);
        job->trial[b].lame = job->lame;
    }
}

// Adds a viscous branch's Kirchhoff stress, and returns its energy.
SUP_KERNEL double relax_branch(const sup_stressing_job *job, size_t thread, const column *F,
                               column *tau) {
    column own[9];
    load(&job->squad, thread, job->squad.viscous_G, 9, own);
    sup_mat3 G = matrix_of(own);
    sup_svd axes = sup_mat_svd(sup_mat_mul(matrix_of(F), G));
    sup_vec3 trial = sup_vec(log(axes.sigma.x), log(axes.sigma.y), log(axes.sigma.z)),
             e = sup_maxwell_strain(job->branch, job->step, trial),
             stress = sup_hencky_stress(job->branch.lame, e),
             change =
                 sup_vec(exp(e.x - trial.x) - 1, exp(e.y - trial.y) - 1, exp(e.z - trial.z) - 1);
    set_matrix(tau, sup_mat_add(matrix_of(tau), sup_mat_compose(axes.U, stress, axes.U)));
    set_matrix(own, sup_mat_add(G, sup_mat_compose(sup_mat_mul(G, axes.V), change, axes.V)));
    if (!job->measures)
        store(&job->squad, thread, job->squad.viscous_G, 9, own);
    return sup_vec_dot(stress, e) / 2;
}

// From the plugins' answers. Returns the energy.
SUP_KERNEL double take_stress(const sup_stressing_job *job, size_t thread, column *F,
                              column *history, column *tau) {
    size_t b = thread / SUP_BLOCK;
    int lane = (int)(thread % SUP_BLOCK);
    set_matrix(F, sup_block_get(job->F + b, lane));
    if (job->path == SUP_BY_F) {
        push_forward(job->P + b, lane, F, tau);
        return job->stored[thread] + (job->squad.viscous_G ? relax_branch(job, thread, F, tau) : 0);
    }
    column squares[3], shares[3];
    double stored = job->energy[b].value[lane];
    if (job->path == SUP_BY_RETURN) {
        load(&job->squad, thread, job->squad.history, SUP_HISTORY_COLUMNS, history);
        find_squares(F, squares);
        take_return(job->trial + b, job->strain + b, job->energy + b, job->flow + b, lane, F,
                    history, squares, shares, &stored);
    } else {
        share_elastic(job->stretches[b].x, job->energy + b, lane, shares);
    }
    compose(F, shares, tau);
    return stored;
}

// For the place of the stiffest. Of equal bids, the first particle's wins.
SUP_KERNEL void bid(const sup_stressing_job *job, size_t thread, const column *F,
                    const column *history, const column *tau) {
    size_t b = thread / SUP_BLOCK, lane = thread % SUP_BLOCK;
    column alarm;
    find_alarm((real)(3 / job->young), tau, history, alarm);
    union {
        float value;
        uint32_t bits;
    } rounded = {(float)alarm[0]};
    unsigned long long *best = &job->muster->bids[job->squad.billets[b].rival],
                       offer = (unsigned long long)rounded.bits << 32U | ~(uint32_t)thread;
    if (!(alarm[0] > 0) || offer < *best)
        return;
    SUP_ATOMIC_MAX(best, offer);
    sup_block_set(job->F + b, (int)lane, matrix_of(F));
    job->P[b].e[0][lane] = alarm[0];
    job->P[b].e[1][lane] = history[SUP_STIFFENING][0];
}

SUP_KERNEL void count_in(const sup_stressing_job *job, size_t lane, const column *batch,
                         const column *history, const sample *own, double stored) {
    union {
        lane_sums sums;
        double each[SUP_LANE_SUMS];
    } mine = {{{{0}}}};
    tally(batch, history[SUP_PLASTIC_STRAIN], true, own, &stored, &mine.sums);
    for (int k = 0; k < SUP_LANE_SUMS - 1; k++)
        SUP_ATOMIC_ADD(&job->muster->sums[k][lane], mine.each[k]);
    sup_atomic_raise(&job->muster->sums[SUP_LANE_SUMS - 1][lane], mine.sums.fastest[0]);
}

// Takes the particle's census; or else lets it flow, and hands its momentum to the knots.
SUP_KERNEL void stress_particle(const sup_stressing_job *job, size_t thread) {
    const sup_squad *squad = &job->squad;
    column batch[SUP_V], history[SUP_HISTORY_COLUMNS] = {{0}}, tau[9];
    sample own, given;
    double stored = take_stress(job, thread, batch + SUP_F, history, tau);
    bid(job, thread, batch + SUP_F, history, tau);
    load(squad, thread, SUP_VOLUME, 2, batch + SUP_VOLUME);
    load(squad, thread, SUP_V, 3, own.v);
    if (job->measures) {
        count_in(job, thread % SUP_BLOCK, batch, history, &own, stored);
        return;
    }
    store(squad, thread, SUP_F, 9, batch + SUP_F);
    if (squad->history)
        store(squad, thread, squad->history, SUP_HISTORY_COLUMNS, history);
    load(squad, thread, SUP_X, 3, batch + SUP_X);
    load(squad, thread, SUP_C, 9, own.C);
    if (job->viscosity.mu > 0 || job->viscosity.lambda > 0)
        add_viscosity(job->viscosity, squad->cell, own.C, tau);
    footing f = footing_of(squad, thread, batch + SUP_X);
    for (int plane = 0; plane < (job->plain ? 2 : 1); plane++) {
        pack(&job->transfer, squad->density, sup_vec_scale(!plane, job->gain),
             (real)(plane ? 0 : job->kick / squad->cell), batch[SUP_VOLUME], &own, tau, &given);
        scatter(squad, &f, &given, plane ? job->plain : job->sum);
    }
}

SUP_KERNEL void tug_particle(const sup_tug_job *job, size_t thread) {
    const sup_squad *squad = &job->squad;
    const sup_tug *tug = &job->tug;
    double share = thread < squad->count ? tug->shares[squad->id[thread] % tug->period] : 0;
    if (!(share > 0))
        return;
    column x[3];
    load(squad, thread, SUP_X, 3, x);
    footing f = footing_of(squad, thread, x);
    sup_vec3 rest = tug->rest[squad->id[thread]], u = sup_vec_sub(f.position, rest);
    u.z = squad->is_plane ? 0 : u.z;
    sup_vec3 offset = sup_vec_times(tug->axes, sup_vec_sub(u, sup_stream_at(&tug->target, rest)));
    if (job->extremes) {
        double mass = squad->density * squad->cell * squad->cell * squad->cell *
                      *place_of(squad, thread, SUP_VOLUME);
        sup_atomic_raise(&job->extremes->lightest, share / mass);
        sup_atomic_raise(&job->extremes->farthest, sup_vec_norm(offset));
        return;
    }
    sup_vec3 impulse =
        sup_vec_scale(job->scale, sup_tug_gradient(share, tug->stiffness, tug->force, offset));
    for (int i = 0; i < 3 && job->impulse; i++)
        SUP_ATOMIC_ADD(&job->impulse->e[i], impulse.e[i]);
    FOOTHOLDS(squad, n) {
        foothold h = foothold_of(squad, &f, n);
        sup_knot *knot = job->knots + h.knot;
        for (int i = 0; i < 3 && knot->mass > 0; i++)
            SUP_ATOMIC_ADD(&knot->v.e[i], h.weight / knot->mass * impulse.e[i]);
    }
}

#define SUP_PARTICLE_KERNELS(precision)                                                            \
    SUP_LAUNCHER(move_##precision, sup_move_job, char, move_particle(&job, thread))                \
    SUP_LAUNCHER(pose_##precision, sup_stressing_job, char, pose_particle(&job, thread))           \
    SUP_LAUNCHER(stress_##precision, sup_stressing_job, char, stress_particle(&job, thread))       \
    SUP_LAUNCHER(tug_##precision, sup_tug_job, char, tug_particle(&job, thread))

#endif
