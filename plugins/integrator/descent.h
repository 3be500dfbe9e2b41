// What the minimising integrators share: their parameters, the iterate, the line search and L-BFGS.
#ifndef SUP_INTEGRATOR_DESCENT_H
#define SUP_INTEGRATOR_DESCENT_H

#include "damping.h"
#include "supple/integrator.h"

#define SUP_SCHEME_PARAM(schemes)                                                                  \
    {                                                                                              \
        "scheme", SUP_CHOICE, "backward_euler", schemes, NULL,                                     \
            "how time is discretised; newmark is the trapezoidal rule"                             \
    }
#define SUP_STOPPING_PARAMS(iterations)                                                            \
    {                                                                                              \
        "tolerance", SUP_NUMBER,                                                                   \
        "1e-5",      "(0, 1]",                                                                     \
        "1/s",       "the error in velocity that a step may leave, over the body's size"},         \
    {                                                                                              \
        "max_iterations", SUP_INTEGER, iterations, "[1, inf)", NULL,                               \
            "after this many, the step is tried again as two shorter ones"                         \
    }
#define SUP_DESCENT_PARAMS(iterations)                                                             \
    SUP_SCHEME_PARAM("backward_euler|bdf2|newmark|static"), SUP_DAMPING_PARAM,                     \
        SUP_STOPPING_PARAMS(iterations)

// An integrator's instance starts with this.
typedef struct sup_descent {
    sup_stepping stepping;
    double tolerance;
    int max_iterations;
    bool coasts; // its steps may end unsolved, so they start from sup_system_coast
    size_t size;
    sup_step_report *report; // of the present step
    double value;
    double *x, *gradient, *direction;
    double *last_x, *last_gradient; // before the last line search
} sup_descent;

// Returns a zeroed instance of `size` bytes with its descent filled in, or NULL after a failure.
void *sup_descent_create(const sup_setup *setup, size_t size);
sup_stepping sup_descent_stepping(const void *self);
void sup_descent_prepare(void *self, sup_arena *arena, size_t size);

// Poses the step and evaluates a first guess. False, with a cause, if no guess has finite energy.
bool sup_descent_begin(sup_descent *descent, sup_system *system, double step,
                       sup_step_report *report);
// Sets `direction` to Newton's, by the system's present factor.
void sup_descent_aim(sup_descent *descent, sup_system *system);
// Whether `direction`, as an estimate of the way to the minimum, is within the tolerance.
bool sup_descent_converged(const sup_descent *descent, sup_system *system, double step);
// Leaves out of `direction` the bodies for which it is.
void sup_descent_spare(const sup_descent *descent, sup_system *system, double step);
// Whether x has run away, as a body with no support does in a static step. If so, sets the cause.
bool sup_descent_diverged(const sup_descent *descent, sup_system *system, sup_step_report *report);
// Moves x along `direction` to a lower potential, and returns the fraction taken. If there is none,
// returns 0 and leaves x as it was.
double sup_descent_search(sup_descent *descent, sup_system *system);

// The memory of L-BFGS (Nocedal 1980): the last steps s and changes of gradient y, in a ring.
typedef struct sup_secants {
    int room, count;
    double *s, *y, *curvature, *along;
} sup_secants;

sup_secants sup_secants_create(sup_arena *arena, int room, size_t size);
// Takes in the last line search.
void sup_secants_add(sup_secants *secants, const sup_descent *descent);
// They set `direction`. Between them, the caller multiplies it by its guess at the inverse Hessian.
void sup_secants_open(sup_secants *secants, sup_descent *descent);
void sup_secants_close(const sup_secants *secants, sup_descent *descent);

// Causes of failure.
extern const char sup_descent_singular[], sup_descent_stuck[], sup_descent_slow[];

#endif
