// One pass over a body's points: F, stress and force for each block, while it is in cache.
#include "sim/elastic.h"

#include <string.h>

#include "core/threads.h"
#include "math/dense.h"
#include "matter/pointwise.h"
#include "sim/reduced.h"

// The blocks are shared out in pieces, each with its own sums, which are then added in order.
enum { MOST_PIECES = 16, LEAST_BLOCKS = 8, FEW_BLOCKS = 256 };

struct sup_elastic {
    const sup_table *table;
    size_t pieces, stride;
    double *sums;  // [pieces][stride]
    sup_vec3 *raw; // [2][table->raw]
    sup_mat3_block *tangents;
    sup_mat3_block *strain; // NULL without damping
    sup_past **pasts;       // of each block
    bool invertible, remembers, iterates;
    sup_reduced *reduced; // on a device, which then does the work of a step; or NULL
};

static const sup_substance *substance_of(const sup_table *table, size_t block) {
    return &table->object->materials[table->zone[block]];
}

sup_elastic *sup_elastic_create(sup_arena *arena, const sup_table *table, bool damped) {
    sup_elastic *elastic = SUP_NEW(arena, sup_elastic, 1);
    size_t most = table->blocks < FEW_BLOCKS ? MOST_PIECES / 2 : MOST_PIECES,
           pieces = sup_size_min(most, table->blocks / LEAST_BLOCKS + 1),
           stride = (3 * table->raw * table->lanes + 7) / 8 * 8;
    *elastic = (sup_elastic){table,
                             pieces,
                             stride,
                             SUP_NEW(arena, double, pieces *stride),
                             SUP_NEW(arena, sup_vec3, 2 * table->raw),
                             SUP_NEW(arena, sup_mat3_block, 9 * table->blocks),
                             damped ? SUP_NEW(arena, sup_mat3_block, table->blocks) : NULL,
                             SUP_NEW(arena, sup_past *, table->blocks),
                             true};
    for (size_t block = 0; block < table->blocks; block++) {
        const sup_substance *substance = substance_of(table, block);
        elastic->pasts[block] = sup_past_create(arena, substance);
        elastic->invertible = elastic->invertible && substance->invertible;
        elastic->remembers = elastic->remembers || elastic->pasts[block];
        elastic->iterates = elastic->iterates || sup_substance_iterates(substance);
    }
    elastic->reduced = sup_reduced_create(arena, table);
    return elastic;
}

bool sup_elastic_is_offloaded(const sup_elastic *elastic) { return elastic->reduced != NULL; }

void sup_elastic_allow_damping(sup_elastic *elastic, sup_arena *arena) {
    if (!elastic->strain)
        elastic->strain = SUP_NEW(arena, sup_mat3_block, elastic->table->blocks);
}

bool sup_elastic_inherit(sup_elastic *elastic, const sup_elastic *from) {
    const sup_rule *rule = &elastic->table->rule, *old = &from->table->rule;
    bool same = rule->count == old->count;
    for (size_t p = 0; p < rule->count && same; p++)
        same = sup_vec_distance(rule->points[p], old->points[p]) == 0;
    for (size_t block = 0; block < elastic->table->blocks && same; block++)
        elastic->pasts[block] = from->pasts[block];
    return same || !from->remembers;
}

bool sup_elastic_remembers(const sup_elastic *elastic) { return elastic->remembers; }

static const sup_vec3 *raw_of(sup_elastic *elastic, const sup_vec3 *q, size_t slot) {
    const sup_table *table = elastic->table;
    if (!table->transform)
        return q;
    sup_vec3 *raw = elastic->raw + slot * table->raw;
    sup_map_apply(&(sup_map){table->raw, table->functions, table->transform}, q, raw);
    return raw;
}

static void deform(const sup_table *table, size_t block, const sup_vec3 *raw, sup_mat3_block *F) {
    table->forward(table, block, raw, F);
    for (int k = 0; k < 9; k += 4)
        for (int p = 0; p < SUP_BLOCK; p++)
            F->e[k][p] += 1;
}

double sup_elastic_swelling(sup_elastic *elastic, const sup_vec3 *q) {
    if (elastic->reduced)
        return sup_reduced_swelling(elastic->reduced, q);
    const sup_table *table = elastic->table;
    const sup_vec3 *raw = raw_of(elastic, q, 0);
    double volume = 0;
    for (size_t block = 0; block < table->blocks; block++) {
        sup_mat3_block F;
        deform(table, block, raw, &F);
        for (int p = 0; p < SUP_BLOCK; p++)
            volume += table->rule.weights[block * SUP_BLOCK + (size_t)p] *
                      (sup_mat_det(sup_block_get(&F, p)) - 1);
    }
    return volume;
}

static sup_visit visit_of(const sup_elastic *elastic, size_t block, double step) {
    return (sup_visit){substance_of(elastic->table, block), elastic->pasts[block], step};
}

static sup_viscosity viscosity_of(const sup_elastic *elastic, size_t block, double viscosity) {
    return sup_viscosity_of(substance_of(elastic->table, block)->law.lame, viscosity,
                            &elastic->strain[block]);
}

SUP_VECTORISED static void weigh(const double *restrict weights, size_t count,
                                 sup_mat3_block *restrict blocks) {
    for (size_t b = 0; b < count; b++)
        for (int k = 0; k < 9; k++)
            for (int p = 0; p < SUP_BLOCK; p++)
                blocks[b].e[k][p] *= weights[p];
}

// Takes the stand-in's stress from the true one, P.
SUP_VECTORISED static void compare(const double *restrict weights,
                                   const sup_mat3_block *restrict fitted, double tolerance,
                                   sup_mat3_block *restrict P, sup_energies *restrict total) {
    _Alignas(64) double stress[SUP_BLOCK] = {0}, miss[SUP_BLOCK] = {0};
    for (int k = 0; k < 9; k++)
        for (int p = 0; p < SUP_BLOCK; p++) {
            stress[p] += P->e[k][p] * P->e[k][p];
            P->e[k][p] -= fitted->e[k][p];
            miss[p] += P->e[k][p] * P->e[k][p];
        }
    for (int p = 0; p < SUP_BLOCK && tolerance > 0; p++) {
        total->stress += weights[p] * stress[p];
        total->miss += weights[p] * miss[p] / (tolerance * tolerance);
    }
}

typedef enum pass { EVALUATE, DAMP, RELAX, REVIEW } pass;

static sup_energies sum_piece(sup_elastic *elastic, const sup_vec3 *raw, sup_span span, pass kind,
                              size_t piece) {
    const sup_table *table = elastic->table;
    double *sums =
        memset(elastic->sums + piece * elastic->stride, 0, elastic->stride * sizeof(double));
    sup_energies total = {0};
    for (size_t block = sup_piece_start(table->blocks, elastic->pieces, piece);
         block < sup_piece_start(table->blocks, elastic->pieces, piece + 1); block++) {
        sup_visit visit = visit_of(elastic, block, span.step);
        const double *weights = table->rule.weights + block * SUP_BLOCK;
        sup_mat3_block F, P;
        _Alignas(64) double stored[SUP_BLOCK], viscous[SUP_BLOCK] = {0};
        deform(table, block, raw, &F);
        if (kind == DAMP) {
            memset(stored, 0, sizeof stored);
            P = (sup_mat3_block){0};
        } else {
            (kind == EVALUATE ? sup_substance_stress : sup_substance_relax)(visit, &F, stored, &P);
        }
        if (kind == REVIEW) {
            sup_mat3_block fitted;
            _Alignas(64) double unused[SUP_BLOCK];
            sup_substance_stress(visit, &F, unused, &fitted);
            compare(weights, &fitted, visit.substance->tolerance, &P, &total);
        } else if (elastic->strain) {
            sup_viscous_stress(viscosity_of(elastic, block, span.viscosity), &F, viscous, &P);
        }
        for (int p = 0; p < SUP_BLOCK; p++) {
            total.stored += weights[p] * stored[p];
            total.viscous += weights[p] * viscous[p];
        }
        weigh(weights, 1, &P);
        table->backward(table, block, &P, sums);
    }
    for (size_t r = 0; r < 3 * table->raw && table->lanes > 1; r++) {
        double sum = 0;
        for (size_t lane = 0; lane < table->lanes; lane++)
            sum += sums[r * table->lanes + lane];
        sums[r] = sum;
    }
    return total;
}

static sup_energies sum_body(sup_elastic *elastic, const sup_vec3 *q, sup_span span, pass kind,
                             sup_vec3 *gradient) {
    // There nothing flows, so a review adds no force. Only nodal bodies have a pass of DAMP.
    if (elastic->reduced)
        return sup_reduced_evaluate(elastic->reduced, q, span.viscosity,
                                    kind == REVIEW ? NULL : gradient);
    const sup_table *table = elastic->table;
    const sup_vec3 *raw = raw_of(elastic, q, 0);
    sup_energies parts[MOST_PIECES], total = {0};
#pragma omp parallel for schedule(static) if (elastic->pieces > 1)
    for (size_t piece = 0; piece < elastic->pieces; piece++)
        parts[piece] = sum_piece(elastic, raw, span, kind, piece);
    for (size_t piece = 0; piece < elastic->pieces; piece++) {
        total.stored += parts[piece].stored;
        total.viscous += parts[piece].viscous;
        total.stress += parts[piece].stress;
        total.miss += parts[piece].miss;
        if (piece > 0)
            sup_axpy(3 * table->raw, 1, elastic->sums + piece * elastic->stride, elastic->sums);
    }
    if (table->transform)
        sup_map_gather(&(sup_map){table->raw, table->functions, table->transform}, 3, elastic->sums,
                       gradient->e);
    else
        sup_axpy(3 * table->functions, 1, elastic->sums, (double *)gradient);
    return total;
}

sup_energies sup_elastic_evaluate(sup_elastic *elastic, const sup_vec3 *q, sup_span span,
                                  sup_vec3 *gradient) {
    return sum_body(elastic, q, span, EVALUATE, gradient);
}

sup_energies sup_elastic_damp(sup_elastic *elastic, const sup_vec3 *q, sup_span span,
                              sup_vec3 *gradient) {
    return elastic->strain ? sum_body(elastic, q, span, DAMP, gradient) : (sup_energies){0};
}

sup_energies sup_elastic_relax(sup_elastic *elastic, const sup_vec3 *q, sup_span span,
                               sup_vec3 *gradient) {
    return sum_body(elastic, q, span, RELAX, gradient);
}

sup_energies sup_elastic_review(sup_elastic *elastic, const sup_vec3 *q, double step,
                                sup_vec3 *gradient) {
    return sum_body(elastic, q, (sup_span){step}, REVIEW, gradient);
}

void sup_elastic_respond(sup_elastic *elastic, size_t block, sup_span span, const sup_mat3_block *F,
                         double *energy, sup_mat3_block *P) {
    sup_substance_relax(visit_of(elastic, block, span.step), F, energy, P);
    if (!elastic->strain)
        return;
    _Alignas(64) double viscous[SUP_BLOCK];
    sup_viscous_stress(viscosity_of(elastic, block, span.viscosity), F, viscous, P);
    for (int p = 0; p < SUP_BLOCK; p++)
        energy[p] += viscous[p];
}

void sup_elastic_fit(sup_elastic *elastic, const sup_vec3 *q, double step) {
    if (!elastic->iterates)
        return;
    const sup_vec3 *raw = raw_of(elastic, q, 0);
#pragma omp parallel for schedule(dynamic, 4) if (elastic->pieces > 1)
    for (size_t block = 0; block < elastic->table->blocks; block++) {
        sup_mat3_block F;
        deform(elastic->table, block, raw, &F);
        sup_substance_fit(visit_of(elastic, block, step), &F);
    }
}

void sup_elastic_remember(sup_elastic *elastic) {
    for (size_t block = 0; block < elastic->table->blocks && elastic->remembers; block++)
        if (elastic->pasts[block])
            sup_past_commit(elastic->pasts[block]);
}

double sup_elastic_plastic_strain(const sup_elastic *elastic) {
    const sup_table *table = elastic->table;
    double sum = 0, volume = 0;
    for (size_t point = 0; point < table->blocks * SUP_BLOCK; point++) {
        const sup_past *past = elastic->pasts[point / SUP_BLOCK];
        volume += table->rule.weights[point];
        sum += past ? table->rule.weights[point] * past->now->plastic_strain[point % SUP_BLOCK] : 0;
    }
    return sum / volume;
}

void sup_elastic_strains(sup_elastic *elastic, const sup_vec3 *q, sup_strains *strains) {
    const sup_vec3 *raw = raw_of(elastic, q, 0);
    for (size_t block = 0; block < elastic->table->blocks; block++) {
        const sup_past *past = elastic->pasts[block];
        sup_mat3_block F;
        deform(elastic->table, block, raw, &F);
        for (int p = 0; p < SUP_BLOCK; p++)
            *strains++ =
                sup_strains_of(sup_block_get(&F, p), past ? past->now->plastic_strain[p] : 0);
    }
}

void sup_elastic_stiffness(sup_elastic *elastic, const sup_vec3 *q, sup_span span, bool project,
                           bool rough, sup_mat3 *matrix) {
    if (elastic->reduced) {
        sup_reduced_stiffness(elastic->reduced, q, span.viscosity, project, rough, matrix);
        return;
    }
    const sup_table *table = elastic->table;
    const sup_vec3 *raw = raw_of(elastic, q, 0);
#pragma omp parallel for schedule(dynamic, 4) if (elastic->pieces > 1)
    for (size_t block = 0; block < table->blocks; block++) {
        sup_mat3_block F, *tangent = elastic->tangents + 9 * block;
        deform(table, block, raw, &F);
        sup_substance_tangent(visit_of(elastic, block, span.step), &F, project, tangent);
        if (elastic->strain)
            sup_viscous_tangent(viscosity_of(elastic, block, span.viscosity), &F, project, tangent);
        weigh(table->rule.weights + block * SUP_BLOCK, 9, tangent);
    }
    table->assemble(table, elastic->tangents, rough, matrix);
}

void sup_elastic_laplacian(sup_elastic *elastic, double scale, sup_mat3 *matrix) {
    const sup_table *table = elastic->table;
    memset(elastic->tangents, 0, 9 * table->blocks * sizeof(sup_mat3_block));
    for (size_t point = 0; point < table->blocks * SUP_BLOCK; point++) {
        size_t block = point / SUP_BLOCK;
        sup_lame lame = substance_of(table, block)->law.lame;
        for (size_t k = 0; k < 9; k++)
            elastic->tangents[9 * block + k].e[k][point % SUP_BLOCK] =
                scale * (2 * lame.mu + sup_max(lame.lambda, 0)) * table->rule.weights[point];
    }
    table->assemble(table, elastic->tangents, false, matrix);
}

double sup_elastic_safe_step(sup_elastic *elastic, const sup_vec3 *q, const sup_vec3 *change) {
    const sup_table *table = elastic->table;
    if (elastic->invertible)
        return 1;
    if (elastic->reduced)
        return sup_reduced_safe_step(elastic->reduced, q, change);
    const sup_vec3 *raw = raw_of(elastic, q, 0), *raw_change = raw_of(elastic, change, 1);
    double safe = 1;
#pragma omp parallel for schedule(static) reduction(min : safe) if (elastic->pieces > 1)
    for (size_t block = 0; block < table->blocks; block++) {
        if (substance_of(table, block)->invertible)
            continue;
        sup_mat3_block F, dF;
        deform(table, block, raw, &F);
        table->forward(table, block, raw_change, &dF);
        safe = sup_min(safe, sup_uninverted_step(&F, &dF));
    }
    return safe;
}

void sup_elastic_commit(sup_elastic *elastic, const sup_vec3 *q) {
    if (elastic->strain && elastic->reduced)
        sup_reduced_damp_from(elastic->reduced, q);
    if (!elastic->strain || elastic->reduced)
        return;
    const sup_vec3 *raw = raw_of(elastic, q, 0);
#pragma omp parallel for schedule(static) if (elastic->pieces > 1)
    for (size_t block = 0; block < elastic->table->blocks; block++) {
        sup_mat3_block F;
        deform(elastic->table, block, raw, &F);
        sup_green_strain(&F, &elastic->strain[block]);
    }
}
