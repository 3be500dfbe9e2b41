// The material kind: an energy density psi of the deformation gradient F.
// Every material has the keys young, poisson and density, and must show that Young's modulus and
// Poisson's ratio at small strains.
#ifndef SUPPLE_MATERIAL_H
#define SUPPLE_MATERIAL_H

#include "supple/plugin.h"

// Points in a block.
enum { SUP_BLOCK = 32 };

// One matrix for each point of a block, component-major: e[3 row + column][point].
typedef struct sup_mat3_block {
    _Alignas(64) double e[9][SUP_BLOCK];
} sup_mat3_block;

// Called from several threads. Where psi is undefined it is infinite or NaN.
typedef struct sup_material_vtable {
    // psi and the first Piola-Kirchhoff stress P = dpsi/dF.
    void (*stress)(const void *self, const sup_mat3_block *F, double *energy, sup_mat3_block *P);
    // hessian[k] = dP/dF_k for the nine entries k of F, unprojected.
    void (*hessian)(const void *self, const sup_mat3_block *F, sup_mat3_block *hessian);
} sup_material_vtable;

typedef struct sup_lame {
    double mu, lambda;
} sup_lame;

static inline sup_lame sup_lame_from(double young, double poisson) {
    return (sup_lame){young / (2 * (1 + poisson)),
                      young * poisson / ((1 + poisson) * (1 - 2 * poisson))};
}

// A `create` for a material whose only state is its sup_lame.
SUP_API void *sup_lame_create(const sup_setup *setup);

SUP_KERNEL sup_mat3 sup_block_get(const sup_mat3_block *block, int p) {
    return (sup_mat3){{{block->e[0][p], block->e[1][p], block->e[2][p]},
                       {block->e[3][p], block->e[4][p], block->e[5][p]},
                       {block->e[6][p], block->e[7][p], block->e[8][p]}}};
}

SUP_KERNEL void sup_block_set(sup_mat3_block *block, int p, sup_mat3 A) {
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++)
        block->e[k][p] = A.e[k / 3][k % 3];
}

// Defines the vtable `name` from three SUP_KERNEL functions of one point:
//   double energy(state m, sup_mat3 F);
//   sup_mat3 stress(state m, sup_mat3 F);
//   sup_mat3 stress_change(state m, sup_mat3 F, sup_mat3 dF);   the derivative of P along dF
// where `state` is the type of what `create` returns a pointer to.
#define SUP_MATERIAL_VTABLE(name, state, energy, stress, stress_change)                            \
    SUP_VECTORISED static void name##_stress(const void *self, const sup_mat3_block *restrict F,   \
                                             double *restrict psi, sup_mat3_block *restrict P) {   \
        const state m = *(const state *)self;                                                      \
        for (int p = 0; p < SUP_BLOCK; p++) {                                                      \
            psi[p] = energy(m, sup_block_get(F, p));                                               \
            sup_block_set(P, p, stress(m, sup_block_get(F, p)));                                   \
        }                                                                                          \
    }                                                                                              \
    SUP_VECTORISED static void name##_hessian(const void *self, const sup_mat3_block *restrict F,  \
                                              sup_mat3_block *restrict hessian) {                  \
        const state m = *(const state *)self;                                                      \
        for (int k = 0; k < 9; k++) {                                                              \
            sup_mat3 dF = {                                                                        \
                {{k == 0, k == 1, k == 2}, {k == 3, k == 4, k == 5}, {k == 6, k == 7, k == 8}}};   \
            for (int p = 0; p < SUP_BLOCK; p++)                                                    \
                sup_block_set(&hessian[k], p, stress_change(m, sup_block_get(F, p), dF));          \
        }                                                                                          \
    }                                                                                              \
    static const sup_material_vtable name = {name##_stress, name##_hessian}

#endif
