// What every integrator must do, in each scheme that it has, against analytic motions.
#include <string.h>

#include "conformance/trial.h"

enum { MOST_SCHEMES = 16 };

// A word of the parameter `scheme`, or the one scheme of an integrator that has no choice.
typedef struct scheme {
    const char *key; // "scheme: WORD", or empty
    const char *name;
    sup_scheme posed;
} scheme;

typedef struct schemes {
    size_t count;
    scheme items[MOST_SCHEMES];
} schemes;

// The schemes whose results are known, by the words of the default integrator.
static const char *const known[] = {[SUP_BACKWARD_EULER] = "backward_euler",
                                    [SUP_BDF2] = "bdf2",
                                    [SUP_NEWMARK] = "newmark",
                                    [SUP_STATIC] = "static"};

static bool is_known(const scheme *s) { return (size_t)s->posed < SUP_COUNT(known); }

// A scheme that the user's other keys rule out is left out.
static void *prepare(sup_audit *audit) {
    schemes *all = SUP_NEW(audit->arena, schemes, 1);
    const sup_param *param = sup_audit_param(audit, "scheme");
    bool chooses = sup_audit_may_set(audit, "scheme") && param->type == SUP_CHOICE;
    char *words = sup_format(audit->arena, "%s", chooses ? param->range : "");
    for (const char *word; all->count < MOST_SCHEMES && (word = strsep(&words, "|"));) {
        const char *key = chooses ? sup_format(audit->arena, "scheme: %s", word) : "";
        const sup_instance *instance =
            sup_audit_instance(audit, sup_format(audit->arena, "{%s}", key), NULL);
        if (instance)
            all->items[all->count++] =
                (scheme){key, chooses ? word : "its scheme",
                         ((const sup_integrator_vtable *)audit->plugin->vtable)
                             ->stepping(instance->self)
                             .scheme};
    }
    audit->trouble = NULL;
    return all->count ? all : NULL;
}

static bool sweeps(const sup_audit *audit) {
    return ((const sup_integrator_vtable *)audit->plugin->vtable)->sweeps;
}

static const char *elements(sup_audit *audit, double cell) {
    return sup_format(audit->arena, "basis: {%s, cell: %g}", sup_default_elements(), cell);
}

// An integrator that works on one basis has that in place of each layout.
static const char *own_layout(sup_audit *audit, const char *layout) {
    const char *basis = ((const sup_integrator_vtable *)audit->plugin->vtable)->basis;
    if (sweeps(audit))
        return elements(audit, 0.5);
    if (!basis)
        return layout;
    const char *keys = sup_default_trial("basis", basis) + 1;
    return sup_format(audit->arena, "basis: {type: %s, %s", basis, keys);
}

// The worst of a figure over the schemes that it applies to, on the first `layouts` bases.
static double over_schemes(sup_audit *audit, bool (*applies)(const scheme *), size_t layouts,
                           double (*figure)(sup_audit *, const scheme *, const char *layout)) {
    const schemes *all = audit->subject;
    const char *basis =
        sweeps(audit) ? "elements" : ((const sup_integrator_vtable *)audit->plugin->vtable)->basis;
    double worst = -1;
    for (const scheme *s = all->items; s < all->items + all->count; s++)
        for (size_t k = 0; k < (basis ? 1 : layouts) && applies(s) && !audit->trouble; k++)
            sup_audit_worst(audit, &worst,
                            figure(audit, s, own_layout(audit, sup_trial_layouts[k])),
                            "in %s on %s", s->name, basis ? basis : sup_trial_layout_names[k]);
    if (audit->trouble)
        audit->trouble = sup_format(audit->arena, "%s, %s", audit->detail, audit->trouble);
    return worst == -1 ? sup_audit_skip(audit, "it has no scheme that this applies to") : worst;
}

static bool is_any(const scheme *s) { return true; }
static bool is_static(const scheme *s) { return s->posed == SUP_STATIC; }
static bool is_dynamic(const scheme *s) { return !is_static(s); }

static const char *keys_of(sup_audit *audit, const scheme *s) {
    return sup_format(audit->arena, "{%s}", s->key);
}

// An implicit scheme is given a body as stiff as concrete, and damping, which must not slow it.
static double fall(sup_audit *audit, const scheme *s, const char *layout) {
    sup_system *system = sup_trial_system(
        audit, sup_format(audit->arena, "{%s%s}", is_known(s) ? "damping: 0.01, " : "", s->key),
        sup_format(audit->arena,
                   "bodies: {a: {geometry: " SUP_TRIAL_BAR ", %s, velocity: [1, 0, 0], material: "
                   "{young: %g, density: 2400}}}\ntime: {step: 0.1}",
                   layout, is_known(s) ? 3.5e9 : 1e5));
    if (!sup_trial_steps(audit, system, 10))
        return NAN;
    // Backward Euler falls n (n + 1) / 2 steps squared; schemes of second order are exact; another
    // may be a step's worth ahead or behind.
    sup_vec3 moved = sup_trial_displacement(system, 0, sup_vec(2, 0.5, 0));
    double drop = !is_known(s)                     ? sup_clamp(moved.y / -9.8, 0.45, 0.55)
                  : s->posed == SUP_BACKWARD_EULER ? 0.55
                                                   : 0.5;
    return sup_vec_distance(moved, sup_vec(1, -9.8 * drop, 0));
}

static double fall_error(sup_audit *audit) {
    return over_schemes(audit, is_dynamic, SUP_TRIAL_LAYOUTS, fall);
}

// With no contraction, an affine bar on a spring is a mass on a spring: omega is 10 a second.
static double spring_error(sup_audit *audit, const scheme *s, const char *layout, int steps) {
    sup_system *system = sup_trial_system(
        audit, keys_of(audit, s),
        sup_format(audit->arena,
                   "bodies: {a: {geometry: " SUP_TRIAL_BAR ", %s, velocity: [0, 1, 0], pins: {all: "
                   "{region: " SUP_TRIAL_BAR ", stiffness: 5e4}}}}\ntime: {step: %.17g}",
                   layout, 0.5 / steps));
    return sup_trial_steps(audit, system, steps)
               ? sup_trial_displacement(system, 0, sup_vec(1, 0, 0)).y -
                     (0.1 * sin(5) - 0.098 * (1 - cos(5)))
               : NAN;
}

// A scheme of unknown order must have at least the first, unless its own substeps leave it within a
// thousandth of the swing already.
static double order(sup_audit *audit, const scheme *s, const char *layout) {
    if (layout != sup_trial_layouts[0]) // it can bend, unless it is very stiff
        layout = sup_format(audit->arena, "%s, material: {young: 1e11}",
                            sweeps(audit) ? elements(audit, 2) : layout);
    double fine = spring_error(audit, s, layout, 400),
           observed = log2(fabs(spring_error(audit, s, layout, 200) / fine));
    if (is_known(s))
        return fabs(observed - (s->posed == SUP_BACKWARD_EULER ? 1 : 2));
    return fabs(fine) < 1.4e-4 ? 0 : sup_worse(1 - observed, 0);
}

static double order_error(sup_audit *audit) { return over_schemes(audit, is_dynamic, 1, order); }

static const char *cantilever(sup_audit *audit, const char *layout, const char *rest) {
    return sup_format(audit->arena,
                      "bodies: {a: {geometry: " SUP_TRIAL_BAR ", %s, material: {type: neo_hookean, "
                      "young: 5e5}, pins: {wall: {region: " SUP_TRIAL_LEFT "}}}}\n%s",
                      layout, rest);
}

// Beside the default integrator at a tight tolerance: in the same scheme, or in short steps.
static double sag(sup_audit *audit, const scheme *s, const char *layout) {
    int finer = is_known(s) ? 1 : 40;
    sup_system *system =
        sup_trial_system(audit, keys_of(audit, s), cantilever(audit, layout, "time: {step: 0.1}"));
    sup_system *reference = sup_trial_system(
        audit, NULL,
        cantilever(audit, layout,
                   sup_format(audit->arena,
                              "time: {step: %g}\nintegrator: {scheme: %s, damping: %.17g, "
                              "tolerance: 1e-9}",
                              0.1 / finer, known[is_known(s) ? s->posed : SUP_NEWMARK],
                              system ? system->model->stepping.damping : 0)));
    if (reference && sweeps(audit))
        sup_linear_lump(&reference->members->linear);
    if (!sup_trial_steps(audit, system, 3) || !sup_trial_steps(audit, reference, 3 * finer))
        return NAN;
    sup_vec3 tip = sup_trial_displacement(reference, 0, sup_vec(2, 0, 0));
    return sup_vec_distance(sup_trial_displacement(system, 0, sup_vec(2, 0, 0)), tip) / 2;
}

static double sag_error(sup_audit *audit) {
    return over_schemes(audit, is_any, SUP_TRIAL_LAYOUTS, sag);
}

// With no contraction, the stress is mu (s - 1/s) at a stretch s; this load gives s = 1/4.
static double squash(sup_audit *audit, const scheme *s, const char *layout) {
    sup_system *system = sup_trial_system(
        audit, keys_of(audit, s),
        sup_format(
            audit->arena,
            "bodies: {a: {geometry: " SUP_TRIAL_BAR ", %s, material: "
            "{type: neo_hookean, young: 2e4, poisson: 0}, pins: {wall: {region: " SUP_TRIAL_LEFT
            "}, guide: {region: " SUP_TRIAL_BAR
            ", axes: [y, z]}}, loads: {push: {region: " SUP_TRIAL_RIGHT
            ", force: [-9375, 0, 0]}}}}\ngravity: [0, 0, 0]",
            own_layout(audit, "basis: {type: fem, order: 1, cell: 2}")));
    return sup_trial_steps(audit, system, 1)
               ? fabs(sup_trial_displacement(system, 0, sup_vec(2, 0.25, 0.25)).x + 1.5)
               : NAN;
}

static double squash_error(sup_audit *audit) {
    double error = over_schemes(audit, is_static, 1, squash);
    audit->detail = NULL;
    return error;
}

static const char *short_cantilever(sup_audit *audit) {
    return cantilever(audit, own_layout(audit, sup_trial_layouts[1]), "time: {step: 0.01}");
}

static double allocations(sup_audit *audit) {
    return sup_trial_allocations(audit, sup_trial_system(audit, "{}", short_cantilever(audit)));
}

static double thread_difference(sup_audit *audit) {
    return sup_trial_threads(audit, "{}", short_cantilever(audit), 2);
}

static const sup_property properties[] = {
    {"a free body falls at g", fall_error, "error in m", 1e-6,
     "commit once a step, after evaluating at the answer, in the scheme that `stepping` names"},
    {"a mass on a spring converges at its order", order_error, "error of the order", 0.1,
     "steps stop short of the minimum, or the scheme is not the one that `stepping` names"},
    {"a cantilever sags as it should", sag_error, "error over length", 1e-3,
     "steps stop short of the minimum: iterate until sup_system_norm of the correction is small"},
    {"a crushing load inverts nothing", squash_error, "error in m", 1e-3,
     "go no further than sup_system_safe_step, and only to a lower potential"},
    {"a step allocates nothing", allocations, "allocations", 0, "allocate in `prepare`"},
    {"it repeats, on any number of threads", thread_difference, "difference", 0,
     "add up in a fixed order, and keep no state outside the instance"},
    {0}};

const sup_suite sup_integrator_suite = {"integrator", prepare, properties};
