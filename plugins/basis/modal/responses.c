// What a body does beyond its linear modes. For two motions u and v, the second-order response w
// solves K w = -d2f / (du dv), with f the elastic force (the modal derivatives of Idelsohn and
// Cardona 1985). A motion is a mode, or a rigid motion of one pin with the static response to it.
#include <stdlib.h>
#include <string.h>

#include "core/threads.h"
#include "math/dense.h"
#include "modal.h"

// Whether and how a pin will move is not known here, so each motion counts as a low mode does.
static const double PIN_AMPLITUDE = 0.5;
// A response below this share of the usual norm is not scaled up in full.
static const double SLIGHT = 0.2;

// The displacement lift(X) (slope (X - center) + offset), which carries a pin. Zero for a mode.
typedef struct carry {
    size_t pin;
    sup_mat3 slope;
    sup_vec3 center, offset;
} carry;

// The load of a field is that of its carry, and in second order that of two motions besides.
typedef struct cause {
    carry carried;
    size_t first, second;
    double amplitude;
} cause;

// Motions are the first of the fields.
typedef struct study {
    const sup_modal *modal;
    size_t motions;
    cause *causes; // of each field
    double *rows;
} study;

static sup_vec3 carried_to(const carry *c, sup_vec3 point) {
    return sup_vec_add(sup_mat_apply(c->slope, sup_vec_sub(point, c->center)), c->offset);
}

static sup_mat3 carried_gradient(const sup_modal *modal, const carry *c, size_t point) {
    size_t pins = modal->basis->body->pin_count;
    if (pins < 2)
        return (sup_mat3){{{0}}};
    sup_field lift = modal->lifts[point * pins + c->pin];
    return sup_mat_mix(lift.value, c->slope, 1,
                       sup_mat_outer(carried_to(c, modal->rule.points[point]), lift.gradient));
}

static sup_mat3 linear_stress(sup_matter matter, sup_mat3 A) {
    return sup_mat_mix(matter.mu, sup_mat_add(A, sup_mat_transpose(A)),
                       matter.lambda * sup_mat_trace(A), sup_mat_identity());
}

// The second derivative at rest, along A and B, of the stable Neo-Hookean stress
// P = mu F + ((lambda + mu) (J - 1) - mu) cof F. Where strains are small and rotations are not, any
// material with the same Lame parameters gives the same.
static sup_mat3 second_stress(sup_matter matter, sup_mat3 A, sup_mat3 B) {
    double a = sup_mat_trace(A), b = sup_mat_trace(B), bulk = matter.lambda + matter.mu;
    sup_mat3 both = sup_mat_add(sup_mat_mul(A, B), sup_mat_mul(B, A));
    double volume = a * b - sup_mat_trace(both) / 2;
    return sup_mat_mix(
        1,
        sup_mat_transpose(sup_mat_mix(-matter.lambda, sup_mat_mix(b, A, a, B), -matter.mu, both)),
        matter.lambda * volume + 2 * bulk * a * b, sup_mat_identity());
}

// Each thread's memory for a patch.
typedef struct bench {
    double *gathered; // [functions][width]: first the motions, then the loads
    double *slopes;   // [points][3][motions][axes]
    double *stresses; // [points][3][fields][axes]
    sup_mat3 *H;      // of each motion, at one point
} bench;

static void find_gradients(const study *s, const sup_rkpm_patch *patch, size_t p, bench b) {
    size_t axes = s->modal->axes;
    for (size_t m = 0; m < s->motions; m++) {
        b.H[m] = carried_gradient(s->modal, &s->causes[m].carried, patch->points[p]);
        for (size_t i = 0; i < axes; i++)
            for (size_t j = 0; j < axes; j++)
                b.H[m].e[i][j] += b.slopes[((3 * p + j) * s->motions + m) * axes + i];
    }
}

static void load_patch(const study *s, const sup_rkpm_patch *patch, size_t start, size_t count,
                       bench b) {
    const sup_modal *modal = s->modal;
    size_t w = patch->width, axes = modal->axes, known = s->motions * axes;
    for (size_t f = 0; f < known; f++)
        for (size_t k = 0; k < w; k++)
            b.gathered[f * w + k] = s->rows[f * modal->nodes + patch->nodes[k]];
    sup_gemm(SUP_A_BT, 3 * patch->point_count, known, w, patch->gradient, w, b.gathered, w, 0,
             b.slopes, known);
    for (size_t p = 0; p < patch->point_count; p++) {
        size_t point = patch->points[p];
        find_gradients(s, patch, p, b);
        for (size_t f = 0; f < count; f++) {
            const cause *c = &s->causes[start + f];
            sup_matter matter = modal->matter[point];
            sup_mat3 P = linear_stress(matter, carried_gradient(modal, &c->carried, point));
            if (s->motions)
                P = sup_mat_add(P, second_stress(matter, b.H[c->first], b.H[c->second]));
            for (size_t i = 0; i < axes; i++)
                for (size_t j = 0; j < 3; j++)
                    b.stresses[((3 * p + j) * count + f) * axes + i] =
                        -modal->rule.weights[point] * P.e[i][j];
        }
    }
    sup_gemm(SUP_AT_B, count * axes, w, 3 * patch->point_count, b.stresses, count * axes,
             patch->gradient, w, 0, b.gathered, w);
}

// Solves for `count` fields from `start`. They are of first order while the study has no motions.
static void respond(const study *s, sup_arena *arena, size_t start, size_t count) {
    const sup_modal *modal = s->modal;
    sup_arena *scratch = sup_arena_create(arena);
    size_t functions = sup_size_max(count, s->motions) * modal->axes;
    double *loads = s->rows + start * modal->size;
    bench *benches = SUP_NEW(scratch, bench, sup_thread_count());
    for (size_t t = 0; t < sup_thread_count(); t++)
        benches[t] = (bench){SUP_NEW(scratch, double, functions * modal->patches.widest),
                             SUP_NEW(scratch, double, functions * 3 * SUP_PATCH),
                             SUP_NEW(scratch, double, functions * 3 * SUP_PATCH),
                             SUP_NEW(scratch, sup_mat3, s->motions)};
#pragma omp parallel for ordered schedule(dynamic)
    for (size_t index = 0; index < modal->patches.count; index++) {
        const sup_rkpm_patch *patch = sup_modal_patch(modal, index);
        bench b = benches[sup_thread_index()];
        load_patch(s, patch, start, count, b);
#pragma omp ordered
        for (size_t f = 0; f < count * modal->axes; f++)
            for (size_t k = 0; k < patch->width; k++)
                loads[f * modal->nodes + patch->nodes[k]] += b.gathered[f * patch->width + k];
    }
    sup_modal_solve(modal, scratch, count, loads);
    sup_arena_destroy(scratch);
}

// A pin's translations and its turns about the material that it carries, each of unit norm.
static void list_carries(const sup_modal *modal, size_t pin, size_t count, cause *causes) {
    const sup_rule *rule = &modal->rule;
    size_t pins = modal->basis->body->pin_count;
    sup_vec3 center = {{0}};
    double total = 1e-300;
    for (size_t p = 0; p < rule->count; p++) {
        double weight = rule->weights[p] * pow(modal->lifts[p * pins + pin].value, 8);
        center = sup_vec_step(center, weight, rule->points[p]);
        total += weight;
    }
    for (size_t r = 0; r < count; r++) {
        carry *c = &causes[r].carried;
        *c = (carry){pin, .center = sup_vec_scale(1 / total, center)};
        if (r < modal->axes) {
            c->offset.e[r] = 1;
        } else {
            size_t i = r - modal->axes, k = (i + 1) % 3;
            c->slope.e[i][k] = -1;
            c->slope.e[k][i] = 1;
        }
        double square = 1e-300;
        for (size_t p = 0; p < rule->count; p++)
            square += rule->weights[p] * modal->matter[p].density *
                      pow(modal->lifts[p * pins + pin].value *
                              sup_vec_norm(carried_to(c, rule->points[p])),
                          2);
        c->slope = sup_mat_scale(1 / sqrt(square), c->slope);
        c->offset = sup_vec_scale(1 / sqrt(square), c->offset);
        causes[r].amplitude = PIN_AMPLITUDE;
    }
}

static int by_amplitude(const void *first, const void *second) {
    const cause *a = first, *b = second;
    if (a->amplitude != b->amplitude)
        return a->amplitude < b->amplitude ? 1 : -1;
    return a->first != b->first ? (a->first > b->first) - (a->first < b->first)
                                : (a->second > b->second) - (a->second < b->second);
}

// The likeliest first. Two turns of one pin move it in second order too.
static void list_pairs(const study *s, cause *pairs) {
    size_t count = 0;
    for (size_t a = 0; a < s->motions; a++)
        for (size_t b = a; b < s->motions; b++) {
            const carry *u = &s->causes[a].carried, *v = &s->causes[b].carried;
            sup_mat3 turn = sup_mat_mix(0.5, sup_mat_mul(u->slope, v->slope), 0.5,
                                        sup_mat_mul(v->slope, u->slope));
            pairs[count++] = (cause){{u->pin, sup_mat_scale(u->pin == v->pin, turn), u->center},
                                     a,
                                     b,
                                     s->causes[a].amplitude * s->causes[b].amplitude};
        }
    qsort(pairs, count, sizeof *pairs, by_amplitude);
}

// A response that is slight beside its kind, as that of modes in two separate limbs, stays slight.
static void scale_fields(const study *s, sup_arena *arena, size_t count) {
    size_t size = s->modal->size;
    const double *weighed = sup_modal_weigh(s->modal, arena, count * s->modal->axes, s->rows);
    double usual = 1 / (s->modal->space->solid->size * sqrt(s->modal->space->solid->volume));
    for (size_t f = 0; f < count; f++) {
        double norm = sqrt(sup_max(sup_dot(size, s->rows + f * size, weighed + f * size), 0));
        double scale =
            s->causes[f].amplitude / sup_max(norm, SLIGHT * (f < s->motions ? 1 : usual));
        for (size_t k = 0; k < size; k++)
            s->rows[f * size + k] *= scale;
    }
}

sup_modal_fields sup_modal_responses(const sup_modal *modal, sup_arena *arena,
                                     sup_modal_fields modes, size_t most_pairs) {
    // A lone pin carries the body rigidly.
    size_t pins = modal->basis->body->pin_count, each = 3 * modal->axes - 3,
           motions = modes.count + (pins > 1 ? pins * each : 0),
           pairs = sup_size_min(motions * (motions + 1) / 2, most_pairs);
    sup_modal_fields fields = {motions + pairs,
                               SUP_NEW(arena, double, (motions + pairs) * modal->size)};
    study s = {modal, 0, SUP_NEW(arena, cause, motions * (motions + 3) / 2), fields.rows};
    memcpy(s.rows, modes.rows, modes.count * modal->size * sizeof *s.rows);
    for (size_t m = 0; m < modes.count; m++)
        s.causes[m].amplitude = modes.amplitudes[m];
    if (pins > 1) {
        for (size_t pin = 0; pin < pins; pin++)
            list_carries(modal, pin, each, s.causes + modes.count + pin * each);
        respond(&s, arena, modes.count, pins * each);
    }
    s.motions = motions;
    list_pairs(&s, s.causes + motions);
    respond(&s, arena, motions, pairs);
    scale_fields(&s, arena, fields.count);
    return fields;
}
