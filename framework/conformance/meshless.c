// What an integrator of meshless particles must do, against analytic motions.
#include "conformance/trial.h"

static bool suits(const sup_plugin *plugin) {
    return ((const sup_integrator_vtable *)plugin->vtable)->is_meshless;
}

// The bar, which weighs 500 kg, with so many particles across it.
static const char *scene_of(sup_audit *audit, int across, const char *keys, const char *rest) {
    return sup_format(audit->arena,
                      "dimensions: 2\nbodies: {a: {geometry: " SUP_TRIAL_BAR
                      ", basis: {type: %s, spacing: %g}, material: {type: hencky, young: 1e6, "
                      "poisson: 0, density: 1000}, %s}}\ntime: {step: 0.01}\n%s",
                      sup_default_for_particles("meshless basis"), 0.5 / across, keys, rest);
}

static const char *thrown(sup_audit *audit) {
    return scene_of(audit, 8,
                    "velocity: [1, 2, 0], spin: {axis: [0, 0, 1], center: [1, 0.25, 0.25], "
                    "degrees_per_second: 180}",
                    "");
}

static void *prepare(sup_audit *audit) {
    return (void *)sup_trial_model(audit, "{}", thrown(audit));
}

static double momentum_error(sup_audit *audit) {
    sup_system *system = sup_trial_system(audit, "{}", thrown(audit));
    return sup_trial_steps(audit, system, 10)
               ? sup_vec_distance(sup_system_vitals(system, 0).momentum,
                                  sup_vec(500, 500 * (2 - 0.98), 0)) /
                     500
               : NAN;
}

// How far the bar's centre of mass goes in 0.06 s from when it hits a wall.
static double advance_of(sup_audit *audit, int across) {
    sup_system *system = sup_trial_system(
        audit, "{}",
        scene_of(audit, across, "velocity: [-0.01, 0, 0]",
                 "gravity: [0, 0, 0]\nobstacles: {wall: {geometry: {type: halfspace, point: [0, 0, "
                 "0], normal: [1, 0, 0]}}}"));
    return sup_trial_steps(audit, system, 6) ? -sup_system_figures(system, 0).shift.x : NAN;
}

// Behind a front that goes at sqrt(1000) m/s, the bar is at rest. The error is of the first order,
// so two spacings give the limit.
static double wave_error(sup_audit *audit) {
    double expected = 0.01 * 0.06 * (1 - 0.06 * sqrt(1000) / 4), coarse = advance_of(audit, 8);
    return fabs((2 * advance_of(audit, 16) - coarse) / expected - 1);
}

static double thread_difference(sup_audit *audit) {
    return sup_trial_threads(audit, "{}", thrown(audit), 2);
}

static const sup_property properties[] = {
    {"a thrown body gains the momentum of its weight", momentum_error, "error in m/s", 1e-10,
     "the substeps that are taken must add up to the step"},
    {"a bar that hits a wall stops at the speed of sound", wave_error, "relative error", 0.03,
     "the sweeps do not converge: take shorter substeps, or more sweeps"},
    {"it repeats, on any number of threads", thread_difference, "difference", 0,
     "keep no state outside the instance"},
    {0}};

const sup_suite sup_meshless_suite = {"integrator", prepare, properties, .suits = suits};
