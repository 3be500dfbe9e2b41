// Skinning eigenmodes in the RKPM space (FreeForm): the lowest eigenvectors of H c = e M c, where
//     H_ij = integral of (lambda + 4 mu) grad psi_i . grad psi_j,  M_ij = integral of rho psi_i
//     psi_j
// and psi_i is a shape function times the pins' ramp.
#include <string.h>

#include "core/threads.h"
#include "math/dense.h"
#include "math/lanczos.h"
#include "math/section.h"
#include "math/small.h"
#include "math/svd.h"
#include "rkpm.h"

// From 1e-4 to 1e-2, the beam sags as it does with ten times the integration points and none.
static const double STABILISER = 1e-3;
// The least ripple locks a sheet in shear. There the stabiliser rises until it outweighs the
// gradients, and the modes become those of curvature, as a plate's are. A coiled strand needs modes
// that follow it, and so gets less.
static const double SHEET_STABILISER = 1e4, STRAND_STABILISER = 1e3;

typedef struct pencil {
    size_t size, pins;
    double *H, *M;  // upper triangles
    double *pull;   // [pins][size]: the products in H of each lift with the functions
    double *vector; // scratch
} pencil;

typedef struct fields {
    sup_matter *matter;
    sup_field *ramp, *lifts;
} fields;

// Leaves rows whose squares sum to the patch's share of M and of H.
SUP_VECTORISED static void weigh_rows(sup_rkpm_patch *patch, const sup_rule *rule, fields at) {
    size_t n = patch->width;
    for (size_t p = 0; p < patch->point_count; p++) {
        uint32_t point = patch->points[p];
        sup_matter matter = at.matter[point];
        sup_field ramp = at.ramp[point];
        double stiff = sqrt(rule->weights[point] * (matter.lambda + 4 * matter.mu)),
               heavy = sqrt(rule->weights[point] * matter.density);
        double *restrict value = patch->value + p * n, *restrict gradient =
                                                           patch->gradient + 3 * p * n;
        for (size_t j = 0; j < 3; j++)
            for (size_t k = 0; k < n; k++)
                gradient[j * n + k] =
                    stiff * (ramp.value * gradient[j * n + k] + ramp.gradient.e[j] * value[k]);
        for (size_t k = 0; k < n; k++)
            value[k] *= heavy * ramp.value;
    }
}

static void add_pulls(const sup_rkpm_patch *patch, const sup_rule *rule, fields at,
                      pencil *problem) {
    for (size_t pin = 0; pin < problem->pins; pin++)
        for (size_t row = 0; row < 3 * patch->point_count; row++) {
            uint32_t point = patch->points[row / 3];
            double lift =
                sqrt(rule->weights[point] * (at.matter[point].lambda + 4 * at.matter[point].mu)) *
                at.lifts[point * problem->pins + pin].gradient.e[row % 3];
            for (size_t k = 0; k < patch->width && lift != 0; k++)
                problem->pull[pin * problem->size + patch->nodes[k]] +=
                    lift * patch->gradient[row * patch->width + k];
        }
}

// Nodes that are near each other have numbers that are, so a row is added in a few runs.
SUP_VECTORISED static void scatter(const sup_rkpm_patch *patch, const double *restrict local,
                                   bool whole, size_t size, double *restrict matrix) {
    size_t w = patch->width;
    for (size_t start = 0, end = 1; start < w; start = end++) {
        while (end < w && patch->nodes[end] == patch->nodes[end - 1] + 1)
            end++;
        for (size_t a = 0; a < (whole ? w : end); a++) {
            size_t shift = patch->nodes[a] * size + patch->nodes[start] - start;
            for (size_t b = a > start && !whole ? a : start; b < end; b++)
                matrix[shift + b] += local[a * w + b];
        }
    }
}

void sup_rkpm_scatter(const sup_rkpm_patch *patch, const double *local, bool whole, size_t stride,
                      double *matrix) {
    scatter(patch, local, whole, stride, matrix);
}

static pencil assemble(const sup_body *body, sup_arena *arena, const sup_rkpm_space *space,
                       const sup_rule *rule) {
    size_t n = space->count, pins = body->pin_count;
    pencil problem = {n,
                      pins,
                      SUP_NEW(arena, double, n *n),
                      SUP_NEW(arena, double, n *n),
                      SUP_NEW(arena, double, pins *n),
                      SUP_NEW(arena, double, n)};
    sup_arena *scratch = sup_arena_create(arena);
    fields at = {SUP_NEW(scratch, sup_matter, rule->count),
                 SUP_NEW(scratch, sup_field, rule->count),
                 SUP_NEW(scratch, sup_field, rule->count * pins)};
    sup_body_matter(body, rule->count, rule->points, at.matter);
    sup_body_ramp(body, rule->count, rule->points, at.ramp, at.lifts);
    sup_rkpm_patches patches = sup_rkpm_patches_create(scratch, space, rule->count, rule->points);
    size_t room = 2 * patches.widest * patches.widest;
    double *locals = SUP_NEW(scratch, double, sup_thread_count() * room);
    sup_small small = sup_small_choose();
#pragma omp parallel for ordered schedule(dynamic)
    for (size_t index = 0; index < patches.count; index++) {
        sup_rkpm_patch *patch = sup_rkpm_patch_fill(&patches, index, true);
        size_t w = patch->width;
        double *H = locals + sup_thread_index() * room, *M = H + w * w;
        weigh_rows(patch, rule, at);
        sup_small_syrk(small, w, 3 * patch->point_count, patch->gradient, H);
        sup_small_syrk(small, w, patch->point_count, patch->value, M);
#pragma omp ordered
        {
            scatter(patch, H, false, n, problem.H);
            scatter(patch, M, false, n, problem.M);
            add_pulls(patch, rule, at, &problem);
        }
    }
    sup_arena_destroy(scratch);
    return problem;
}

static double strength_at(const sup_rkpm_space *space, const sup_rkpm_patch *patch, uint32_t node) {
    double slenderness = sup_slenderness(space->solid);
    if (slenderness <= 1)
        return STABILISER;
    const sup_rkpm_node *own = &space->nodes[node];
    sup_mat3 spread = {{{0}}};
    for (size_t k = 0; k < patch->width; k++) {
        sup_vec3 offset = sup_vec_sub(space->nodes[patch->nodes[k]].position, own->position);
        if (sup_vec_norm(offset) < own->support)
            spread = sup_mat_add(spread, sup_mat_outer(offset, offset));
    }
    sup_vec3 sigma = sup_mat_svd(spread).sigma;
    return sup_min(STABILISER * pow(slenderness, 20),
                   sigma.y < 0.25 * sigma.x ? STRAND_STABILISER : SHEET_STABILISER);
}

// Coefficients that alternate from node to node make ripples whose energy the integration points
// misjudge, and rippled weights make a body far too stiff. So H gains the squared gap between each
// coefficient and the function's value at its node, which is zero for linear functions.
void sup_rkpm_stabilise(const sup_body *body, sup_arena *arena, const sup_rkpm_space *space,
                        double *H) {
    sup_arena *scratch = sup_arena_create(arena);
    size_t n = space->count;
    sup_vec3 *positions = SUP_NEW(scratch, sup_vec3, n);
    sup_matter *matter = SUP_NEW(scratch, sup_matter, n);
    for (size_t k = 0; k < n; k++)
        positions[k] = space->nodes[k].position;
    sup_body_matter(body, n, positions, matter);
    sup_rkpm_patches patches = sup_rkpm_patches_create(scratch, space, n, positions);
    double *local = SUP_NEW(scratch, double, patches.widest *patches.widest);
    sup_small small = sup_small_choose();
    for (size_t index = 0; index < patches.count; index++) {
        sup_rkpm_patch *patch = sup_rkpm_patch_fill(&patches, index, false);
        for (size_t p = 0; p < patch->point_count; p++) {
            uint32_t node = patch->points[p];
            double scale =
                sqrt(strength_at(space, patch, node) * (matter[node].lambda + 4 * matter[node].mu) *
                     body->solid->volume / (double)n) /
                space->nodes[node].radius;
            for (size_t k = 0; k < patch->width; k++)
                patch->value[p * patch->width + k] =
                    scale * (patch->value[p * patch->width + k] - (patch->nodes[k] == node));
        }
        sup_small_syrk(small, patch->width, patch->point_count, patch->value, local);
        scatter(patch, local, false, n, H);
    }
    sup_arena_destroy(scratch);
}

// The constant on a free part is a known eigenvector. Taking its mass away hides it from ARPACK,
// which could miss copies of a repeated eigenvalue.
static void deflate(pencil *problem, const sup_rkpm_space *space, size_t part, double *constant) {
    size_t n = problem->size;
    for (size_t k = 0; k < n; k++)
        constant[k] = space->nodes[k].part == part;
    sup_symv(n, problem->M, constant, problem->vector);
    double mass = sup_dot(n, constant, problem->vector);
    for (size_t a = 0; a < n && mass > 0; a++)
        if (space->nodes[a].part == part)
            sup_axpy(n - a, -problem->vector[a] / mass, problem->vector + a,
                     problem->M + a * n + a);
}

// Overlapping Gaussians are nearly dependent, so M is nearly singular and cannot be factored. With
// U^T U = H + shift M + ridge, the wanted modes are the largest of U^-T M U^-1 instead, and the
// nearly null directions its smallest.
static bool factor_shifted(pencil *problem, double shift) {
    size_t n = problem->size;
    double trace = 0;
    sup_axpy(n * n, shift, problem->M, problem->H);
    for (size_t a = 0; a < n; a++)
        trace += problem->H[a * n + a];
    for (size_t a = 0; a < n; a++)
        problem->H[a * n + a] +=
            1e-10 * (problem->H[a * n + a] + 1e-3 * trace / (double)n) + 1e-300;
    return sup_cholesky(n, problem->H);
}

static void apply(void *data, const double *x, double *y) {
    const pencil *problem = data;
    memcpy(problem->vector, x, problem->size * sizeof *x);
    sup_triangular_solve(problem->size, problem->H, false, problem->vector);
    sup_symv(problem->size, problem->M, problem->vector, y);
    sup_triangular_solve(problem->size, problem->H, true, y);
}

static bool is_zero(size_t n, const double *matrix) {
    bool zero = true;
    for (size_t a = 0; a < n; a++)
        zero = zero && matrix[a * n + a] == 0;
    return zero;
}

bool sup_rkpm_modes(const sup_setup *setup, sup_arena *arena, const sup_rkpm_space *space,
                    const sup_rule *rule, const bool *is_free, size_t modes, double *coefficients) {
    const sup_solid *solid = space->solid;
    pencil problem = assemble(setup->body, arena, space, rule);
    size_t n = space->count, columns = modes + problem.pins;
    if (is_zero(n, problem.M))
        return true; // the pins hold the whole body
    sup_rkpm_stabilise(setup->body, arena, space, problem.H);
    double *vectors = SUP_NEW(arena, double, (modes + 1) * n),
           *values = SUP_NEW(arena, double, modes);
    if (!factor_shifted(&problem, 1 / (solid->size * solid->size)))
        return sup_fail(
            setup->context, SUP_FAILED,
            "the RKPM stiffness matrix could not be factored; try another number of nodes");
    for (size_t part = 0; part < solid->part_count; part++)
        if (is_free[part])
            deflate(&problem, space, part, vectors);
    if (modes > 0 && (modes >= n || !sup_eigen_largest(arena, (sup_operator){n, apply, &problem},
                                                       modes, values, vectors)))
        return sup_fail(setup->context, SUP_FAILED,
                        "the RKPM eigenmodes did not converge; use fewer modes or more nodes");
    for (size_t m = 0; m < modes; m++) {
        sup_triangular_solve(n, problem.H, false, vectors + m * n);
        for (size_t k = 0; k < n; k++)
            coefficients[k * columns + m] =
                values[m] > 1e-12 * values[0] ? vectors[m * n + k] * sqrt(solid->volume / values[m])
                                              : 0;
    }
    // The correction that makes a lift smoothest.
    for (size_t pin = 0; pin < problem.pins; pin++) {
        sup_cholesky_solve(n, problem.H, problem.pull + pin * n);
        for (size_t k = 0; k < n; k++)
            coefficients[k * columns + modes + pin] = -problem.pull[pin * n + k];
    }
    return true;
}
