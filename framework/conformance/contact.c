// What every contact model must do, against finite differences, statics and Coulomb's law.
#include "conformance/trial.h"
#include "math/dense.h"

// A block's functions are x, y, z and 1.
enum { FUNCTIONS = 4, UNKNOWNS = 3 * FUNCTIONS };
static const double BLOCK_WEIGHT = 2500;

// A stiff block above a floor. Gravity is tilted, which is the same as a slope of tangent 0.2.
static const char *slope(sup_audit *audit, double gap) {
    return sup_format(
        audit->arena,
        "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, basis: affine, "
        "quadrature: {points: 64}, material: {young: 1e8}}}\nobstacles: {floor: {geometry: {type: "
        "halfspace, point: [0, %g, 0], normal: [0, 1, 0]}}}\ngravity: [2, -10, 0]",
        -gap);
}

static void *prepare(sup_audit *audit) {
    return (void *)sup_trial_model(audit, "{}", slope(audit, 1));
}

// The block at rest on the floor, about to take a step. NULL after a failure.
static sup_system *settled(sup_audit *audit) {
    sup_system *system = sup_trial_system(audit, "{}", slope(audit, 1e-4));
    if (!sup_trial_steps(audit, system, 15))
        return NULL;
    sup_touch_begin(system->touch, sup_system_now(system), system->model->step);
    return system;
}

typedef struct pressed {
    double energy;
    sup_vec3 gradient[FUNCTIONS];
} pressed;

static pressed press(const sup_system *system, const sup_vec3 *q, double step,
                     const double *along) {
    sup_vec3 moved[FUNCTIONS];
    for (size_t k = 0; k < UNKNOWNS; k++)
        moved[k / 3].e[k % 3] = q[k / 3].e[k % 3] + step * along[k];
    pressed result = {0};
    result.energy = sup_touch_evaluate(system->touch, (sup_moment){moved}, result.gradient);
    return result;
}

static double force_apart(sup_audit *audit) {
    sup_system *system = sup_trial_system(audit, "{}", slope(audit, 1));
    if (!system)
        return NAN;
    sup_touch_begin(system->touch, sup_system_now(system), system->model->step);
    pressed at = press(system, system->state.q, 0, (double[UNKNOWNS]){0});
    return (fabs(at.energy) + sqrt(sup_dot(UNKNOWNS, at.gradient->e, at.gradient->e))) /
           BLOCK_WEIGHT;
}

// The block pressed 10 micrometres into the floor and slid a little; or settled on it, if the model
// allows no such depth. Few points are then near the edge of contact, where it may have a kink.
static sup_system *touching(sup_audit *audit, sup_vec3 *q) {

    const sup_model *model = sup_trial_model(audit, "{}", slope(audit, 1));
    if (!model)
        return NULL;
    sup_system *system = model->parties.law.is_barrier
                             ? settled(audit)
                             : sup_trial_system(audit, "{}", slope(audit, -1e-5));
    if (system)
        sup_touch_begin(system->touch, sup_system_now(system), system->model->step);
    for (size_t a = 0; system && a < FUNCTIONS; a++)
        q[a] = sup_vec_step(system->state.q[a], 1e-6, sup_random_direction(&audit->random));
    return system;
}

static void hessian_of(const sup_system *system, const sup_vec3 *q, bool project, double *H) {
    const sup_pattern *pattern = &system->members->table->pattern;
    sup_mat3 blocks[FUNCTIONS * FUNCTIONS] = {0};
    sup_touch_linearise(system->touch, (sup_moment){q}, project ? SUP_CAUTIOUS : SUP_TANGENT);
    sup_ties_add(sup_touch_ties(system->touch), 0, blocks);
    for (size_t i = 0; i < UNKNOWNS; i++)
        for (size_t j = i; j < UNKNOWNS; j++)
            H[UNKNOWNS * i + j] = H[UNKNOWNS * j + i] =
                blocks[sup_pattern_find(pattern, i / 3, j / 3)].e[i % 3][j % 3];
}

static double derivative_error(sup_audit *audit, bool of_gradient) {
    const double h = 1e-9;
    sup_vec3 q[FUNCTIONS];
    sup_system *system = touching(audit, q);
    if (!system)
        return NAN;
    double H[UNKNOWNS * UNKNOWNS], error = 0, size = 0;
    hessian_of(system, q, false, H);
    for (size_t k = 0; k < UNKNOWNS; k++) {
        double along[UNKNOWNS] = {0};
        along[k] = 1;
        pressed at = press(system, q, 0, along), ahead = press(system, q, h, along),
                behind = press(system, q, -h, along);
        for (size_t j = 0; j < (of_gradient ? UNKNOWNS : 1); j++) {
            double change = of_gradient
                                ? ahead.gradient[j / 3].e[j % 3] - behind.gradient[j / 3].e[j % 3]
                                : ahead.energy - behind.energy;
            double given = of_gradient ? H[UNKNOWNS * k + j] : at.gradient[k / 3].e[k % 3];
            error += pow(change / (2 * h) - given, 2);
            size += pow(change / (2 * h), 2);
        }
    }
    return size == 0 ? sup_audit_trouble(audit, "a block in the floor feels nothing")
                     : sqrt(error / size);
}

static double gradient_error(sup_audit *audit) { return derivative_error(audit, false); }
static double hessian_error(sup_audit *audit) { return derivative_error(audit, true); }

static double negative_curvature(sup_audit *audit) {
    sup_vec3 q[FUNCTIONS];
    sup_system *system = touching(audit, q);
    double H[UNKNOWNS * UNKNOWNS], values[UNKNOWNS];
    if (system)
        hessian_of(system, q, true, H);
    if (!system || !sup_eigen_symmetric(UNKNOWNS, H, values))
        return NAN;
    return values[0] < 0 ? -values[0] / sup_max(-values[0], values[UNKNOWNS - 1]) : 0;
}

static double sinking(sup_audit *audit) {
    sup_system *system = settled(audit);
    return system ? fabs(sup_touch_distance(system->touch, sup_system_now(system))) : NAN;
}

static double slide_error(sup_audit *audit, double friction) {
    sup_system *system = sup_trial_system(
        audit, sup_format(audit->arena, "{friction: %g}", friction), slope(audit, 1e-4));
    double x[3];
    for (int k = 0; k < 3; k++) {
        if (!sup_trial_steps(audit, system, 15))
            return NAN;
        x[k] = sup_trial_displacement(system, 0, sup_vec(0.5, 0, 0.5)).x;
    }
    friction = sup_param_number(&system->model->contact.setup, "friction");
    // A block that should stick may creep; its speed counts as if gained in half a second.
    return sup_worse(fabs((x[2] - 2 * x[1] + x[0]) / (0.15 * 0.15) - sup_max(2 - 10 * friction, 0)),
                     friction > 0.2 ? fabs(x[2] - x[1]) / 0.15 / 0.5 : 0);
}

static double coulomb_error(sup_audit *audit) {
    static const double frictions[] = {0, 0.1, 0.3};
    if (!sup_audit_may_set(audit, "friction"))
        return slide_error(audit, 0);
    double worst = 0;
    for (size_t k = 0; k < SUP_COUNT(frictions); k++)
        sup_audit_worst(audit, &worst, slide_error(audit, frictions[k]), "at friction %g",
                        frictions[k]);
    return worst;
}

static double allocations(sup_audit *audit) {
    return sup_trial_allocations(audit, sup_trial_system(audit, "{}", slope(audit, 1e-4)));
}

static double thread_difference(sup_audit *audit) {
    return sup_trial_threads(audit, "{}", slope(audit, 1e-4), 3);
}

static const sup_property properties[] = {
    {"a body far from obstacles feels nothing", force_apart, "force and energy over weight", 1e-9,
     "the law's reach is as long as the body"},
    {"the gradient is the energy's", gradient_error, "relative error", 1e-4,
     "the pressure must be minus the energy's derivative by the gap"},
    {"the Hessian is the gradient's", hessian_error, "relative error", 1e-3,
     "the stiffness must be minus the pressure's derivative by the gap"},
    {"the projected Hessian is semi-definite", negative_curvature, "negative share", 1e-9,
     "the stiffness is not finite"},
    {"a block rests on a floor", sinking, "gap or depth over size", 0.01,
     "the force is too weak, or points into the obstacle"},
    {"a block on a slope follows Coulomb's law", coulomb_error, "error in m/s^2", 0.002,
     "the pressure does not settle: it has a jump, or is far too weak"},
    {"a step allocates nothing", allocations, "allocations", 0, "allocate in `create`"},
    {"it repeats, on any number of threads", thread_difference, "difference", 0,
     "add up in a fixed order, and keep no state outside the instance"},
    {0}};

const sup_suite sup_contact_suite = {"contact", prepare, properties};
