// Stress and tangent in the principal axes.
#include "matter/principal.h"

#include "math/decompose.h"
#include "matter/formulas.h"

SUP_VECTORISED static void multiply(const sup_mat3_block *restrict A,
                                    const sup_mat3_block *restrict B, sup_mat3_block *restrict AB) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(AB, p, sup_mat_mul(sup_block_get(A, p), sup_block_get(B, p)));
}

SUP_VECTORISED static void take_logarithms(sup_axes *restrict axes) {
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            axes->strain.e[i][p] = log(axes->stretch.e[i][p]);
}

void sup_axes_find(const sup_mat3_block *F, const sup_mat3_block *G, sup_axes *axes) {
    if (!G) {
        sup_axes_decompose(F, axes);
        axes->W = axes->V;
        return;
    }
    sup_mat3_block elastic;
    multiply(F, G, &elastic);
    sup_axes_decompose(&elastic, axes);
    multiply(G, &axes->V, &axes->W);
    take_logarithms(axes);
}

// Written as a change of G, so that a point that does not flow gathers no round-off.
SUP_VECTORISED static void flow(const sup_axes *restrict axes, const sup_mat3_block *restrict G,
                                const sup_vec3_block *restrict strain,
                                sup_mat3_block *restrict next) {
    sup_vec3_block change;
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            change.e[i][p] = exp(strain->e[i][p] - axes->strain.e[i][p]) - 1;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(
            next, p,
            sup_mat_add(sup_block_get(G, p),
                        sup_mat_compose(sup_block_get(&axes->W, p), sup_block_vector(&change, p),
                                        sup_block_get(&axes->V, p))));
}

void sup_axes_flow(const sup_axes *axes, const sup_mat3_block *G, const sup_vec3_block *strain,
                   sup_mat3_block *next) {
    flow(axes, G, strain, next);
}

SUP_VECTORISED static void stress(const sup_axes *restrict axes,
                                  const sup_energy_block *restrict energy,
                                  sup_mat3_block *restrict P) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(P, p,
                      sup_mat_compose(sup_block_get(&axes->U, p), sup_energy_first(energy, p),
                                      sup_block_get(&axes->W, p)));
}

void sup_principal_stress(const sup_axes *axes, const sup_energy_block *energy, sup_mat3_block *P) {
    stress(axes, energy, P);
}

// A sup_axial_moduli for each point.
typedef struct moduli {
    sup_mat3_block stretching;
    sup_vec3_block shear, twist;
} moduli;

SUP_VECTORISED static void find_moduli(const sup_vec3_block *restrict stretch,
                                       const sup_energy_block *restrict energy, double least,
                                       moduli *restrict out) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&out->stretching, p, sup_energy_second(energy, p));
    for (int k = 0; k < 3; k++) {
        int i = (k + 1) % 3, j = (k + 2) % 3;
        for (int p = 0; p < SUP_BLOCK; p++) {
            double a = stretch->e[i][p], b = stretch->e[j][p];
            out->shear.e[k][p] = sup_max(least, sup_shear_modulus(energy, p, i, j, a, b));
            out->twist.e[k][p] = sup_max(least, sup_twist_modulus(energy, p, i, j, a, b));
        }
    }
}

SUP_VECTORISED static void clamp_eigenvalues(sup_mat3_block *restrict block) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(block, p, sup_mat_nonnegative(sup_block_get(block, p)));
}

SUP_VECTORISED static void spread(const sup_axes *restrict axes, const moduli *restrict m,
                                  sup_mat3_block *restrict tangent) {
    for (size_t k = 0; k < 9; k++) {
        const double(*u)[SUP_BLOCK] = axes->U.e + k / 3 * 3,
              (*w)[SUP_BLOCK] = axes->W.e + k % 3 * 3;
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_mat3 M = sup_mat_outer(sup_vec(u[0][p], u[1][p], u[2][p]),
                                       sup_vec(w[0][p], w[1][p], w[2][p]));
            sup_axial_moduli own = {sup_block_get(&m->stretching, p),
                                    sup_block_vector(&m->shear, p), sup_block_vector(&m->twist, p)};
            sup_block_set(
                &tangent[k], p,
                sup_moduli_respond(own, sup_block_get(&axes->U, p), sup_block_get(&axes->W, p), M));
        }
    }
}

void sup_principal_tangent(const sup_axes *axes, const sup_energy_block *energy, bool project,
                           sup_mat3_block *tangent) {
    moduli m;
    find_moduli(&axes->stretch, energy, project ? 0 : -INFINITY, &m);
    if (project)
        clamp_eigenvalues(&m.stretching);
    spread(axes, &m, tangent);
}

SUP_VECTORISED static void to_strain(const sup_vec3_block *restrict s, bool second,
                                     sup_energy_block *restrict energy) {
    for (int i = 0; i < 3; i++) {
        for (int p = 0; p < SUP_BLOCK; p++)
            energy->first[i][p] *= s->e[i][p];
        for (int j = 0; j < 3 && second; j++)
            for (int p = 0; p < SUP_BLOCK; p++)
                sup_second_to_strain(s->e[i][p], s->e[j][p], i, j, energy, p);
    }
}

void sup_principal_to_strain(const sup_vec3_block *stretch, bool second, sup_energy_block *energy) {
    to_strain(stretch, second, energy);
}

SUP_VECTORISED static void to_stretch(const sup_vec3_block *restrict s, bool second,
                                      sup_energy_block *restrict energy) {
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3 && second; j++)
            for (int p = 0; p < SUP_BLOCK; p++)
                energy->second[i][j][p] =
                    (energy->second[i][j][p] - (i == j) * energy->first[i][p]) /
                    (s->e[i][p] * s->e[j][p]);
        for (int p = 0; p < SUP_BLOCK; p++)
            energy->first[i][p] /= s->e[i][p];
    }
}

void sup_principal_to_stretch(const sup_vec3_block *stretch, bool second,
                              sup_energy_block *energy) {
    to_stretch(stretch, second, energy);
}

SUP_VECTORISED static void hencky(sup_lame m, const sup_vec3_block *restrict strain, bool second,
                                  sup_energy_block *restrict energy) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_hencky_at(m, sup_block_vector(strain, p), energy, p);
    for (int k = 0; k < 9 && second; k++)
        for (int p = 0; p < SUP_BLOCK; p++)
            energy->second[k / 3][k % 3][p] = m.lambda + (k % 4 == 0 ? 2 * m.mu : 0);
}

void sup_principal_hencky(sup_lame lame, const sup_vec3_block *strain, bool second,
                          sup_energy_block *energy) {
    hencky(lame, strain, second, energy);
}
