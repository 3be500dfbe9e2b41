// What a basis of particles must do: fill its body, and move as the body would.
#include <float.h>

#include "conformance/trial.h"
#include "math/neighbours.h"

#define SOFT "material: {young: 1e5, poisson: 0.3}"

// The bar spins about its centre, with this kinetic energy.
static const double ENERGY = 250 * 4.25 / 12 * SUP_PI * SUP_PI;
static const char SPINNING[] =
    "bodies: {a: {geometry: " SUP_TRIAL_BAR ", " SOFT ", spin: {axis: [0, 0, 1], center: [1, 0.25, "
    "0.25], degrees_per_second: 180}}}\ngravity: [0, 0, 0]\ntime: {step: 0.01}";
static const char THROWN[] =
    "bodies: {a: {geometry: " SUP_TRIAL_BAR ", " SOFT ", velocity: [1, 2, 3], spin: {axis: [0, 0, "
    "1], degrees_per_second: 180}}}\ngravity: [0, 0, 0]\ntime: {step: 0.01}";

// A rod with one end in a wall, and the other pulled and twisted.
static const char PINNED[] =
    "bodies: {a: {geometry: {type: cylinder, axis: [1, 0, 0], center: [1, 0, 0], radius: 0.3, "
    "height: 2}, " SOFT
    ", pins: {wall: {region: {type: box, min: [-1, -1, -1], max: [0.5, 1, 1]}}, "
    "grip: {region: {type: box, min: [1.5, -1, -1], max: [3, 1, 1]}, velocity: [0.1, 0, 0], spin: "
    "{axis: [1, 0, 0], center: [2, 0, 0], degrees_per_second: 90}}}}}\ntime: {step: 0.01}";

static bool suits(const sup_plugin *plugin) {
    return ((const sup_basis_vtable *)plugin->vtable)->transfer != NULL;
}

static void *prepare(sup_audit *audit) { return (void *)sup_trial_model(audit, "{}", PINNED); }

static sup_transfer transfer_of(const sup_audit *audit) {
    return sup_object_transfer(((const sup_model *)audit->subject)->objects);
}

static double round_off(const sup_audit *audit) {
    return transfer_of(audit).is_single ? FLT_EPSILON : DBL_EPSILON;
}

static bool is_share(double x) { return x >= 0 && x <= 1; }

static double transfer_faults(sup_audit *audit) {
    sup_transfer t = transfer_of(audit);
    return !(t.cell > 0 && t.cell < 2) + !is_share(t.affine) + !is_share(t.rigid) +
           !is_share(t.flip) + !(t.drag >= 0 && isfinite(t.drag)) + !(t.courant > 0);
}

// The rod's solid, and its particles. NULL after a failure.
static const sup_solid *fill_rod(sup_audit *audit, sup_rule *rule) {
    const sup_model *model = sup_trial_model(audit, "{}", PINNED);
    if (!model ||
        !sup_basis_open(model, model->objects, model->objects->bases, &(sup_build_time){0})) {
        sup_audit_failure(audit);
        return NULL;
    }
    const sup_held_basis *basis = model->objects->bases;
    *rule = sup_basis_functions(basis)->rule(basis->instance.self);
    if (rule->count == 0)
        sup_audit_trouble(audit, "there are no particles");
    return rule->count ? model->objects->solid : NULL;
}

static double strays(sup_audit *audit) {
    sup_rule rule;
    const sup_solid *solid = fill_rod(audit, &rule);
    if (!solid)
        return NAN;
    bool *inside = SUP_NEW(audit->arena, bool, rule.count);
    sup_solid_contains(solid, rule.count, rule.points, inside);
    double count = 0;
    for (size_t p = 0; p < rule.count; p++)
        count += !inside[p] || !(rule.weights[p] > 0 && isfinite(rule.weights[p]));
    return count;
}

static double moment_error(sup_audit *audit) {
    sup_rule rule;
    if (!fill_rod(audit, &rule))
        return NAN;
    double volume = 0, expected = 2 * SUP_PI * 0.3 * 0.3;
    sup_vec3 moment = {0};
    for (size_t p = 0; p < rule.count; p++) {
        volume += rule.weights[p];
        moment = sup_vec_step(moment, rule.weights[p], rule.points[p]);
    }
    return sup_worse(fabs(volume / expected - 1),
                     sup_vec_distance(sup_vec_scale(1 / volume, moment), sup_vec(1, 0, 0)) / 2);
}

static double widest_hole(sup_audit *audit) {
    sup_rule rule;
    const sup_solid *solid = fill_rod(audit, &rule);
    if (!solid)
        return NAN;
    sup_tree tree = sup_tree_create(audit->arena, rule.count, rule.points);
    double widest = 0, distance = 0;
    for (size_t p = 0; p < solid->count; p += 1 + solid->count / 2000) {
        sup_tree_nearest(&tree, solid->points[p], 1, &(uint32_t){0}, &distance);
        widest = sup_worse(widest, distance);
    }
    return widest / transfer_of(audit).cell;
}

static double pin_error(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    sup_system *system = sup_trial_system(audit, "{}", PINNED);
    if (!sup_trial_steps(audit, system, 10))
        return NAN;
    if (!(sup_trial_displacement(system, 0, sup_vec(1, 0, 0)).y < 0))
        return sup_audit_trouble(audit, "the material between the pins does not sag");
    sup_subject rod = sup_system_subject(system, 0);
    sup_mat3 turn = sup_mat_rotation(sup_vec(SUP_PI / 20, 0, 0));
    double worst = 0;
    for (size_t p = 0; p < rod.table->point_count; p++) {
        sup_vec3 X = rod.table->rule.points[p],
                 gripped = sup_vec_add(sup_mat_apply(turn, X), sup_vec(0.01, 0, 0));
        if (fabs(X.x - 1) > 0.5)
            worst =
                sup_worse(worst, sup_vec_distance(sup_vec_add(X, rod.q[p]), X.x < 1 ? X : gripped));
    }
    return worst / round_off(audit);
}

static double drift(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    sup_system *system = sup_trial_system(audit, "{}", THROWN);
    if (!system)
        return NAN;
    sup_vec3 expected =
        sup_vec_scale(exp(-0.1 * transfer_of(audit).drag), sup_system_vitals(system, 0).momentum);
    return sup_trial_steps(audit, system, 10)
               ? sup_vec_distance(sup_system_vitals(system, 0).momentum, expected) /
                     sup_vec_norm(expected) / round_off(audit)
               : NAN;
}

static double spin_error(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    sup_system *system = sup_trial_system(audit, "{}", SPINNING);
    return sup_trial_steps(audit, system, 10)
               ? fabs((sup_system_vitals(system, 0).kinetic + system->state.stored) / ENERGY - 1)
               : NAN;
}

static double thread_difference(sup_audit *audit) {
    return sup_audit_is_left_out(audit) ? NAN : sup_trial_threads(audit, "{}", PINNED, 2);
}

static const sup_property properties[] = {
    {"the transfer is well formed", transfer_faults, "faults", 0,
     "the cell is in metres and below the body's size; affine, rigid and flip are from 0 to 1; "
     "drag is not negative; courant is above 0"},
    {"particles lie in the body", strays, "particles outside or of no volume", 0,
     "keep the points that sup_solid_contains accepts, and give each a positive weight"},
    {"they have the body's volume and centre", moment_error, "relative error", 0.02,
     "a weight is the volume in m^3 that its particle stands for"},
    {"they leave no hole", widest_hole, "cells from material to the nearest particle", 1.5,
     "particles farther apart than this share no knot, so the body falls to pieces"},
    {"pinned particles follow their pins", pin_error, "offset over round-off", 1000,
     "`rule` must give the same points, in the same order, at every call"},
    {"a free body keeps its momentum", drift, "error over round-off", 1000,
     "`transfer` must give the same values at every call"},
    {"a spinning body keeps its energy", spin_error, "relative error", 0.03,
     "a transfer that is neither affine nor flip damps rotation, and drag slows it", true},
    {"it repeats, on any number of threads", thread_difference, "difference", 0,
     "take randomness from the setup's seed alone, and list the particles in a fixed order"},
    {0}};

const sup_suite sup_particles_suite = {"basis", prepare, properties, .suits = suits};
