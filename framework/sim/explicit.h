// What a system keeps for explicit steps, between sim/explicit.c and sim/stability.c.
#ifndef SUP_SIM_EXPLICIT_H
#define SUP_SIM_EXPLICIT_H

#include "sim/inertia.h"
#include "sim/system.h"

// The forces at some positions.
typedef struct sup_forces {
    sup_vec3 *material, *contact, *spring; // gradients of their energies
    double stored, touching;               // the first two of those energies
} sup_forces;

// Within a step, the state's velocity is that of the last substep, and the forces at its end have
// yet to act.
typedef struct sup_explicit {
    sup_inertia *inertias; // of each member
    bool started, has_mass;
    sup_forces now, next;
    double owed;              // the time for which `now` has yet to act: half the last substep
    sup_vec3 *q, *velocity;   // of the substep being tried
    sup_vec3 *impulse, *kick; // before it, and the change of velocity that it made
    sup_vec3 *last_force;     // in the last kick
    double last_jolt;         // that force times the acceleration that it gave
    double opened;            // the time at the start of the step
    sup_vec3 *opening_velocity, *step_impulse;
    sup_vec3 *spring_impulses; // [members][SUP_MOST_PINS], over the step
    // The work done by materials and contact, the least that it and their energy have summed to,
    // and the most energy that the bodies have had.
    double work, least_sum, most_energy;
    double stable; // the last stable substep found, or 0
    double *lanczos;
} sup_explicit;

#endif
