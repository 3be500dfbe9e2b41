// The local step, and the elastic part of the lagged global matrix.
#include "stencil.h"

#include <string.h>

#include "core/memory.h"
#include "math/decompose.h"

// The matrix only steers the iteration unless N is frozen, and steers badly where N is far from 1.
static const double LEAST_SCALING = 0.7, MOST_SCALING = 3;

// The ends of each tetrahedron's edge along each axis. In a plane, those along z coincide.
typedef struct edges {
    int32_t from[3][SUP_BLOCK], to[3][SUP_BLOCK];
} edges;

// The pairs of a tetrahedron's corners.
enum { PAIRS = 10 };
static const int pairs[PAIRS][2] = {{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2},
                                    {2, 2}, {0, 3}, {1, 3}, {2, 3}, {3, 3}};

struct sup_stencil {
    const sup_subsystem *part;
    const sup_neural_metric *metrics;
    bool freezes;
    double cell;
    size_t entries;
    edges *edges;
    uint32_t (*places)[PAIRS]; // in the pattern, for each tetrahedron
    sup_mat3_block *N, *loads; // the second is scratch: the stress, or N N^T, times the weight
    double *energies, *matrix;
};

static void find_edges(sup_stencil *self, const sup_pattern *pattern, size_t point) {
    const sup_subsystem *part = self->part;
    const int32_t *node = part->node + point * part->width;
    edges *own = &self->edges[point / SUP_BLOCK];
    for (size_t k = 0; k < part->width * (part->width + 1) / 2; k++) {
        int32_t a = node[pairs[k][0]], b = node[pairs[k][1]];
        self->places[point][k] =
            (uint32_t)sup_pattern_find(pattern, (size_t)(a < b ? a : b), (size_t)(a < b ? b : a));
        sup_vec3 edge = sup_vec_sub(part->nodes[b], part->nodes[a]);
        for (int j = 0; j < 3; j++) {
            if (!(fabs(edge.e[j]) > 0.9 * sup_vec_norm(edge)))
                continue;
            own->from[j][point % SUP_BLOCK] = edge.e[j] > 0 ? a : b;
            own->to[j][point % SUP_BLOCK] = edge.e[j] > 0 ? b : a;
            self->cell = fabs(edge.e[j]);
        }
    }
}

sup_stencil *sup_stencil_create(sup_arena *arena, const sup_subsystem *part,
                                const sup_pattern *pattern, const sup_neural_metric *metrics,
                                bool freezes) {
    sup_stencil *self = SUP_NEW(arena, sup_stencil, 1);
    size_t entries = sup_pattern_entries(pattern);
    *self = (sup_stencil){part,
                          metrics,
                          freezes,
                          0,
                          entries,
                          SUP_NEW(arena, edges, part->blocks),
                          sup_alloc(arena, part->blocks * SUP_BLOCK, sizeof *self->places),
                          SUP_NEW(arena, sup_mat3_block, part->blocks),
                          SUP_NEW(arena, sup_mat3_block, part->blocks),
                          SUP_NEW(arena, double, part->blocks),
                          SUP_NEW(arena, double, entries)};
    for (size_t point = 0; point < part->blocks * SUP_BLOCK; point++)
        find_edges(self, pattern, point);
    return self;
}

// The convolution of A.2.
static void differentiate(const sup_stencil *self, size_t block, const sup_vec3 *q,
                          sup_mat3_block *F) {
    const edges *own = &self->edges[block];
    double scale = 1 / self->cell;
    for (int j = 0; j < 3; j++)
        for (int p = 0; p < SUP_BLOCK; p++)
            for (int i = 0; i < 3; i++)
                F->e[3 * i + j][p] =
                    (i == j) + scale * (q[own->to[j][p]].e[i] - q[own->from[j][p]].e[i]);
}

// Its transpose.
static void spread(const sup_stencil *self, size_t block, sup_vec3 *gradient) {
    const edges *own = &self->edges[block];
    double scale = 1 / self->cell;
    for (int p = 0; p < SUP_BLOCK; p++)
        for (int j = 0; j < 3; j++)
            for (int i = 0; i < 3 && own->to[j][p] != own->from[j][p]; i++) {
                double force = scale * self->loads[block].e[3 * i + j][p];
                gradient[own->to[j][p]].e[i] += force;
                gradient[own->from[j][p]].e[i] -= force;
            }
}

// weight A diag(d) B^T; no weights stand for 1.
SUP_VECTORISED static void compose(const sup_mat3_block *A, const sup_vec3_block *d,
                                   const sup_mat3_block *B, const double *weights,
                                   sup_mat3_block *restrict out) {
    for (int i = 0; i < 9; i += 3)
        for (int j = 0; j < 9; j += 3)
            for (int p = 0; p < SUP_BLOCK; p++)
                out->e[i + j / 3][p] =
                    (weights ? weights[p] : 1) * (A->e[i][p] * d->e[0][p] * B->e[j][p] +
                                                  A->e[i + 1][p] * d->e[1][p] * B->e[j + 1][p] +
                                                  A->e[i + 2][p] * d->e[2][p] * B->e[j + 2][p]);
}

SUP_VECTORISED static void multiply(const sup_mat3_block *restrict right,
                                    sup_mat3_block *restrict left) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(left, p, sup_mat_mul(sup_block_get(left, p), sup_block_get(right, p)));
}

// mu/2 |F N - R|^2, from the stretches of F N.
static void frozen_energy(double mu, const sup_vec3_block *stretch, double *energy,
                          sup_vec3_block *stress) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 miss = sup_vec_sub(sup_block_vector(stretch, p), sup_vec(1, 1, 1));
        energy[p] = mu / 2 * sup_vec_dot(miss, miss);
        sup_block_set_vector(stress, p, sup_vec_scale(mu, miss));
    }
}

static void project(sup_stencil *self, size_t block, const sup_vec3 *q) {
    const sup_neural_metric *metric = &self->metrics[self->part->material[block]];
    const double *weights = self->part->weights + block * SUP_BLOCK;
    sup_mat3_block F;
    sup_axes axes;
    sup_vec3_block stress;
    double energy[SUP_BLOCK], sum = 0;
    differentiate(self, block, q, &F);
    if (self->freezes)
        multiply(&self->N[block], &F);
    sup_axes_decompose(&F, &axes);
    if (self->freezes)
        frozen_energy(metric->mu, &axes.stretch, energy, &stress);
    else
        sup_neural_energy(metric, &axes.stretch, energy, &stress);
    compose(&axes.U, &stress, &axes.V, weights, &self->loads[block]);
    if (self->freezes)
        multiply(&self->N[block], &self->loads[block]);
    for (int p = 0; p < SUP_BLOCK; p++)
        sum += weights[p] * energy[p];
    self->energies[block] = sum;
}

double sup_stencil_project(sup_stencil *stencil, const sup_vec3 *q, sup_vec3 *gradient) {
    size_t blocks = stencil->part->blocks;
#pragma omp parallel for schedule(static) if (blocks > 8)
    for (size_t block = 0; block < blocks; block++)
        project(stencil, block, q);
    double energy = 0;
    for (size_t block = 0; block < blocks; block++) {
        energy += stencil->energies[block];
        spread(stencil, block, gradient);
    }
    return energy;
}

static void lag(sup_stencil *self, size_t block) {
    const sup_neural_metric *metric = &self->metrics[self->part->material[block]];
    sup_mat3_block F;
    sup_axes axes;
    sup_vec3_block N;
    differentiate(self, block, self->part->q, &F);
    sup_axes_decompose(&F, &axes);
    sup_neural_scaling(metric, &axes.stretch, &N);
    compose(&axes.V, &N, &axes.V, NULL, &self->N[block]);
    // The gradient of the whole metric is as stiff as the material in uniaxial strain.
    double omega =
        metric->mu * (self->freezes ? 1 : sup_max(metric->bulk + 4.0 / 3, 2)) / pow(self->cell, 2);
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++) {
            double n =
                self->freezes ? N.e[i][p] : sup_clamp(N.e[i][p], LEAST_SCALING, MOST_SCALING);
            N.e[i][p] = omega * n * n;
        }
    compose(&axes.V, &N, &axes.V, self->part->weights + block * SUP_BLOCK, &self->loads[block]);
}

// G N N^T G^T, where a corner's row of G has 1 at the edges that it ends and -1 at those it starts.
static void add_tetrahedron(sup_stencil *self, size_t block, int p) {
    size_t width = self->part->width, point = block * SUP_BLOCK + (size_t)p;
    const int32_t *node = self->part->node + point * width;
    const edges *own = &self->edges[block];
    sup_mat3 weight = sup_block_get(&self->loads[block], p);
    sup_vec3 G[4] = {0}, weighted[4] = {0};
    for (size_t k = 0; k < width; k++) {
        for (int j = 0; j < 3; j++)
            G[k].e[j] = (node[k] == own->to[j][p]) - (node[k] == own->from[j][p]);
        weighted[k] = sup_mat_apply(weight, G[k]);
    }
    for (size_t k = 0; k < width * (width + 1) / 2; k++)
        self->matrix[self->places[point][k]] += sup_vec_dot(G[pairs[k][0]], weighted[pairs[k][1]]);
}

const double *sup_stencil_lag(sup_stencil *stencil) {
    size_t blocks = stencil->part->blocks;
#pragma omp parallel for schedule(static) if (blocks > 8)
    for (size_t block = 0; block < blocks; block++)
        lag(stencil, block);
    memset(stencil->matrix, 0, stencil->entries * sizeof(double));
    for (size_t block = 0; block < blocks; block++)
        for (int p = 0; p < SUP_BLOCK; p++)
            add_tetrahedron(stencil, block, p);
    return stencil->matrix;
}
