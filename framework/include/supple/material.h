// The material kind: an energy density psi of the deformation gradient F.
// Every material has the keys young, poisson and density, and must show that Young's modulus and
// Poisson's ratio at small strains. A plugin writes one function and one of the SUP_ENERGY macros.
#ifndef SUPPLE_MATERIAL_H
#define SUPPLE_MATERIAL_H

#include "supple/block.h"
#include "supple/jet.h"
#include "supple/plugin.h"

typedef struct sup_lame {
    double mu, lambda;
} sup_lame;

static inline sup_lame sup_lame_from(double young, double poisson) {
    return (sup_lame){young / (2 * (1 + poisson)),
                      young * poisson / ((1 + poisson) * (1 - 2 * poisson))};
}
SUP_KERNEL double sup_bulk_modulus(sup_lame m) { return m.lambda + 2 * m.mu / 3; }

// From the keys young and poisson.
SUP_API sup_lame sup_param_lame(const sup_setup *setup);
// A `create` for a material whose only state is its sup_lame.
SUP_API void *sup_lame_create(const sup_setup *setup);

// With C = F^T F. At rest they are 3, 3 and 1.
typedef struct sup_invariants {
    sup_jet I1, I2, J; // tr C; tr cof C; det F
} sup_invariants;

// The singular values of F, in any order. One is negative where F is inverted.
typedef struct sup_stretches {
    sup_jet s1, s2, s3;
} sup_stretches;

// With the unit direction a of a fibre at rest. At rest they are 1.
typedef struct sup_fibre {
    sup_jet I4, I5; // a . C a, the fibre's squared stretch; a . C^2 a
} sup_fibre;

// A material with a fibre lists this among its parameters, and the host reads it.
#define SUP_FIBRE_PARAM                                                                            \
    { "fibre", SUP_VECTOR, "[1, 0, 0]", NULL, NULL, "the direction of the fibres at rest" }

// What an energy is a function of: the fields of the structs above, in their order.
typedef enum sup_variables {
    SUP_INVARIANTS,
    SUP_STRETCHES,
    SUP_FIBRE // the invariants, and then the fibre's
} sup_variables;

enum { SUP_MOST_VARIABLES = 5 };

// An energy and its derivatives by its variables, for each point of a block.
typedef struct sup_energy_block {
    _Alignas(64) double value[SUP_BLOCK];
    double first[SUP_MOST_VARIABLES][SUP_BLOCK];
    double second[SUP_MOST_VARIABLES][SUP_MOST_VARIABLES][SUP_BLOCK];
} sup_energy_block;

// A Hencky spring in series with a dashpot, whose stress adds to the energy's. Held at a strain,
// its shear stress and its pressure decay as exp(-t / time).
typedef struct sup_branch {
    sup_lame lame;
    double shear_time, bulk_time;
} sup_branch;

// Called from several threads. Where psi is undefined it is infinite or NaN.
// The host derives whichever of `stress` and `hessian` is NULL from `variables` and `energy`.
typedef struct sup_material_vtable {
    // psi and the first Piola-Kirchhoff stress P = dpsi/dF.
    void (*stress)(const void *self, const sup_mat3_block *F, double *energy, sup_mat3_block *P);
    // hessian[k] = dP/dF_k for the nine entries k of F, unprojected.
    void (*hessian)(const void *self, const sup_mat3_block *F, sup_mat3_block *hessian);
    sup_variables (*variables)(const void *self);
    // x is [variable][point]. Second derivatives are set only when asked for.
    void (*energy)(const void *self, const double (*x)[SUP_BLOCK], bool second,
                   sup_energy_block *energy);
    // Optional: makes the material viscoelastic. The host keeps the dashpot's history.
    sup_branch (*branch)(const void *self);
    // Optional, in Pa s: makes it a fluid, whose energy depends on det F alone. It has the bulk
    // modulus of its young and poisson, and only particles can carry it.
    double (*viscosity)(const void *self);
} sup_material_vtable;

// Each defines the vtable `name` from one SUP_KERNEL function, where `state` is the type of what
// `create` returns a pointer to. Further arguments set other fields, as `.branch = branch`.
//   sup_jet energy(state m, sup_invariants I);
//   sup_jet energy(state m, sup_stretches s);              the same for every order of them
//   sup_jet energy(state m, sup_invariants I, sup_fibre f);
#define SUP_ENERGY_OF_INVARIANTS(name, state, ...)                                                 \
    SUP_DERIVE(name, state, SUP_INVARIANTS, 3, (m, SUP_SEED3(sup_invariants)), __VA_ARGS__, )
#define SUP_ENERGY_OF_STRETCHES(name, state, ...)                                                  \
    SUP_DERIVE(name, state, SUP_STRETCHES, 3, (m, SUP_SEED3(sup_stretches)), __VA_ARGS__, )
#define SUP_ENERGY_OF_FIBRE(name, state, ...)                                                      \
    SUP_DERIVE(name, state, SUP_FIBRE, 5,                                                          \
               (m, SUP_SEED3(sup_invariants), (sup_fibre){SUP_SEED(3), SUP_SEED(4)}),              \
               __VA_ARGS__, )

// Defines the vtable `name` from hand-written derivatives, in three SUP_KERNEL functions:
//   double energy(state m, sup_mat3 F);
//   sup_mat3 stress(state m, sup_mat3 F);
//   sup_mat3 stress_change(state m, sup_mat3 F, sup_mat3 dF);   the derivative of P along dF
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
            sup_mat3 dF = sup_mat_unit(k);                                                         \
            for (int p = 0; p < SUP_BLOCK; p++)                                                    \
                sup_block_set(&hessian[k], p, stress_change(m, sup_block_get(F, p), dF));          \
        }                                                                                          \
    }                                                                                              \
    static const sup_material_vtable name = {.stress = name##_stress, .hessian = name##_hessian}

// How the SUP_ENERGY macros work: the energy is evaluated once for each variable i, or pair i, j.
// The loops are unrolled, so the compiler computes what the evaluations share only once.
#define SUP_SEED(k) ((sup_jet){x[k][p], i == (k), j == (k), 0})
#define SUP_SEED3(type) ((type){SUP_SEED(0), SUP_SEED(1), SUP_SEED(2)})
#define SUP_DERIVE_PAIR(name, state, arguments, function)                                          \
    SUP_KERNEL void name##_pair(state m, const double(*x)[SUP_BLOCK], int p, int i, int j,         \
                                bool second, sup_energy_block *out) {                              \
        sup_jet psi = function arguments;                                                          \
        out->value[p] = psi.value;                                                                 \
        out->first[i][p] = psi.a;                                                                  \
        if (second)                                                                                \
            out->second[i][j][p] = out->second[j][i][p] = psi.ab;                                  \
    }
#define SUP_DERIVE(name, state, which, count, arguments, function, ...)                            \
    SUP_DERIVE_PAIR(name, state, arguments, function)                                              \
    SUP_VECTORISED static void name##_energy(const void *self,                                     \
                                             const double(*restrict x)[SUP_BLOCK], bool second,    \
                                             sup_energy_block *restrict out) {                     \
        const state m = *(const state *)self;                                                      \
        if (second)                                                                                \
            for (int p = 0; p < SUP_BLOCK; p++) {                                                  \
                _Pragma("GCC unroll 25") for (int k = 0; k < (count) * (count); k++) {             \
                    if (k % (count) <= k / (count))                                                \
                        name##_pair(m, x, p, k / (count), k % (count), true, out);                 \
                }                                                                                  \
            }                                                                                      \
        else                                                                                       \
            for (int p = 0; p < SUP_BLOCK; p++) {                                                  \
                _Pragma("GCC unroll 5") for (int k = 0; k < (count); k++) {                        \
                    name##_pair(m, x, p, k, k, false, out);                                        \
                }                                                                                  \
            }                                                                                      \
    }                                                                                              \
    static sup_variables name##_variables(const void *self) { return (void)self, which; }          \
    static const sup_material_vtable name = {                                                      \
        .variables = name##_variables, .energy = name##_energy, __VA_ARGS__}

#endif
