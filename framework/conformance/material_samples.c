// What a material must do at every deformation, tried on seeded samples of each awkward sort.
#include "conformance/material.h"
#include "math/dense.h"
#include "matter/principal.h"

typedef enum family { NEAR_REST, RANDOM, REPEATED, INVERTED, FAMILIES } family;
static const char *const places[] = {[NEAR_REST] = "near rest",
                                     [RANDOM] = "at a random F",
                                     [REPEATED] = "at repeated stretches",
                                     [INVERTED] = "past inversion"};

static sup_vec3 stretches(sup_random *random, family sort, int p) {
    static const double gaps[] = {0, 1e-7, 1e-5, 1e-3};
    double gap = gaps[p / 2 % 4];
    sup_vec3 s = sup_random_point(random, (sup_box){{{0.6, 0.6, 0.6}}, {{1.6, 1.6, 1.6}}});
    if (sort == NEAR_REST)
        return sup_vec_step(sup_vec(1, 1, 1), 10 * gap, sup_random_direction(random));
    if (sort == REPEATED)
        return sup_vec(s.x, s.x + gap, p < SUP_BLOCK / 2 ? s.z : s.x - gap);
    // An energy of the stretches has no derivative where two of them cancel.
    return sup_vec(s.x, s.y, sort == INVERTED ? -s.z / 4 : s.z);
}

// Every other one is diagonal.
static sup_mat3_block deformations(sup_random *random, family sort) {
    sup_mat3_block F;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 U = p % 2 ? sup_random_rotation(random) : sup_mat_identity();
        sup_mat3 V = p % 2 ? sup_random_rotation(random) : sup_mat_identity();
        sup_block_set(&F, p, sup_mat_compose(U, stretches(random, sort, p), V));
    }
    return F;
}

typedef struct response {
    sup_mat3_block F, P;
    double energy[SUP_BLOCK];
} response;

// What the plugin leaves unset is NaN.
static response respond(const sup_law *law, const sup_mat3_block *F) {
    response r = {*F, sup_block_of(sup_mat_scale(NAN, sup_mat_identity()))};
    for (int p = 0; p < SUP_BLOCK; p++)
        r.energy[p] = NAN;
    sup_law_stress(law, &r.F, r.energy, &r.P);
    return r;
}

static void find_tangent(const sup_law *law, const response *at, bool project,
                         sup_mat3_block *tangent) {
    for (int k = 0; k < 9; k++)
        tangent[k] = sup_block_of(sup_mat_scale(NAN, sup_mat_identity()));
    sup_law_tangent(law, &at->F, project, tangent);
}

static double relative(const sup_law *law, sup_mat3 A, sup_mat3 B) {
    return sup_mat_norm(sup_mat_sub(A, B)) / (sup_modulus(law->lame) + sup_mat_norm(A));
}

// Raises errors[point], which starts at 0.
typedef void comparison(sup_audit *audit, const sup_law *law, const response *at, double *errors);

// A material may be undefined at large strains, but not near rest.
static double over_samples(sup_audit *audit, comparison *compare) {
    const sup_law *law = &((const sup_substance *)audit->subject)->law;
    double worst = -1;
    family end = sup_material_is_invertible(audit) ? FAMILIES : INVERTED;
    for (int round = 0; round < 3; round++)
        for (family sort = NEAR_REST; sort < end; sort++) {
            sup_mat3_block F = deformations(&audit->random, sort);
            response at = respond(law, &F);
            double errors[SUP_BLOCK] = {0};
            compare(audit, law, &at, errors);
            for (int p = 0; p < SUP_BLOCK; p++)
                if (isfinite(at.energy[p]))
                    sup_audit_worst(audit, &worst, errors[p], "%s", places[sort]);
                else if (sort == NEAR_REST)
                    return sup_audit_trouble(audit, "the energy is not finite near rest");
        }
    return worst;
}

// Central differences and one-sided ones, all of second order, over five points. At a kink in the
// second derivative, only one of them may be right.
enum { POINTS = 5, STENCILS = 3 };
static const double STEP = 2e-6;
static const double stencils[STENCILS][POINTS] = {
    {0, -0.5, 0, 0.5, 0}, {0, 0, -1.5, 2, -0.5}, {0.5, -2, 1.5, 0, 0}};

static void respond_along(const sup_law *law, const response *at, int k, response *line) {
    for (int i = 0; i < POINTS; i++) {
        sup_mat3_block F = at->F;
        for (int p = 0; p < SUP_BLOCK; p++)
            F.e[k][p] += (i - 2) * STEP;
        line[i] = respond(law, &F);
    }
}

static void compare_stress(sup_audit *audit, const sup_law *law, const response *at,
                           double *errors) {
    response line[POINTS];
    for (int k = 0; k < 9; k++) {
        respond_along(law, at, k, line);
        for (int p = 0; p < SUP_BLOCK; p++) {
            double least = NAN,
                   scale = sup_modulus(law->lame) + sup_mat_norm(sup_block_get(&at->P, p));
            for (int s = 0; s < STENCILS; s++) {
                double slope = 0;
                for (int i = 0; i < POINTS; i++)
                    slope += stencils[s][i] / STEP * line[i].energy[p];
                least = fmin(least, fabs(slope - at->P.e[k][p]) / scale);
            }
            errors[p] = sup_worse(errors[p], least);
        }
    }
}

static void compare_hessian(sup_audit *audit, const sup_law *law, const response *at,
                            double *errors) {
    response line[POINTS];
    sup_mat3_block tangent[9];
    find_tangent(law, at, false, tangent);
    for (int k = 0; k < 9; k++) {
        respond_along(law, at, k, line);
        for (int p = 0; p < SUP_BLOCK; p++) {
            double least = NAN;
            for (int s = 0; s < STENCILS; s++) {
                sup_mat3 slope = {0};
                for (int i = 0; i < POINTS; i++)
                    slope =
                        sup_mat_mix(1, slope, stencils[s][i] / STEP, sup_block_get(&line[i].P, p));
                least = fmin(least, relative(law, sup_block_get(&tangent[k], p), slope));
            }
            errors[p] = sup_worse(errors[p], least);
        }
    }
}

static void compare_derived(sup_audit *audit, const sup_law *law, const response *at,
                            double *errors) {
    sup_law derived = *law;
    derived.agent = NULL;
    derived.vtable =
        &(sup_material_vtable){.variables = law->vtable->variables, .energy = law->vtable->energy};
    response other = respond(&derived, &at->F);
    sup_mat3_block own[9], wanted[9];
    find_tangent(law, at, false, own);
    find_tangent(&derived, at, false, wanted);
    for (int p = 0; p < SUP_BLOCK; p++) {
        errors[p] = sup_worse(fabs(at->energy[p] - other.energy[p]) /
                                  (sup_modulus(law->lame) + fabs(at->energy[p])),
                              relative(law, sup_block_get(&at->P, p), sup_block_get(&other.P, p)));
        // At rest, round-off picks the side of a kink.
        for (int k = 0; k < 9 && fabs(sup_mat_det(sup_block_get(&at->F, p)) - 1) > 1e-12; k++)
            errors[p] = sup_worse(
                errors[p], relative(law, sup_block_get(&own[k], p), sup_block_get(&wanted[k], p)));
    }
}

static void compare_projection(sup_audit *audit, const sup_law *law, const response *at,
                               double *errors) {
    sup_mat3_block plain[9], projected[9];
    find_tangent(law, at, false, plain);
    find_tangent(law, at, true, projected);
    for (int p = 0; p < SUP_BLOCK; p++) {
        double vectors[81], values[9];
        for (int k = 0; k < 81; k++)
            vectors[k] = plain[k / 9].e[k % 9][p];
        if (!sup_eigen_symmetric(9, vectors, values))
            errors[p] = NAN;
        for (int k = 0; k < 81 && !isnan(errors[p]); k++) {
            double miss = projected[k / 9].e[k % 9][p];
            for (int m = 0; m < 9; m++)
                miss -= sup_max(values[m], 0) * vectors[9 * m + k / 9] * vectors[9 * m + k % 9];
            errors[p] =
                sup_worse(errors[p], fabs(miss) / (sup_modulus(law->lame) + values[8] - values[0]));
        }
    }
}

// At A F B, the energy must be the same, and the stress A P B.
static void compare_turned(const sup_law *law, const response *at, sup_mat3 A, sup_mat3 B,
                           double *errors) {
    sup_mat3_block F;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&F, p, sup_mat_mul(sup_mat_mul(A, sup_block_get(&at->F, p)), B));
    response turned = respond(law, &F);
    for (int p = 0; p < SUP_BLOCK; p++)
        errors[p] = sup_worse(
            fabs(turned.energy[p] - at->energy[p]) / (sup_modulus(law->lame) + fabs(at->energy[p])),
            relative(law, sup_mat_mul(sup_mat_mul(A, sup_block_get(&at->P, p)), B),
                     sup_block_get(&turned.P, p)));
}

static void compare_rotated(sup_audit *audit, const sup_law *law, const response *at,
                            double *errors) {
    compare_turned(law, at, sup_random_rotation(&audit->random), sup_mat_identity(), errors);
}

static void compare_cut_askew(sup_audit *audit, const sup_law *law, const response *at,
                              double *errors) {
    sup_vec3 fibre = sup_material_fibre(audit);
    sup_mat3 R =
        sup_vec_norm(fibre) > 0
            ? sup_mat_rotation(sup_vec_scale(6 * sup_random_uniform(&audit->random), fibre))
            : sup_random_rotation(&audit->random);
    compare_turned(law, at, sup_mat_transpose(R), R, errors);
}

static void compare_sheared(sup_audit *audit, const sup_law *law, const response *at,
                            double *errors) {
    sup_mat3_block F;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&F, p, sup_mat_diagonal(sup_mat_det(sup_block_get(&at->F, p)), 1, 1));
    response bare = respond(law, &F);
    for (int p = 0; p < SUP_BLOCK; p++)
        errors[p] =
            fabs(bare.energy[p] - at->energy[p]) / (sup_modulus(law->lame) + fabs(at->energy[p]));
}

double sup_material_shape_error(sup_audit *audit) { return over_samples(audit, compare_sheared); }
double sup_material_stress_error(sup_audit *audit) { return over_samples(audit, compare_stress); }
double sup_material_hessian_error(sup_audit *audit) { return over_samples(audit, compare_hessian); }

double sup_material_hand_error(sup_audit *audit) {
    const sup_material_vtable *vtable = audit->plugin->vtable;
    if (!vtable->stress && !vtable->hessian)
        return sup_audit_skip(audit, "Supple derives them all");
    if (!vtable->energy || !vtable->variables)
        return sup_audit_skip(audit, "it has no energy in jets; differences alone test them");
    return over_samples(audit, compare_derived);
}

double sup_material_projection_error(sup_audit *audit) {
    return over_samples(audit, compare_projection);
}

double sup_material_rotation_error(sup_audit *audit) {
    return audit->plugin->offers & SUP_SMALL_STRAIN
               ? sup_audit_skip(audit, "it is meant for small rotations only")
               : over_samples(audit, compare_rotated);
}

double sup_material_isotropy_error(sup_audit *audit) {
    return over_samples(audit, compare_cut_askew);
}
