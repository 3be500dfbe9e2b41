// What every contact model must do: its law against finite differences and the contract, and then
// a block that rests, slides and is thrown on it.
#include "conformance/trial.h"

enum { GAPS = 61 };

// A stiff block above a floor. Gravity is tilted, which is the same as a slope of tangent 0.2.
static const char *slope(sup_audit *audit, double gap) {
    return sup_format(
        audit->arena,
        "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, basis: affine, "
        "contact_points: 200, "
        "quadrature: {points: 64}, material: {young: 1e8}}}\nobstacles: {floor: {geometry: {type: "
        "halfspace, point: [0, %g, 0], normal: [0, 1, 0]}}}\ngravity: [2, -10, 0]",
        -gap);
}

static void *prepare(sup_audit *audit) {
    return (void *)sup_trial_model(audit, "{}", slope(audit, 1));
}

static const sup_parties *parties_of(const sup_audit *audit) {
    return &((const sup_model *)audit->subject)->parties;
}

// Whatever the law leaves unset stays NaN.
static sup_pressure press(const sup_audit *audit, double gap) {
    const sup_parties *parties = parties_of(audit);
    sup_pressure found = {NAN, NAN, NAN};
    parties->vtable->press(parties->self, 1, &gap, &found);
    return found;
}

// A barrier's gaps crowd towards both ends of its reach. Another law's go from a millionth to a
// tenth of the block's size below its reach. `room` is the way to the nearer end.
static double gap_at(const sup_audit *audit, int k, double *room) {
    sup_contact_law law = parties_of(audit)->law;
    double t = (k + 0.37) / GAPS,
           depth = law.is_barrier ? law.reach / (1 + pow(10, 3 - 8 * t)) : pow(10, 5 * t - 6);
    *room = law.is_barrier ? sup_min(depth, law.reach - depth) : depth;
    return law.reach - depth;
}

// The worst over the gaps.
static double over_gaps(sup_audit *audit, double (*figure)(const sup_audit *, double, double)) {
    double worst = 0, room = 0;
    for (int k = 0; k < GAPS; k++) {
        double gap = gap_at(audit, k, &room);
        sup_audit_worst(audit, &worst, figure(audit, gap, room), "at a gap of %.3g m", gap);
    }
    return worst;
}

static double relative(double a, double b) {
    return a == b ? 0 : fabs(a - b) / sup_worse(fabs(a), fabs(b));
}

static double law_faults(sup_audit *audit) {
    sup_contact_law law = parties_of(audit)->law;
    return !(law.reach >= 0 && law.reach < 1) + (law.is_barrier && law.reach == 0) +
           (!law.is_barrier && law.repeats);
}

static double unset_at(const sup_audit *audit, double gap, double room) {
    sup_pressure p = press(audit, gap);
    return !isfinite(p.energy) + !isfinite(p.pressure) + !isfinite(p.stiffness);
}

static double pressure_error_at(const sup_audit *audit, double gap, double room) {
    double low = gap - 1e-4 * room, high = gap + 1e-4 * room;
    return relative((press(audit, low).energy - press(audit, high).energy) / (high - low),
                    press(audit, gap).pressure);
}

// Beside pressure over room, so that a pressure that levels off is not judged by its rounding.
static double stiffness_error_at(const sup_audit *audit, double gap, double room) {
    sup_pressure p = press(audit, gap);
    double low = gap - 1e-4 * room, high = gap + 1e-4 * room,
           change = (press(audit, low).pressure - press(audit, high).pressure) / (high - low);
    return change == p.stiffness
               ? 0
               : fabs(change - p.stiffness) /
                     (sup_worse(fabs(change), fabs(p.stiffness)) + 1e-4 * fabs(p.pressure) / room);
}

static double pull_at(const sup_audit *audit, double gap, double room) {
    return sup_worse(-press(audit, gap).pressure, 0);
}

static double softening_at(const sup_audit *audit, double gap, double room) {
    return sup_worse(-press(audit, gap).stiffness, 0);
}

static double unset(sup_audit *audit) { return over_gaps(audit, unset_at); }
static double pressure_error(sup_audit *audit) { return over_gaps(audit, pressure_error_at); }
static double stiffness_error(sup_audit *audit) { return over_gaps(audit, stiffness_error_at); }
static double pull(sup_audit *audit) { return over_gaps(audit, pull_at); }
static double softening(sup_audit *audit) { return over_gaps(audit, softening_at); }

static double batch_error(sup_audit *audit) {
    const sup_parties *parties = parties_of(audit);
    double gaps[GAPS], room = 0, worst = 0;
    sup_pressure all[GAPS];
    for (int k = 0; k < GAPS; k++) {
        gaps[k] = gap_at(audit, k, &room);
        all[k] = (sup_pressure){NAN, NAN, NAN};
    }
    parties->vtable->press(parties->self, GAPS, gaps, all);
    for (int k = 0; k < GAPS; k++) {
        sup_pressure alone = press(audit, gaps[k]);
        worst = sup_worse(worst, relative(all[k].energy, alone.energy) +
                                     relative(all[k].pressure, alone.pressure) +
                                     relative(all[k].stiffness, alone.stiffness));
    }
    return worst;
}

static double jump(sup_audit *audit) {
    sup_contact_law law = parties_of(audit)->law;
    double depth = law.is_barrier ? 0.1 * law.reach : 1e-4;
    sup_pressure edge = press(audit, law.reach - 1e-7 * depth),
                 within = press(audit, law.reach - depth);
    if (within.pressure == 0)
        return fabs(edge.pressure) + fabs(edge.energy);
    return sup_worse(fabs(edge.pressure), fabs(edge.energy) / depth) / fabs(within.pressure);
}

// A logarithm gains as much in each decade of the gap as in the one before.
static double levelling(sup_audit *audit) {
    sup_contact_law law = parties_of(audit)->law;
    if (!law.is_barrier)
        return sup_audit_skip(audit, "it is no barrier");
    double energy[3];
    for (int k = 0; k < 3; k++)
        energy[k] = press(audit, law.reach * pow(1e-4, k + 1)).energy;
    return energy[2] > energy[1] ? (energy[1] - energy[0]) / (energy[2] - energy[1]) : INFINITY;
}

static double sinking(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    sup_system *system = sup_trial_system(audit, "{}", slope(audit, 1e-4));
    return sup_trial_steps(audit, system, 15)
               ? fabs(sup_touch_distance(system->touch, sup_system_now(system)))
               : NAN;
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
    if (sup_audit_is_left_out(audit))
        return NAN;
    static const double frictions[] = {0, 0.1, 0.3};
    if (!sup_audit_may_set(audit, "friction"))
        return slide_error(audit, 0);
    double worst = 0;
    for (size_t k = 0; k < SUP_COUNT(frictions); k++)
        sup_audit_worst(audit, &worst, slide_error(audit, frictions[k]), "at friction %g",
                        frictions[k]);
    return worst;
}

// Not of a step, in which the host's lists grow as contacts do.
static double allocations(sup_audit *audit) {
    size_t before = sup_arena_allocations(audit->arena);
    (void)batch_error(audit);
    return (double)(sup_arena_allocations(audit->arena) - before);
}

static double thread_difference(sup_audit *audit) {
    if (sup_audit_is_left_out(audit))
        return NAN;
    return sup_trial_threads(audit, "{}", slope(audit, 1e-4), 3);
}

static const sup_property properties[] = {
    {"the law is well formed", law_faults, "faults", 0,
     "the reach is in metres, not negative and far below the body's size; a barrier's is above 0, "
     "and only a barrier `repeats`"},
    {"energy, pressure and stiffness are finite", unset, "other values", 0,
     "set all three; a gap is negative inside, so the depth is the reach less the gap"},
    {"gaps in a block get what each gets alone", batch_error, "relative difference", 1e-9,
     "set pressures[k] from gaps[k] alone, for every k below the count"},
    {"the pressure is the energy's slope", pressure_error, "relative error", 1e-4,
     "the pressure must be minus the energy's derivative by the gap"},
    {"the stiffness is the pressure's slope", stiffness_error, "relative error", 1e-4,
     "the stiffness must be minus the pressure's derivative by the gap"},
    {"energy and pressure start from zero", jump, "jump at the reach, relative", 0.01,
     "both must vanish as the gap opens to the reach, or a line search cannot get past it"},
    {"it never pulls", pull, "tension in Pa", 0,
     "a positive pressure parts the surfaces; a negative one glues them, and without friction",
     .optional = true},
    {"it stiffens or holds as the gap closes", softening, "negative stiffness in Pa/m", 0,
     "the host leaves a negative stiffness out of the Hessian, so steps converge slowly",
     .optional = true},
    {"a barrier's energy has no bound", levelling,
     "gain in four decades of the gap over that in the next", 2,
     "it must grow at least as -log(gap), or a hard blow closes the gap and the step stalls"},
    {"a block rests on a floor", sinking, "gap or depth over size", 0.01,
     "the pressure is too weak to carry 2.5 kPa, or it reaches too far"},
    {"a block on a slope follows Coulomb's law", coulomb_error, "error in m/s^2", 0.002,
     "the block still bounces or rocks after 0.15 s, so the pressure is too weak; or slip_speed is "
     "too high"},
    {"`press` allocates nothing", allocations, "allocations", 0, "allocate in `create`"},
    {"it repeats, on any number of threads", thread_difference, "difference", 0,
     "`press` must keep no state, in the instance or outside it"},
    {0}};

const sup_suite sup_contact_suite = {"contact", prepare, properties};
