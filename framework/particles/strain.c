// Every job is one kind of visit to the batches, between a gather and a scatter.
#include "particles/strain.h"

#include "particles/limit.h"
#include "particles/transfer.h"

// The upper triangle of a tangent by L, times the volume. It only steers Newton's method.
typedef struct moduli {
    _Alignas(64) float e[45][SUP_BLOCK];
} moduli;

typedef struct ledger {
    double sum, other, least;
} ledger;

struct sup_strain {
    const sup_swarm *swarm;
    double step, lag;
    size_t *first;    // each troop's place among all the batches
    sup_past **pasts; // of each batch
    moduli *moduli;
    ledger *ledgers; // of each piece
};

// A batch in a job.
typedef struct visitor {
    const sup_troop *troop;
    const column *batch;
    sup_visit visit;
    moduli *moduli;
    ledger *ledger;
    sup_lame viscosity;     // over the lag
    double cube;            // a cell's volume
    sup_mat3_block L, dL;   // the gradients of the two fields
    sup_mat3_block F, from; // at L, and before the step
    // To scatter: a derivative by L, and a number; both times the volume in cubic cells.
    sup_mat3_block force;
    column number;
} visitor;

typedef struct job {
    void (*visit)(visitor *v);
    const sup_knot *field, *second;
    sup_knot *sum;
    bool is_linear; // it has no use for F
} job;

sup_strain *sup_strain_create(sup_arena *arena, const sup_swarm *swarm, double step, double lag) {
    sup_strain *strain = SUP_NEW(arena, sup_strain, 1);
    size_t *first = SUP_NEW(arena, size_t, swarm->troop_count + 1);
    for (size_t t = 0; t < swarm->troop_count; t++)
        first[t + 1] = first[t] + sup_troop_batches(&swarm->troops[t]);
    size_t batches = first[swarm->troop_count];
    *strain = (sup_strain){swarm,
                           step,
                           lag,
                           first,
                           SUP_NEW(arena, sup_past *, batches),
                           SUP_NEW(arena, moduli, batches),
                           SUP_NEW(arena, ledger, swarm->piece_count)};
    for (size_t t = 0; t < swarm->troop_count; t++) {
        const sup_troop *troop = &swarm->troops[t];
        for (size_t b = 0; b < sup_troop_batches(troop); b++) {
            sup_past *past = strain->pasts[first[t] + b] = sup_past_create(arena, troop->substance);
            if (past)
                recall(troop, batch_of(troop, b), past->now);
        }
    }
    return strain;
}

SUP_KERNEL void take_gradient(const sample *restrict from, double scale,
                              sup_mat3_block *restrict L) {
    for (int k = 0; k < 9; k++)
        LANES(p) { L->e[k][p] = scale * from->C[k][p]; }
}

SUP_KERNEL void give_force(const visitor *restrict v, double scale, sample *restrict to) {
    LANES(p) {
        to->v[0][p] = to->v[1][p] = to->v[2][p] = 0;
        to->number[p] = v->number[p];
    }
    for (int k = 0; k < 9; k++)
        LANES(p) { to->C[k][p] = scale * v->force.e[k][p]; }
}

SUP_KERNEL void visit_batches(bool is_plane, const sup_strain *strain, const job *j, size_t k) {
    const sup_swarm *swarm = strain->swarm;
    const sup_piece *piece = &swarm->pieces[k];
    visitor v = {&swarm->troops[piece->troop], .ledger = &strain->ledgers[k],
                 .cube = pow(swarm->cell, 3)};
    v.viscosity =
        (sup_lame){v.troop->viscosity.mu / strain->lag, v.troop->viscosity.lambda / strain->lag};
    *v.ledger = (ledger){.least = 1};
    window windows[2];
    open_window(&windows[0], swarm, piece, j->field);
    open_window(&windows[1], swarm, piece, j->second);
    pen to = open_pen(swarm, piece, 0);
    stencil s;
    sample found;
    for (size_t b = piece->first; b < piece->end; b++) {
        size_t place = strain->first[piece->troop] + b;
        v.batch = batch_of(v.troop, b);
        v.visit = (sup_visit){v.troop->substance, strain->pasts[place], strain->step};
        v.moduli = &strain->moduli[place];
        find_stencil(is_plane, v.troop, b, &s);
        for (size_t f = 0; f < (j->second ? 2U : 1U); f++) {
            gather(is_plane, &windows[f], b, &s, &found);
            take_gradient(&found, 1 / swarm->cell, f ? &v.dL : &v.L);
        }
        if (!j->is_linear) {
            widen(v.batch + SUP_F, &v.from);
            LANES(p) {
                sup_mat3 from = sup_block_get(&v.from, p);
                sup_block_set(&v.F, p,
                              sup_mat_add(from, sup_mat_mul(sup_block_get(&v.L, p), from)));
            }
        }
        j->visit(&v);
        if (j->sum) {
            give_force(&v, 1 / swarm->cell, &found);
            scatter(is_plane, swarm, &to, b, &s, &found);
        }
    }
}

SUP_VECTORISED static void visit_piece(const sup_strain *strain, const job *j, size_t piece) {
    if (strain->swarm->is_plane)
        visit_batches(true, strain, j, piece);
    else
        visit_batches(false, strain, j, piece);
}

SUP_VECTORISED static void sum_tiles(const sup_swarm *swarm, size_t block, sup_knot *knots) {
    if (swarm->is_plane)
        sum_block(true, swarm, 0, block, false, knots);
    else
        sum_block(false, swarm, 0, block, false, knots);
}

static ledger run(const sup_strain *strain, job j) {
    const sup_swarm *swarm = strain->swarm;
#pragma omp parallel if (swarm->piece_count > 1)
    {
#pragma omp for schedule(dynamic)
        for (size_t k = 0; k < swarm->piece_count; k++)
            visit_piece(strain, &j, k);
#pragma omp for schedule(static) nowait
        for (size_t block = 0; block < (j.sum ? swarm->block_count : 0); block++)
            sum_tiles(swarm, block, j.sum);
    }
    ledger all = {.least = 1};
    for (const ledger *own = strain->ledgers; own < strain->ledgers + swarm->piece_count; own++)
        all = (ledger){all.sum + own->sum, all.other + own->other, sup_min(all.least, own->least)};
    return all;
}

static void fit(visitor *v) { sup_substance_fit(v->visit, &v->F); }

void sup_strain_fit(sup_strain *strain, const sup_knot *u) {
    bool iterates = false;
    for (size_t t = 0; t < strain->swarm->troop_count; t++)
        iterates = iterates || sup_substance_iterates(strain->swarm->troops[t].substance);
    if (iterates)
        run(strain, (job){fit, u});
}

SUP_VECTORISED static void evaluate(visitor *restrict v) {
    sup_mat3_block P;
    _Alignas(64) double energy[SUP_BLOCK];
    sup_substance_stress(v->visit, &v->F, energy, &P);
    sup_lame m = v->viscosity;
    const double *restrict volume = v->batch[SUP_VOLUME];
    LANES(p) {
        sup_mat3 D = sup_mat_symmetric(sup_block_get(&v->L, p)),
                 viscous =
                     sup_mat_mix(2 * m.mu, D, m.lambda * sup_mat_trace(D), sup_mat_identity()),
                 elastic = sup_mat_mul(sup_block_get(&P, p),
                                       sup_mat_transpose(sup_block_get(&v->from, p)));
        sup_block_set(&v->force, p, sup_mat_mix(volume[p], elastic, volume[p], viscous));
        energy[p] = volume[p] * (energy[p] + sup_mat_dot(viscous, D) / 2);
    }
    LANES(p) { v->ledger->sum += v->cube * energy[p]; }
}

double sup_strain_evaluate(sup_strain *strain, const sup_knot *u, sup_knot *gradient) {
    return run(strain, (job){evaluate, u, .sum = gradient}).sum;
}

SUP_VECTORISED static void linearise(visitor *restrict v) {
    sup_mat3_block tangent[9];
    sup_substance_tangent(v->visit, &v->F, true, tangent);
    sup_tangent_push(&v->from, tangent);
    sup_lame m = v->viscosity;
    const double *restrict volume = v->batch[SUP_VOLUME];
    // A particle's squared slopes at a knot, summed over the axes, are about its weight there.
    double share = 1 / (9 * pow(v->cube, 2.0 / 3));
    memset(v->number, 0, sizeof v->number);
    for (int k = 0, entry = 0; k < 9; k++)
        for (int j = k; j < 9; j++, entry++) {
            double viscous = m.mu * ((k == j) + (k == j % 3 * 3 + j / 3)) +
                             m.lambda * (k % 4 == 0 && j % 4 == 0);
            LANES(p) {
                double modulus = volume[p] * (tangent[k].e[j][p] + viscous);
                v->moduli->e[entry][p] = (float)modulus;
                v->number[p] += k == j ? share * modulus : 0;
            }
        }
}

void sup_strain_linearise(sup_strain *strain, const sup_knot *u, sup_knot *diagonal) {
    run(strain, (job){linearise, u, .sum = diagonal});
}

SUP_VECTORISED static void multiply(visitor *restrict v) {
    const moduli *restrict m = v->moduli;
    LANES(p) {
        double sum[9] = {0};
#pragma GCC unroll 81
        for (int n = 0; n < 81; n++) {
            int k = n / 9, j = n % 9, low = k < j ? k : j, high = k + j - low;
            sum[k] += m->e[low * (17 - low) / 2 + high][p] * v->L.e[j][p];
        }
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++)
            v->force.e[k][p] = sum[k];
    }
}

void sup_strain_multiply(sup_strain *strain, const sup_knot *x, sup_knot *product) {
    run(strain, (job){multiply, x, .sum = product, .is_linear = true});
}

// No particle may lose more than nine tenths of its volume in one move (after Smith and Schaefer
// 2015). The volume is a cubic in the fraction, and its Bernstein coefficients bound it.
SUP_VECTORISED static void restrain(visitor *restrict v) {
    for (int trial = 0; trial < 60 && !v->troop->substance->invertible; trial++) {
        double t = v->ledger->least;
        long crushed = 0;
        LANES(p) {
            sup_mat3 A = sup_mat_add(sup_mat_identity(), sup_block_get(&v->L, p)),
                     B = sup_mat_scale(t, sup_block_get(&v->dL, p));
            double room = 0.9 * sup_mat_det(A), first = sup_mat_dot(sup_mat_cofactor(A), B) / 3,
                   second = sup_mat_dot(sup_mat_cofactor(B), A) / 3;
            crushed += (room > 0) &
                       (sup_min(first, sup_min(2 * first + second,
                                               3 * (first + second) + sup_mat_det(B))) < -room);
        }
        if (!crushed)
            break;
        v->ledger->least = 0.7 * t;
    }
}

double sup_strain_safe_step(sup_strain *strain, const sup_knot *u, const sup_knot *change) {
    return run(strain, (job){restrain, u, change, .is_linear = true}).least;
}

static void review(visitor *v) {
    const sup_substance *substance = v->troop->substance;
    if (!substance->plasticity.plugin)
        return;
    sup_mat3_block P, fitted;
    _Alignas(64) double energy[SUP_BLOCK];
    sup_substance_stress(v->visit, &v->F, energy, &fitted);
    sup_substance_relax(v->visit, &v->F, energy, &P);
    double weight = sup_substance_iterates(substance) ? pow(substance->tolerance, -2) : 0,
           least = SUP_LEAST_STRAIN * substance->young;
    LANES(p) {
        sup_mat3 F = sup_mat_transpose(sup_block_get(&v->F, p)),
                 tau = sup_mat_mul(sup_block_get(&P, p), F),
                 miss = sup_mat_sub(tau, sup_mat_mul(sup_block_get(&fitted, p), F));
        double volume = v->cube * v->batch[SUP_VOLUME][p];
        v->ledger->sum += volume * (sup_mat_dot(tau, tau) + least * least + 0 * energy[p]);
        v->ledger->other += volume * weight * sup_mat_dot(miss, miss);
    }
}

sup_misfit sup_strain_review(sup_strain *strain, const sup_knot *u) {
    ledger found = run(strain, (job){review, u});
    return (sup_misfit){found.sum, found.other};
}
