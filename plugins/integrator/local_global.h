// The iteration of projective dynamics, as a quasi-Newton method (Liu, Bouaziz and Kavan 2017).
// The local step is the gradient of the potential, and the global step solves for a correction.
#ifndef SUP_INTEGRATOR_LOCAL_GLOBAL_H
#define SUP_INTEGRATOR_LOCAL_GLOBAL_H

#include "descent.h"

#define SUP_LOCAL_GLOBAL_PARAMS                                                                    \
    {"iterations",                                                                                 \
     SUP_INTEGER,                                                                                  \
     NULL,                                                                                         \
     "[1, inf)",                                                                                   \
     NULL,                                                                                         \
     "a step ends after this many local-global iterations, within the tolerance or not"},          \
    {                                                                                              \
        "history", SUP_INTEGER, "12", "[0, 100]", NULL,                                            \
            "how many past iterations L-BFGS speeds them up with; 0 for plain local-global "       \
            "iterations"                                                                           \
    }

// An integrator's instance starts with this.
typedef struct sup_local_global {
    sup_descent descent;
    // Takes up the subsystems' new matrices. False if they cannot be solved with.
    bool (*refresh)(void *self);
    // Multiplies a vector by their inverse, or by something like it.
    void (*solve)(void *self, sup_vec3 *vector);
    bool varies; // whether each step needs a refresh
    int budget, history;
    sup_secants secants;
} sup_local_global;

// As sup_descent_create. The caller sets the functions.
void *sup_local_global_create(const sup_setup *setup, size_t size);
void sup_local_global_prepare(void *instance, sup_arena *arena, size_t size);
bool sup_local_global_advance(void *instance, sup_system *system, double step,
                              sup_step_report *report);

#endif
