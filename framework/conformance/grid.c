// What a contact model for particles must do: a block rests on a floor, slides down a slope and
// hangs from a ceiling, or does not, as the model's `cling` says.
#include "conformance/trial.h"
#include "supple/contact.h"

static const double CELL = 0.05, LEG = 0.15; // m; and the seconds between two looks at the block

// A flat block on a floor, in plane strain. Gravity is tilted, which is the same as a slope.
static const char *slope(sup_audit *audit, double along, double up) {
    return sup_format(
        audit->arena,
        "dimensions: 2\nbodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, "
        "basis: {type: mpm, cell: %g}, material: {young: 1e6, poisson: 0}}}\nobstacles: {floor: "
        "{geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}}\ngravity: [%g, %g, "
        "0]\nintegrator: {type: explicit, damping: 0.003}\ntime: {step: %g}",
        CELL, along, up, LEG);
}

static bool suits(const sup_plugin *plugin) {
    return ((const sup_contact_vtable *)plugin->vtable)->press == NULL;
}

static void *prepare(sup_audit *audit) {
    return (void *)sup_trial_model(audit, "{}", slope(audit, 0, -10));
}

static sup_contact_law law_of(const sup_audit *audit) {
    const sup_instance *contact = &((const sup_model *)audit->subject)->contact;
    return ((const sup_contact_vtable *)contact->plugin->vtable)->law(contact->self);
}

static double law_faults(sup_audit *audit) {
    sup_contact_law law = law_of(audit);
    return !(law.cling >= SUP_STICKY && law.cling <= SUP_SEPARATING) + (law.reach != 0) +
           law.is_barrier + law.ignores_self + law.repeats;
}

// The block's, over its second leg. NaN after a failure.
static sup_vec3 acceleration(sup_audit *audit, sup_system *system) {
    sup_vitals ends[2];
    for (int k = 0; k < 2; k++) {
        if (!sup_trial_steps(audit, system, 1))
            return sup_vec(NAN, NAN, NAN);
        ends[k] = sup_system_vitals(system, 0);
    }
    return sup_vec_scale(1 / (LEG * ends->mass), sup_vec_sub(ends[1].momentum, ends[0].momentum));
}

static double sinking(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    sup_system *system = sup_trial_system(audit, "{}", slope(audit, 0, -10));
    return sup_trial_steps(audit, system, 2)
               ? fabs(sup_trial_displacement(system, 0, sup_vec(0.5, 0, 0.5)).y) / CELL
               : NAN;
}

static double slide_error(sup_audit *audit, const char *keys) {
    sup_system *system = sup_trial_system(audit, keys, slope(audit, 2, -10));
    if (!system)
        return NAN;
    double friction = law_of(audit).cling == SUP_STICKY
                          ? INFINITY
                          : sup_param_number(&system->model->contact.setup, "friction");
    return fabs(acceleration(audit, system).x - sup_max(2 - 10 * friction, 0));
}

static double coulomb_error(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    static const double frictions[] = {0, 0.1, 0.3};
    if (!sup_audit_may_set(audit, "friction") || law_of(audit).cling == SUP_STICKY)
        return slide_error(audit, "{}");
    double worst = 0;
    for (size_t k = 0; k < SUP_COUNT(frictions); k++)
        sup_audit_worst(
            audit, &worst,
            slide_error(audit, sup_format(audit->arena, "{friction: %g}", frictions[k])),
            "at friction %g", frictions[k]);
    return worst;
}

static double parting_error(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    return fabs(acceleration(audit, sup_trial_system(audit, "{}", slope(audit, 0, 10))).y -
                (law_of(audit).cling == SUP_SEPARATING ? 10 : 0));
}

static double thread_difference(sup_audit *audit) {
    return sup_audit_is_left_out(audit) ? NAN
                                        : sup_trial_threads(audit, "{}", slope(audit, 2, -10), 1);
}

static const char STEADY[] = "`law` must give the same `cling` at every call";

static const sup_property properties[] = {
    {"the law is well formed", law_faults, "faults", 0,
     "without `press`, set `cling` to one of its three values, and leave the rest of the law 0"},
    {"a block rests on a floor", sinking, "depth in cells", 0.05, STEADY},
    {"a block on a slope follows Coulomb's law", coulomb_error, "error in m/s^2", 0.02, STEADY},
    {"a block leaves a ceiling if it separates", parting_error, "error in m/s^2", 0.02, STEADY},
    {"it repeats, on any number of threads", thread_difference, "difference", 0, STEADY},
    {0}};

const sup_suite sup_grid_suite = {"contact", prepare, properties, .suits = suits};
