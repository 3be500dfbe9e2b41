// The mass and the stiffness at rest of the functions psi_a, shape functions times the ramp:
//     K_ai,bk = integral of lambda d_i psi_a d_k psi_b + mu d_k psi_a d_i psi_b
//                           + mu delta_ik grad psi_a . grad psi_b
#include "core/threads.h"
#include "math/dense.h"
#include "modal.h"

// The products of derivatives along a pair of axes; the last task is that of the values.
enum { PAIRS = 6, TASKS = 7, SOLVED_AT_ONCE = 96 };
static const size_t first_axis[PAIRS] = {0, 0, 0, 1, 1, 2}, second_axis[PAIRS] = {1, 2, 0, 2, 1, 2};

sup_rkpm_patch *sup_modal_patch(const sup_modal *modal, size_t index) {
    sup_rkpm_patch *patch = sup_rkpm_patch_fill(&modal->patches, index, true);
    size_t n = patch->width;
    for (size_t p = 0; p < patch->point_count; p++) {
        sup_field ramp = modal->ramp[patch->points[p]];
        double *restrict value = patch->value + p * n;
        for (size_t j = 0; j < 3; j++) {
            double *restrict gradient = patch->gradient + (3 * p + j) * n;
            for (size_t k = 0; k < n; k++)
                gradient[k] = ramp.value * gradient[k] + ramp.gradient.e[j] * value[k];
        }
        for (size_t k = 0; k < n; k++)
            value[k] *= ramp.value;
    }
    return patch;
}

static void scale_row(size_t n, double scale, double *row) {
    for (size_t k = 0; k < n; k++)
        row[k] *= scale;
}

static void add_pair(const sup_modal *modal, const sup_rkpm_patch *patch, size_t i, size_t k,
                     double *local) {
    size_t w = patch->width;
    if (i == k)
        sup_syrk(w, patch->point_count, patch->gradient + i * w, 3 * w, 0, local, w);
    else
        sup_gemm(SUP_AT_B, w, w, patch->point_count, patch->gradient + i * w, 3 * w,
                 patch->gradient + k * w, 3 * w, 0, local, w);
    sup_rkpm_scatter(patch, local, i != k, modal->size,
                     modal->factor + (i * modal->size + k) * modal->nodes);
}

// Adds the integrals of modulus d_i psi_a d_k psi_b to K_ai,bk, and if asked sums the mass too.
static void add_products(const sup_modal *modal, const double *modulus, bool with_mass,
                         double *locals) {
    for (size_t index = 0; index < modal->patches.count; index++) {
        sup_rkpm_patch *patch = sup_modal_patch(modal, index);
        size_t w = patch->width;
        for (size_t p = 0; p < patch->point_count; p++) {
            uint32_t point = patch->points[p];
            double weight = modal->rule.weights[point];
            scale_row(3 * w, sqrt(weight * modulus[point]), patch->gradient + 3 * p * w);
            scale_row(w, sqrt(weight * modal->matter[point].density), patch->value + p * w);
        }
#pragma omp parallel for schedule(dynamic)
        for (size_t task = 0; task < TASKS; task++) {
            double *local = locals + sup_thread_index() * w * w;
            if (task < PAIRS && second_axis[task] < modal->axes) {
                add_pair(modal, patch, first_axis[task], second_axis[task], local);
            } else if (task == PAIRS && with_mass) {
                sup_syrk(w, patch->point_count, patch->value, w, 0, local, w);
                sup_rkpm_scatter(patch, local, false, modal->nodes, modal->mass);
            }
        }
    }
}

// From the products weighted by mu to the stiffness where lambda is `ratio` times mu.
static void make_isotropic(const sup_modal *modal, double ratio, const double *stabiliser) {
    size_t n = modal->nodes, size = modal->size;
    double *K = modal->factor;
#pragma omp parallel for schedule(dynamic, 16)
    for (size_t a = 0; a < n; a++)
        for (size_t b = a; b < n; b++) {
            double shared = stabiliser[a * n + b];
            for (size_t i = 0; i < size; i += n)
                shared += K[(i + a) * size + i + b];
            for (size_t i = 0; i < size; i += n) {
                K[(i + a) * size + i + b] = (ratio + 1) * K[(i + a) * size + i + b] + shared;
                for (size_t k = i + n; k < size; k += n) {
                    double ab = K[(i + a) * size + k + b], ba = K[(i + b) * size + k + a];
                    K[(i + a) * size + k + b] = ratio * ab + ba;
                    K[(i + b) * size + k + a] = ratio * ba + ab;
                }
            }
            modal->mass[b * n + a] = modal->mass[a * n + b];
        }
}

// One pass over the points serves a body of one Poisson's ratio. A second adds what lambda it left.
static void integrate(const sup_modal *modal, sup_arena *scratch) {
    size_t count = modal->rule.count, widest = modal->patches.widest;
    double *modulus = SUP_NEW(scratch, double, count), ratio = INFINITY,
           *locals = SUP_NEW(scratch, double, sup_thread_count() * widest * widest),
           *stabiliser = SUP_NEW(scratch, double, modal->nodes * modal->nodes);
    for (size_t p = 0; p < count; p++) {
        modulus[p] = modal->matter[p].mu;
        ratio = sup_min(ratio, modal->matter[p].lambda / modal->matter[p].mu);
    }
    add_products(modal, modulus, true, locals);
    sup_rkpm_stabilise(modal->basis->body, scratch, modal->space, stabiliser);
    make_isotropic(modal, ratio, stabiliser);
    bool is_mixed = false;
    for (size_t p = 0; p < count; p++) {
        modulus[p] = sup_max(modal->matter[p].lambda - ratio * modal->matter[p].mu, 0);
        is_mixed = is_mixed || modulus[p] > 1e-6 * modal->matter[p].mu;
    }
    if (is_mixed)
        add_products(modal, modulus, false, locals);
}

sup_modal sup_modal_assemble(const sup_rkpm_basis *basis, sup_arena *arena,
                             const sup_rkpm_draft *draft) {
    const sup_body *body = basis->body;
    sup_rule rule = draft->rule;
    size_t n = draft->space.count, axes = (size_t)body->solid->dimensions, size = axes * n;
    sup_modal modal = {basis,
                       &draft->space,
                       n,
                       axes,
                       size,
                       rule,
                       SUP_NEW(arena, sup_matter, rule.count),
                       SUP_NEW(arena, sup_field, rule.count),
                       SUP_NEW(arena, sup_field, rule.count * body->pin_count),
                       sup_rkpm_patches_create(arena, &draft->space, rule.count, rule.points),
                       SUP_NEW(arena, double, n *n),
                       SUP_NEW(arena, double, size *size)};
    sup_body_matter(body, rule.count, rule.points, modal.matter);
    sup_body_ramp(body, rule.count, rule.points, modal.ramp, modal.lifts);
    sup_arena *scratch = sup_arena_create(arena);
    integrate(&modal, scratch);
    sup_arena_destroy(scratch);
    return modal;
}

// The shift holds free parts, and lies below the lowest mode of a rod as slender as the body. The
// ridge holds the kernels that are nearly dependent, or that lie within a pin.
bool sup_modal_factor(const sup_modal *modal) {
    const sup_solid *solid = modal->space->solid;
    size_t n = modal->nodes, size = modal->size;
    double *K = modal->factor, softest = INFINITY, trace = 0;
    for (size_t p = 0; p < modal->rule.count; p++)
        softest = sup_min(softest, modal->matter[p].mu / modal->matter[p].density);
    double shift = 0.1 * softest * pow(solid->thickness / (solid->size * solid->size), 2);
    for (size_t row = 0; row < size; row++) {
        sup_axpy(n - row % n, shift, modal->mass + row % n * (n + 1), K + row * (size + 1));
        trace += K[row * (size + 1)];
    }
    for (size_t row = 0; row < size; row++)
        K[row * (size + 1)] += 1e-12 * (K[row * (size + 1)] + 1e-3 * trace / (double)size) + 1e-300;
    return sup_cholesky(size, K);
}

void sup_modal_solve(const sup_modal *modal, sup_arena *arena, size_t count, double *fields) {
    size_t pieces = count / SOLVED_AT_ONCE + 1;
    sup_modal_deflate(modal, arena, modal->axes, true, count, fields);
#pragma omp parallel for schedule(dynamic)
    for (size_t piece = 0; piece < pieces; piece++) {
        size_t first = sup_piece_start(count, pieces, piece),
               rows = sup_piece_start(count, pieces, piece + 1) - first;
        sup_triangular_solve_rows(modal->size, modal->factor, true, rows,
                                  fields + first * modal->size);
        sup_triangular_solve_rows(modal->size, modal->factor, false, rows,
                                  fields + first * modal->size);
    }
    sup_modal_deflate(modal, arena, modal->axes, false, count, fields);
}

double *sup_modal_weigh(const sup_modal *modal, sup_arena *arena, size_t count,
                        const double *functions) {
    size_t n = modal->nodes;
    double *weighed = SUP_NEW(arena, double, count *n);
    sup_gemm(SUP_AB, count, n, n, functions, n, modal->mass, n, 0, weighed, n);
    return weighed;
}
