// The iterate, the line search and the secants of the minimising integrators.
#include "descent.h"

#include <string.h>

#include "math/dense.h"

const char sup_descent_singular[] = "the Hessian could not be factored";
const char sup_descent_stuck[] = "the line search found no lower energy";
const char sup_descent_slow[] = "the solver ran out of iterations (integrator.max_iterations)";

void *sup_descent_create(const sup_setup *setup, size_t size) {
    static const char *const schemes[] = {[SUP_BACKWARD_EULER] = "backward_euler",
                                          [SUP_BDF2] = "bdf2",
                                          [SUP_NEWMARK] = "newmark",
                                          [SUP_STATIC] = "static"};
    sup_descent *descent = sup_alloc(setup->arena, 1, size);
    *descent = (sup_descent){{SUP_BACKWARD_EULER, sup_param_number(setup, "damping")},
                             sup_param_number(setup, "tolerance"),
                             sup_param_integer(setup, "max_iterations")};
    for (sup_scheme scheme = SUP_BACKWARD_EULER; scheme <= SUP_STATIC; scheme++)
        if (strcmp(sup_param_text(setup, "scheme"), schemes[scheme]) == 0)
            descent->stepping.scheme = scheme;
    if (descent->stepping.scheme == SUP_STATIC && descent->stepping.damping > 0)
        return sup_param_fail(
            setup, "damping",
            "the static scheme has no motion to damp; remove 'damping', or use backward_euler");
    return descent;
}

sup_stepping sup_descent_stepping(const void *self) {
    return ((const sup_descent *)self)->stepping;
}

void sup_descent_prepare(void *self, sup_arena *arena, size_t size) {
    sup_descent *descent = self;
    descent->size = size;
    double **vectors[] = {&descent->x, &descent->gradient, &descent->direction, &descent->last_x,
                          &descent->last_gradient};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = SUP_NEW(arena, double, size);
}

bool sup_descent_begin(sup_descent *descent, sup_system *system, double step,
                       sup_step_report *report) {
    descent->report = report;
    sup_system_begin(system, step, descent->x);
    if (descent->coasts)
        sup_system_coast(system, descent->x);
    descent->value = sup_system_evaluate(system, descent->x, descent->gradient);
    if (!isfinite(descent->value)) {
        sup_system_retreat(system, descent->x);
        descent->value = sup_system_evaluate(system, descent->x, descent->gradient);
    }
    report->cause =
        "the energy is not finite: a pin turns material inside out, or a force overflows";
    return isfinite(descent->value);
}

static double allowed_error(const sup_descent *descent, double step) {
    const double round_off = 1e-14;
    return sup_max(descent->tolerance * step, round_off);
}

void sup_descent_aim(sup_descent *descent, sup_system *system) {
    for (size_t k = 0; k < descent->size; k++)
        descent->direction[k] = -descent->gradient[k];
    sup_system_solve(system, descent->direction);
}

bool sup_descent_converged(const sup_descent *descent, sup_system *system, double step) {
    double least = allowed_error(descent, step);
    return sup_system_norm(system, descent->direction) <= least &&
           sup_system_force_error(system, descent->x, descent->direction, least) <=
               100 * descent->tolerance;
}

void sup_descent_spare(const sup_descent *descent, sup_system *system, double step) {
    sup_system_spare(system, allowed_error(descent, step), descent->direction);
}

bool sup_descent_diverged(const sup_descent *descent, sup_system *system, sup_step_report *report) {
    report->cause = "a body moves over 10,000 times its size in a step: a part has no support, or "
                    "a force is huge";
    return sup_system_norm(system, descent->x) > 1e4;
}

static void move(sup_descent *descent, sup_system *system, double fraction) {
    memcpy(descent->x, descent->last_x, descent->size * sizeof(double));
    if (fraction > 0)
        sup_axpy(descent->size, fraction, descent->direction, descent->x);
    descent->value = sup_system_evaluate(system, descent->x, descent->gradient);
}

// Contact that is stiff beside its load is a wall, which backing off only creeps towards, with a
// Hessian that never learns of it. This bisects from the present fraction, which is short of the
// wall, to where the slope is no longer that of the parabola that the direction came from.
static double reach_wall(sup_descent *descent, sup_system *system, double slope, double near,
                         double wall) {
    double lowest = descent->value, at = near;
    for (int trial = 0; trial < 16; trial++) {
        if (at == near && sup_dot(descent->size, descent->gradient, descent->direction) >=
                              0.5 * (1 - near) * slope)
            break;
        at = (near + wall) / 2;
        move(descent, system, at);
        *(descent->value < lowest ? &near : &wall) = at;
        lowest = at == near ? descent->value : lowest;
    }
    if (at != near)
        move(descent, system, near);
    return near;
}

// Armijo's test; or, where round-off hides the decrease, the slope's evidence of it (Hager and
// Zhang 2005).
double sup_descent_search(sup_descent *descent, sup_system *system) {
    size_t n = descent->size;
    double slope = sup_dot(n, descent->gradient, descent->direction);
    if (!(slope < 0 && isfinite(slope)))
        return 0;
    double start = descent->value, noise = sup_system_noise(system),
           fraction = sup_system_safe_step(system, descent->x, descent->direction);
    slope = sup_dot(n, descent->gradient, descent->direction);
    if (!(slope < 0 && fraction > 0))
        return 0;
    memcpy(descent->last_x, descent->x, n * sizeof(double));
    memcpy(descent->last_gradient, descent->gradient, n * sizeof(double));
    double wall = 0;
    for (int trial = 0; trial < 40; trial++) {
        move(descent, system, fraction);
        double rise = descent->value - start,
               new_slope = sup_dot(n, descent->gradient, descent->direction);
        if (fabs(rise) <= noise ? new_slope <= -0.8 * slope : rise <= 1e-4 * fraction * slope)
            return wall > 0 && rise < -noise ? reach_wall(descent, system, slope, fraction, wall)
                                             : fraction;
        descent->report->backtracks++;
        wall = rise > -10 * fraction * slope && sup_system_in_contact(system) ? fraction : 0;
        // Towards the lowest point of the parabola that the values, or else the slopes, describe.
        double lowest = fabs(rise) <= noise ? slope / (slope - new_slope)
                                            : 0.5 / (1 - rise / (fraction * slope));
        fraction *= isfinite(rise) ? sup_clamp(lowest, 0.1, 0.5) : 0.3;
    }
    move(descent, system, 0);
    return 0;
}

sup_secants sup_secants_create(sup_arena *arena, int room, size_t size) {
    size_t pairs = (size_t)room;
    return (sup_secants){room,
                         0,
                         SUP_NEW(arena, double, pairs *size),
                         SUP_NEW(arena, double, pairs *size),
                         SUP_NEW(arena, double, pairs),
                         SUP_NEW(arena, double, pairs)};
}

void sup_secants_add(sup_secants *secants, const sup_descent *descent) {
    const sup_descent *d = descent;
    double curvature = 0;
    for (size_t k = 0; k < d->size; k++)
        curvature += (d->x[k] - d->last_x[k]) * (d->gradient[k] - d->last_gradient[k]);
    if (!(curvature > 0) || secants->room == 0)
        return;
    size_t slot = (size_t)(secants->count++ % secants->room);
    secants->curvature[slot] = curvature;
    for (size_t k = 0; k < d->size; k++) {
        secants->s[slot * d->size + k] = d->x[k] - d->last_x[k];
        secants->y[slot * d->size + k] = d->gradient[k] - d->last_gradient[k];
    }
}

static int oldest(const sup_secants *secants) {
    return secants->count > secants->room ? secants->count - secants->room : 0;
}

void sup_secants_open(sup_secants *secants, sup_descent *descent) {
    size_t n = descent->size;
    for (size_t k = 0; k < n; k++)
        descent->direction[k] = -descent->gradient[k];
    for (int pair = secants->count - 1; pair >= oldest(secants); pair--) {
        size_t slot = (size_t)(pair % secants->room);
        secants->along[slot] =
            sup_dot(n, secants->s + slot * n, descent->direction) / secants->curvature[slot];
        sup_axpy(n, -secants->along[slot], secants->y + slot * n, descent->direction);
    }
}

void sup_secants_close(const sup_secants *secants, sup_descent *descent) {
    size_t n = descent->size;
    for (int pair = oldest(secants); pair < secants->count; pair++) {
        size_t slot = (size_t)(pair % secants->room);
        double back =
            sup_dot(n, secants->y + slot * n, descent->direction) / secants->curvature[slot];
        sup_axpy(n, secants->along[slot] - back, secants->s + slot * n, descent->direction);
    }
}
