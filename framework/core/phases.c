// The clock of phases.
#include "core/context.h"
#include "core/threads.h"

const char *const sup_phase_names[] = {"geometry",  "basis",   "tables",     "forces",
                                       "stiffness", "factor",  "solve",      "contact",
                                       "particles", "sorting", "integrator", "output"};

void sup_phases_restart(sup_context *context) {
    context->phases = (sup_phases){.since = sup_seconds()};
}

static void change(sup_phases *phases, sup_phase phase) {
    double now = sup_seconds();
    phases->seconds[phases->now] += now - phases->since;
    phases->since = now;
    phases->now = phase;
}

sup_phase_mark sup_phase_enter(sup_context *context, sup_phase phase) {
    if (!context || omp_in_parallel())
        return (sup_phase_mark){0};
    sup_phase_mark mark = {context, context->phases.now};
    change(&context->phases, phase);
    return mark;
}

void sup_phase_leave(const sup_phase_mark *mark) {
    if (mark->context)
        change(&mark->context->phases, mark->outer);
}
