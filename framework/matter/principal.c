// Stress and tangent in the principal axes.
#include "matter/principal.h"

#include "math/decompose.h"
#include "math/svd.h"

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

// In the axes, the tangent falls apart: a 3 x 3 block for the stretches, and for the plane across
// each axis one modulus for shear and one for twist.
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
            // Where two stretches meet, the quotient takes its limit. At the switch, either is
            // right to about ten digits.
            double quotient = (energy->first[i][p] - energy->first[j][p]) / (a - b),
                   limit = (energy->second[i][i][p] + energy->second[j][j][p]) / 2 -
                           energy->second[i][j][p];
            out->shear.e[k][p] =
                sup_max(least, fabs(a - b) > 1e-6 * (fabs(a) + fabs(b)) ? quotient : limit);
            // The axes jump where two stretches cancel.
            out->twist.e[k][p] =
                sup_max(least, (energy->first[i][p] + energy->first[j][p]) / sup_max(a + b, 1e-8));
        }
    }
}

// Shifted to be positive, a symmetric matrix has its eigenvectors for singular vectors.
SUP_VECTORISED static void clamp_eigenvalues(sup_mat3_block *restrict block) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 A = sup_block_get(block, p);
        double shift = 2 * sqrt(sup_mat_dot(A, A));
        sup_svd svd = sup_mat_svd(sup_mat_mix(1, A, shift, sup_mat_identity()));
        sup_vec3 lack = sup_vec(sup_max(shift - svd.sigma.x, 0), sup_max(shift - svd.sigma.y, 0),
                                sup_max(shift - svd.sigma.z, 0));
        sup_block_set(block, p, sup_mat_add(A, sup_mat_compose(svd.V, lack, svd.V)));
    }
}

SUP_KERNEL double across(double shear, double twist, double own, double mirrored) {
    return (shear * (own + mirrored) + twist * (own - mirrored)) / 2;
}

// The change of stress for the change M of F, both in the axes.
SUP_KERNEL sup_mat3 respond(const moduli *m, int p, sup_mat3 M) {
    sup_vec3 s = sup_block_vector(&m->shear, p), t = sup_block_vector(&m->twist, p);
    sup_vec3 d =
        sup_mat_apply(sup_block_get(&m->stretching, p), sup_vec(M.e[0][0], M.e[1][1], M.e[2][2]));
    return (sup_mat3){
        {{d.x, across(s.z, t.z, M.e[0][1], M.e[1][0]), across(s.y, t.y, M.e[0][2], M.e[2][0])},
         {across(s.z, t.z, M.e[1][0], M.e[0][1]), d.y, across(s.x, t.x, M.e[1][2], M.e[2][1])},
         {across(s.y, t.y, M.e[2][0], M.e[0][2]), across(s.x, t.x, M.e[2][1], M.e[1][2]), d.z}}};
}

SUP_VECTORISED static void spread(const sup_axes *restrict axes, const moduli *restrict m,
                                  sup_mat3_block *restrict tangent) {
    for (size_t k = 0; k < 9; k++) {
        const double(*u)[SUP_BLOCK] = axes->U.e + k / 3 * 3,
              (*w)[SUP_BLOCK] = axes->W.e + k % 3 * 3;
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_mat3 M = sup_mat_outer(sup_vec(u[0][p], u[1][p], u[2][p]),
                                       sup_vec(w[0][p], w[1][p], w[2][p]));
            sup_block_set(&tangent[k], p,
                          sup_mat_mul(sup_mat_mul(sup_block_get(&axes->U, p), respond(m, p, M)),
                                      sup_mat_transpose(sup_block_get(&axes->W, p))));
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
                energy->second[i][j][p] = energy->second[i][j][p] * s->e[i][p] * s->e[j][p] +
                                          (i == j) * energy->first[i][p];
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
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(strain, p),
                 tau = sup_vec_step(sup_vec_scale(2 * m.mu, e), m.lambda * (e.x + e.y + e.z),
                                    sup_vec(1, 1, 1));
        energy->value[p] = sup_vec_dot(tau, e) / 2;
        energy->first[0][p] = tau.x;
        energy->first[1][p] = tau.y;
        energy->first[2][p] = tau.z;
    }
    for (int k = 0; k < 9 && second; k++)
        for (int p = 0; p < SUP_BLOCK; p++)
            energy->second[k / 3][k % 3][p] = m.lambda + (k % 4 == 0 ? 2 * m.mu : 0);
}

void sup_principal_hencky(sup_lame lame, const sup_vec3_block *strain, bool second,
                          sup_energy_block *energy) {
    hencky(lame, strain, second, energy);
}
