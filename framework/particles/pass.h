// A pass over the particles, in the precision `real`. One substep's gather and the next one's
// scatter are fused (Wang et al. 2020), so a batch is read once, and its velocity never stored.
#ifndef SUP_PARTICLES_PASS_H
#define SUP_PARTICLES_PASS_H

#include "particles/cargo.h"
#include "particles/stress.h"

enum { MOST_COLUMNS = 64, TEAM = 2 }; // so many batches go through each stage together

typedef struct work {
    const sup_swarm *swarm;
    const sup_pass *pass;
    const sup_troop *troop;
    sup_piece *piece;
    size_t index; // of the batch
    column *batch;
    const sup_bin *bin; // that it starts in, or the one before
    pen pens[2];
    stencil stencil;
    sample team[TEAM];
    sample *own;      // the batch's velocity
    column low, high; // the range of positions
    stressed stressed;
    lane_sums sums;
    window motion, velocity, old;
} work;

// On the axes that are held, sets the velocity that moves each particle.
static void steer(const work *w, column *v) {
    const sup_bin *bin = w->bin;
    LANES(p) {
        size_t at = w->index * SUP_BLOCK + (size_t)p;
        bin += bin->end == at;
        sup_vec3 held = sup_stream_at(
            &w->troop->hold, sup_particle_position(&(sup_particle){w->swarm, w->troop, bin, at}));
        for (unsigned i = 0; i < 3; i++)
            v[i][p] = w->troop->held >> i & 1U ? (real)held.e[i] : v[i][p];
    }
}

SUP_KERNEL void advect(bool is_plane, work *w) {
    _Alignas(64) column L[9], steered[3];
    if (w->troop->held)
        steer(w, memcpy(steered, w->own->v, sizeof steered));
    displace(is_plane, (real)(w->pass->length / w->swarm->cell),
             w->troop->held ? steered : w->own->v, w->own->C, L, w->batch);
    strain(L, w->batch + SUP_F);
    if (w->troop->whole_F)
        carry(w->troop->carries, L, w->batch + w->troop->whole_F);
}

SUP_KERNEL void take_motion(bool is_plane, work *w) {
    const sup_pass *pass = w->pass;
    const sup_transfer *transfer = &w->troop->transfer;
    sample *own = w->own;
    find_stencil(is_plane, w->troop, w->index, &w->stencil);
    w->bin = w->motion.bin;
    gather(is_plane, &w->motion, w->index, &w->stencil, own);
    advect(is_plane, w);
    if (pass->velocity != pass->motion)
        gather(is_plane, &w->velocity, w->index, &w->stencil, own);
    if (transfer->flip > 0) {
        sample old;
        gather(is_plane, &w->old, w->index, &w->stencil, &old);
        keep_own((real)transfer->flip, w->batch + SUP_V, old.v, own->v);
    }
    if (transfer->drag > 0)
        slow_down((real)exp(-transfer->drag * pass->length), own);
    if (!pass->sum || transfer->flip > 0)
        memcpy(w->batch + SUP_V, own, offsetof(sample, number));
}

// Keeps the particle that is likely to be the stiffest.
SUP_KERNEL void watch(work *w, const column *batch) {
    const sup_troop *troop = w->troop;
    real scale = (real)(3 / troop->substance->young), known = (real)w->piece->alarm;
    _Alignas(64) column alarm;
    find_alarm(scale, w->stressed.tau, troop->history ? batch + troop->history : NULL, alarm);
    int worse = 0;
    LANES(p) { worse += alarm[p] > known; }
    for (int p = 0; p < SUP_BLOCK && worse; p++) {
        if (!(alarm[p] > w->piece->alarm))
            continue;
        w->piece->alarm = alarm[p];
        w->piece->stiffening = troop->history ? batch[troop->history + SUP_STIFFENING][p] : 0;
        for (int k = 0; k < 9; k++)
            w->piece->worst.e[k / 3][k % 3] = batch[SUP_F + k][p];
    }
}

SUP_KERNEL void measure(bool is_plane, work *w, double owed) {
    const sup_troop *troop = w->troop;
    _Alignas(64) column copy[MOST_COLUMNS];
    memcpy(copy, w->batch, troop->columns * sizeof *copy);
    orthogonalise(is_plane, troop, copy, 1);
    find_stress(troop, owed, copy, &w->stressed);
    watch(w, copy);
    tally(copy, copy[troop->history + SUP_PLASTIC_STRAIN], troop->history != 0, w->own,
          w->stressed.energy, &w->sums);
}

SUP_KERNEL void give_motion(bool is_plane, work *w, double owed) {
    const sup_pass *pass = w->pass;
    if (pass->kick > 0) {
        find_stress(w->troop, owed, w->batch, &w->stressed);
        watch(w, w->batch);
        if (!pass->is_inviscid && (w->troop->viscosity.mu > 0 || w->troop->viscosity.lambda > 0))
            add_viscosity(w->troop->viscosity, w->swarm->cell, w->own->C, w->stressed.tau);
    }
    find_stencil(is_plane, w->troop, w->index, &w->stencil);
    for (size_t plane = 0; plane < (pass->plain ? 2U : 1U); plane++) {
        sample given;
        pack(&w->troop->transfer, w->troop->substance->density,
             sup_vec_scale(plane ? 0 : pass->push, w->troop->acceleration),
             (real)(plane ? 0 : pass->kick / w->swarm->cell), w->batch[SUP_VOLUME], w->own,
             w->stressed.tau, &given);
        scatter(is_plane, w->swarm, &w->pens[plane], w->index, &w->stencil, &given);
    }
}

SUP_KERNEL void include(bool is_plane, const column *restrict x, real *restrict low,
                        real *restrict high) {
    LANES(p) {
#pragma GCC unroll 3
        for (int i = 0; i < 3 - is_plane; i++) {
            low[p] = x[i][p] < low[p] ? x[i][p] : low[p];
            high[p] = x[i][p] > high[p] ? x[i][p] : high[p];
        }
    }
}

// Gathering fetches the next batch's first columns. These are the others that will be used.
SUP_KERNEL void fetch_rest(const work *w) {
    const char *next = (const char *)batch_of(w->troop, w->index + 1);
    size_t first = w->pass->motion && w->pass->sum ? SUP_COMMON_COLUMNS : SUP_V;
    for (size_t at = first * sizeof(column); at < w->troop->columns * sizeof(column); at += 64)
        __builtin_prefetch(next + at);
}

SUP_KERNEL void go_to(work *w, size_t first, size_t member) {
    w->index = first + member;
    w->batch = batch_of(w->troop, w->index);
    w->own = &w->team[member];
}

SUP_KERNEL void visit_team(bool is_plane, work *w, size_t first, size_t count) {
    const sup_pass *pass = w->pass;
    double owed = pass->length > 0 ? pass->length : w->swarm->owed;
    for (size_t k = 0; k < count; k++) {
        go_to(w, first, k);
        fetch_rest(w);
        if (pass->motion)
            take_motion(is_plane, w);
        else
            memcpy(w->own, w->batch + SUP_V, offsetof(sample, number));
        if (!pass->motion && pass->length > 0)
            advect(is_plane, w);
        include(is_plane, w->batch + SUP_X, w->low, w->high);
        if (pass->measures)
            measure(is_plane, w, owed);
    }
    if (pass->sum && pass->kick > 0)
        orthogonalise(is_plane, w->troop, batch_of(w->troop, first), count);
    for (size_t k = 0; k < count && pass->sum; k++) {
        go_to(w, first, k);
        give_motion(is_plane, w, owed);
    }
}

SUP_KERNEL void visit_batches(bool is_plane, work *w) {
    LANES(p) { w->low[p] = w->high[p] = (real)3.5; }
    for (size_t first = w->piece->first; first < w->piece->end; first += TEAM)
        visit_team(is_plane, w, first, sup_size_min(w->piece->end - first, TEAM));
    w->piece->margin = 3;
    LANES(p) {
        w->piece->margin = sup_min(w->piece->margin, sup_min(w->low[p] - 0.5, 6.5 - w->high[p]));
    }
}

SUP_VECTORISED static void visit_piece(const sup_swarm *swarm, const sup_pass *pass,
                                       sup_piece *piece) {
    work w;
    w.swarm = swarm;
    w.pass = pass;
    w.troop = &swarm->troops[piece->troop];
    w.piece = piece;
    open_window(&w.motion, swarm, piece, pass->motion);
    open_window(&w.velocity, swarm, piece, pass->velocity);
    open_window(&w.old, swarm, piece, pass->old);
    for (size_t plane = 0; plane < swarm->planes; plane++)
        w.pens[plane] = open_pen(swarm, piece, plane);
    memset(&w.stressed, 0, sizeof w.stressed);
    if (pass->measures)
        memset(&w.sums, 0, sizeof w.sums);
    if (pass->measures || pass->kick > 0)
        piece->alarm = 0;
    if (swarm->is_plane)
        visit_batches(true, &w);
    else
        visit_batches(false, &w);
    if (pass->measures)
        piece->census = census_of(&w.sums, swarm->cell, w.troop->substance->density);
}

SUP_VECTORISED static void sum_velocity(const sup_swarm *swarm, size_t plane, size_t block,
                                        sup_knot *knots) {
    if (swarm->is_plane)
        sum_block(true, swarm, plane, block, true, knots);
    else
        sum_block(false, swarm, plane, block, true, knots);
}

// Numbers below the least normal one are slow, and the far weights of a particle make many.
static unsigned flush_to_zero(unsigned mode) {
#ifdef __x86_64__
    unsigned before = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(mode ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
    return before;
#else
    return mode;
#endif
}

static inline void run_pass(sup_swarm *swarm, const sup_pass *pass) {
#pragma omp parallel if (swarm->piece_count > 1)
    {
        unsigned before = flush_to_zero(1);
#pragma omp for schedule(dynamic)
        for (size_t k = 0; k < swarm->piece_count; k++)
            visit_piece(swarm, pass, &swarm->pieces[k]);
#pragma omp for schedule(dynamic, 16) nowait
        for (size_t block = 0; block < (pass->sum ? swarm->block_count : 0); block++) {
            sum_velocity(swarm, 0, block, pass->sum);
            if (pass->plain)
                sum_velocity(swarm, 1, block, pass->plain);
        }
        flush_to_zero(before);
    }
    swarm->owed = sup_pass_owes(swarm, pass);
}

#endif
