// Where a run's time goes. Each moment counts to one phase: the innermost that has been entered.
#ifndef SUP_CORE_PHASES_H
#define SUP_CORE_PHASES_H

#include "supple/supple.h"

typedef enum sup_phase {
    SUP_PHASE_GEOMETRY,
    SUP_PHASE_BASIS,
    SUP_PHASE_TABLES,
    SUP_PHASE_FORCES,
    SUP_PHASE_STIFFNESS,
    SUP_PHASE_FACTOR,
    SUP_PHASE_SOLVE,
    SUP_PHASE_CONTACT,
    SUP_PHASE_PARTICLES,
    SUP_PHASE_SORTING,
    SUP_PHASE_INTEGRATOR,
    SUP_PHASE_OUTPUT,
    SUP_PHASE_COUNT
} sup_phase;

extern const char *const sup_phase_names[SUP_PHASE_COUNT];

typedef struct sup_phases {
    double seconds[SUP_PHASE_COUNT], since;
    sup_phase now;
} sup_phases;

// Starts the clock, from nothing, in the first phase.
void sup_phases_restart(sup_context *context);

typedef struct sup_phase_mark {
    sup_context *context; // NULL in a parallel region, whose time counts to the phase around it
    sup_phase outer;
} sup_phase_mark;

sup_phase_mark sup_phase_enter(sup_context *context, sup_phase phase);
void sup_phase_leave(const sup_phase_mark *mark);

// Counts the rest of the enclosing block to a phase.
#define SUP_PHASE(context, phase)                                                                  \
    __attribute__((cleanup(sup_phase_leave), unused)) const sup_phase_mark phase_mark =            \
        sup_phase_enter(context, SUP_PHASE_##phase)

#endif
