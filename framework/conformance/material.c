// What every material must do: at rest, at small strains, and when it is crushed.
#include "conformance/material.h"

#include "matter/principal.h"

static void *prepare(sup_audit *audit) {
    return (void *)sup_specimen_create(audit, audit->given, NULL);
}

static const sup_law *law_of(const sup_audit *audit) {
    return &((const sup_substance *)audit->subject)->law;
}

bool sup_material_is_invertible(const sup_audit *audit) {
    return (audit->plugin->offers & SUP_INVERTIBLE) ||
           ((const sup_substance *)audit->subject)->invertible;
}

// A material with hand-written derivatives reads its fibre itself.
sup_vec3 sup_material_fibre(const sup_audit *audit) {
    const sup_substance *substance = audit->subject;
    const sup_param *param = sup_audit_param(audit, "fibre");
    return !substance->law.isotropic && param && param->type == SUP_VECTOR &&
                   sup_param_given(&substance->material.setup, "fibre")
               ? sup_vec_unit(sup_param_vector(&substance->material.setup, "fibre"))
               : sup_vec(0, 0, 0);
}

sup_mat3 sup_material_axes(const sup_audit *audit) {
    sup_vec3 a = sup_material_fibre(audit);
    if (sup_vec_norm(a) == 0)
        return sup_mat_identity();
    sup_vec3 b =
        sup_vec_unit(sup_vec_cross(fabs(a.z) < 0.5 ? sup_vec(0, 0, 1) : sup_vec(1, 0, 0), a));
    return sup_mat_from_columns(a, b, sup_vec_cross(a, b));
}

static sup_mat3 stress_at(const sup_law *law, sup_mat3 F, double *energy) {
    sup_mat3_block block = sup_block_of(F), P;
    double psi[SUP_BLOCK];
    sup_law_stress(law, &block, psi, &P);
    if (energy)
        *energy = psi[0];
    return sup_block_get(&P, 0);
}

static double rest_stress(sup_audit *audit) {
    const sup_law *law = law_of(audit);
    return sup_mat_norm(stress_at(law, sup_mat_identity(), NULL)) / sup_modulus(law->lame);
}

static double rest_energy(sup_audit *audit) {
    double energy = NAN;
    stress_at(law_of(audit), sup_mat_identity(), &energy);
    return fabs(energy) / sup_modulus(law_of(audit)->lame);
}

// A strain along b alone leaves a fibre at right angles to it as it was, and meets lambda + 2 mu
// along b and lambda along c.
static sup_lame measured_lame(const sup_law *law, sup_vec3 b, sup_vec3 c) {
    const double h = 1e-6;
    sup_mat3 strain = sup_mat_outer(b, b);
    sup_mat3 slope =
        sup_mat_mix(0.5 / h, stress_at(law, sup_mat_mix(1, sup_mat_identity(), h, strain), NULL),
                    -0.5 / h, stress_at(law, sup_mat_mix(1, sup_mat_identity(), -h, strain), NULL));
    double lambda = sup_mat_dot(slope, sup_mat_outer(c, c));
    return (sup_lame){(sup_mat_dot(slope, strain) - lambda) / 2, lambda};
}

static void compare_moduli(sup_audit *audit, const sup_substance *substance, double *worst) {
    bool has_fibre = sup_vec_norm(sup_material_fibre(audit)) > 0;
    sup_mat3 axes = sup_material_axes(audit);
    sup_lame m = measured_lame(&substance->law, sup_mat_column(axes, 1), sup_mat_column(axes, 2));
    double poisson = m.lambda / (2 * (m.lambda + m.mu)), young = 2 * m.mu * (1 + poisson),
           stated = sup_param_number(&substance->material.setup, "poisson");
    sup_audit_worst(audit, worst,
                    sup_worse(fabs(young / substance->young - 1), fabs(poisson - stated)),
                    "%sit shows %.7g Pa and %.7g when given %.7g Pa and %g",
                    has_fibre ? "across the fibre, " : "", young,
                    sup_number_round(poisson + 1, 10) - 1, substance->young, stated);
}

// From two squeezes, since a fluid need not resist a pull.
static void compare_bulk(sup_audit *audit, const sup_substance *substance, double *worst) {
    const double h = 1e-5;
    double pressures[2], stated = sup_bulk_modulus(sup_param_lame(&substance->material.setup));
    for (int k = 0; k < 2; k++)
        pressures[k] =
            -stress_at(&substance->law, sup_mat_diagonal(1 - (k + 1) * h, 1, 1), NULL).e[0][0];
    double bulk = (4 * pressures[0] - pressures[1]) / (2 * h);
    sup_audit_worst(audit, worst, fabs(bulk / stated - 1), "it shows %.7g Pa when given %.7g Pa",
                    bulk, stated);
}

// Other values too, where the user has left them open and the plugin takes them.
static double over_moduli(sup_audit *audit,
                          void (*compare)(sup_audit *, const sup_substance *, double *)) {
    static const char *const others[] = {"{young: 3e5, poisson: 0.1}",
                                         "{young: 2e7, poisson: 0.48}"};
    double worst = -1;
    compare(audit, audit->subject, &worst);
    for (size_t k = 0; k < SUP_COUNT(others) && worst <= 1e-6; k++) {
        const sup_substance *other =
            sup_specimen_create(audit, sup_audit_config(audit, others[k]), NULL);
        if (other)
            compare(audit, other, &worst);
    }
    return worst;
}

static double moduli_error(sup_audit *audit) {
    return ((const sup_substance *)audit->subject)->is_fluid
               ? sup_audit_skip(audit, "it is a fluid")
               : over_moduli(audit, compare_moduli);
}

static bool is_fluid(sup_audit *audit) {
    if (!((const sup_substance *)audit->subject)->is_fluid)
        (void)sup_audit_skip(audit, "it has no `viscosity`, so it is a solid");
    return !audit->skipped;
}

static double bulk_error(sup_audit *audit) {
    return is_fluid(audit) ? over_moduli(audit, compare_bulk) : NAN;
}

static double shear_error(sup_audit *audit) {
    return is_fluid(audit) ? sup_material_shape_error(audit) : NAN;
}

static double viscosity_faults(sup_audit *audit) {
    if (!is_fluid(audit))
        return NAN;
    double viscosity = law_of(audit)->vtable->viscosity(law_of(audit)->self);
    return !(viscosity >= 0 && isfinite(viscosity));
}

static double order_error(sup_audit *audit) {
    const sup_law *law = law_of(audit);
    if (!law->vtable->energy || law->variables != SUP_STRETCHES)
        return sup_audit_skip(audit, "its energy is not written in the stretches");
    // A swap and a rotation of three things give all their orders.
    static const int orders[3][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0}};
    _Alignas(64) double s[3][SUP_MOST_VARIABLES][SUP_BLOCK] = {0};
    for (int p = 0; p < SUP_BLOCK; p++)
        for (int i = 0; i < 3; i++) {
            double stretch = 0.7 + 0.7 * sup_random_uniform(&audit->random);
            for (int k = 0; k < 3; k++)
                s[k][orders[k][i]][p] = stretch;
        }
    sup_energy_block psi[3];
    double worst = 0;
    for (int k = 0; k < 3; k++) {
        law->vtable->energy(law->self, s[k], false, &psi[k]);
        for (int p = 0; p < SUP_BLOCK; p++)
            if (isfinite(psi[0].value[p]))
                worst = sup_worse(worst, fabs(psi[k].value[p] - psi[0].value[p]) /
                                             (sup_modulus(law->lame) + fabs(psi[0].value[p])));
    }
    return worst;
}

// Where the energy is undefined, no step goes.
static double crushing_gain(sup_audit *audit) {
    const sup_law *law = law_of(audit);
    double rest = NAN, energy = NAN, worst = 0;
    stress_at(law, sup_mat_identity(), &rest);
    for (int k = 0; k < 3 * 24; k++) {
        sup_mat3 F = sup_mat_identity();
        int halvings = 1 + k / 3;
        F.e[k % 3][k % 3] = ldexp(1, -halvings);
        sup_mat3 P = stress_at(law, F, &energy);
        if (isfinite(energy) && !isfinite(sup_mat_norm(P)))
            return sup_audit_trouble(audit, "at det F = %.2g it has an energy but no stress",
                                     sup_mat_det(F));
        if (!isnan(energy))
            sup_audit_worst(audit, &worst, (rest - energy) / sup_modulus(law->lame),
                            "at det F = %.2g", sup_mat_det(F));
    }
    return worst;
}

// How many of some flat and inverted states have an energy and, if asked, its derivatives.
static double count_defined(sup_audit *audit, bool derivatives, bool wanted) {
    static const sup_vec3 states[] = {{{1, 1, 0}},  {{1.2, 0.8, -1e-6}}, {{1, 1, -0.5}},
                                      {{1, 1, -1}}, {{1, 0, 0}},         {{0, 0, 0}}};
    double count = 0;
    for (const sup_vec3 *s = states; s < states + SUP_COUNT(states); s++) {
        sup_mat3_block F = sup_block_of(sup_mat_diagonal(s->x, s->y, s->z)), tangent[9];
        double energy = NAN,
               size = sup_mat_norm(stress_at(law_of(audit), sup_block_get(&F, 0), &energy));
        sup_law_tangent(law_of(audit), &F, true, tangent);
        for (int k = 0; k < 9; k++)
            size += sup_mat_norm(sup_block_get(&tangent[k], 0));
        if ((isfinite(energy) && (!derivatives || isfinite(size))) == wanted && count++ == 0)
            audit->detail = sup_format(audit->arena, "as F = diag(%g, %g, %g)", s->x, s->y, s->z);
    }
    return count;
}

static double undefined_inversions(sup_audit *audit) {
    return sup_material_is_invertible(audit)
               ? count_defined(audit, true, false)
               : sup_audit_skip(audit, "it does not offer SUP_INVERTIBLE");
}

static double defined_inversions(sup_audit *audit) {
    return sup_material_is_invertible(audit) ? sup_audit_skip(audit, "it offers SUP_INVERTIBLE")
                                             : count_defined(audit, false, true);
}

// The viscous stress over its first value, after a small strain has been held for `time`.
static double left_after(sup_audit *audit, sup_mat3 strain, double modulus, double time) {
    enum { STEPS = 200 };
    const sup_substance *substance = audit->subject;
    sup_visit visit = {substance, sup_past_create(audit->arena, substance), time / STEPS};
    sup_mat3 F = sup_mat_add(sup_mat_identity(), strain);
    sup_mat3_block block = sup_block_of(F), P;
    double stored[SUP_BLOCK];
    for (int k = 0; k < STEPS; k++) {
        sup_substance_relax(visit, &block, stored, &P);
        sup_past_commit(visit.past);
    }
    return sup_mat_dot(sup_mat_sub(sup_block_get(&P, 0), stress_at(&substance->law, F, NULL)),
                       strain) /
           (modulus * sup_mat_dot(strain, strain));
}

static double relaxation_error(sup_audit *audit) {
    const sup_substance *substance = audit->subject;
    if (!substance->viscous)
        return sup_audit_skip(audit, "it has no viscous branch");
    sup_branch b = substance->branch;
    double bulk = sup_bulk_modulus(b.lame);
    if (!(b.lame.mu > 0 && bulk >= 0 && b.shear_time > 0 && b.bulk_time > 0))
        return sup_audit_trouble(audit,
                                 "its branch has moduli of %g and %g Pa, and times of %g and %g s",
                                 b.lame.mu, bulk, b.shear_time, b.bulk_time);
    double shear = left_after(audit, sup_mat_diagonal(1e-5, -1e-5, 0), 2 * b.lame.mu, b.shear_time),
           pressure =
               bulk > 0 && isfinite(b.bulk_time)
                   ? left_after(audit, sup_mat_diagonal(1e-5, 1e-5, 1e-5), 3 * bulk, b.bulk_time)
                   : exp(-1);
    return sup_worse(fabs(shear * exp(1) - 1), fabs(pressure * exp(1) - 1));
}

static const sup_property properties[] = {
    {"the stress is the energy's derivative", sup_material_stress_error, "error", 1e-6,
     "a sign or a factor in the stress is wrong, or the energy goes through a jet's .value"},
    {"the Hessian is the stress's derivative", sup_material_hessian_error, "error", 1e-6,
     "if the stress is right, a term of the Hessian is wrong or missing"},
    {"hand-written derivatives match the energy", sup_material_hand_error, "error", 1e-8,
     "`stress` or `hessian` is not that of `energy`; leave it NULL to have it derived"},
    {"the projected Hessian is the nearest one", sup_material_projection_error, "error", 1e-6,
     "the Hessian is not symmetric, or not finite"},
    {"there is no stress at rest", rest_stress, "stress over modulus", 1e-10,
     "the energy must be least at F = I; a term in I1 needs one in J to balance it"},
    {"there is no energy at rest", rest_energy, "energy over modulus", 1e-10,
     "subtract it, or it will count as stored energy in history.csv", true},
    {"small strains show young and poisson", moduli_error, "error", 1e-6,
     "scale the energy so that it starts as mu |e|^2 + lambda/2 tr(e)^2"},
    {"a fluid shows its bulk modulus", bulk_error, "error", 1e-6,
     "scale the energy so that under pressure it starts as K/2 (J - 1)^2, with sup_bulk_modulus"},
    {"a fluid bears no shear", shear_error, "error", 1e-9,
     "its particles keep only det F, so the energy must depend on J alone"},
    {"a fluid's viscosity is not negative", viscosity_faults, "faults", 0,
     "return it in Pa s, and 0 for none"},
    {"a rotation changes nothing", sup_material_rotation_error, "error", 1e-9,
     "let the energy see F only through F^T F and det F, or offer SUP_SMALL_STRAIN"},
    {"it is symmetric in the stretches", order_error, "error", 1e-10,
     "treat s1, s2 and s3 alike: they come in any order"},
    {"it has no direction but its fibre's", sup_material_isotropy_error, "error", 1e-9,
     "if that is meant, it cannot be given plasticity", true},
    {"crushing it takes work", crushing_gain, "energy given up over modulus", 0,
     "it would collapse; let the energy grow as det F falls to 0"},
    {"it is defined past inversion", undefined_inversions, "states that are not finite", 0,
     "take no logarithm, root or inverse of J or a stretch, or do not offer SUP_INVERTIBLE"},
    {"it is undefined past inversion", defined_inversions, "states with an energy", 0,
     "steps will stop short of inversion all the same; offer SUP_INVERTIBLE to let them pass",
     true},
    {"a held strain relaxes as exp(-t / time)", relaxation_error, "error", 0.01,
     "give the branch positive moduli and times"},
    {0}};

const sup_suite sup_material_suite = {"material", prepare, properties, sup_material_draw};
