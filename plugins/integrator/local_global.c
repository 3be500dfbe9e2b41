// The loop that projective dynamics and ElastoGen share.
#include "local_global.h"

enum {
    // The matrix is too stiff in bending, so one small correction does not show a small error.
    CALM = 3,
    FIRST_RENEWAL = 4 // iterations before contact is looked at again; the wait then doubles
};

void *sup_local_global_create(const sup_setup *setup, size_t size) {
    sup_local_global *self = sup_descent_create(setup, size);
    if (!self)
        return NULL;
    self->budget =
        sup_param_given(setup, "iterations") ? sup_param_integer(setup, "iterations") : -1;
    self->descent.coasts = self->budget > 0;
    self->history = sup_param_integer(setup, "history");
    if (self->budget > self->descent.max_iterations)
        return sup_param_fail(
            setup, "iterations",
            "a step fails after %d iterations; ask for no more, or raise 'max_iterations'",
            self->descent.max_iterations);
    return self;
}

void sup_local_global_prepare(void *instance, sup_arena *arena, size_t size) {
    sup_local_global *self = instance;
    sup_descent_prepare(instance, arena, size);
    self->secants = sup_secants_create(arena, self->history, size);
}

static bool keep_fresh(sup_local_global *self, sup_system *system, int iteration) {
    bool is_due =
             iteration == 0 || (iteration >= FIRST_RENEWAL && (iteration & (iteration - 1)) == 0),
         is_stale = !sup_system_has_factor(system) || (is_due && sup_system_in_contact(system));
    if (is_stale)
        sup_system_assemble(system, self->descent.x);
    return !(is_stale || (self->varies && iteration == 0)) || self->refresh(self);
}

bool sup_local_global_advance(void *instance, sup_system *system, double step,
                              sup_step_report *report) {
    sup_local_global *self = instance;
    sup_descent *descent = &self->descent;
    if (!sup_descent_begin(descent, system, step, report))
        return false;
    self->secants.count = 0;
    for (int calm = 0; calm < CALM && report->iterations != self->budget;) {
        report->cause = sup_descent_slow;
        if (report->iterations == descent->max_iterations)
            return false;
        report->cause = sup_descent_singular;
        if (!keep_fresh(self, system, report->iterations++))
            return false;
        sup_secants_open(&self->secants, descent);
        self->solve(self, (sup_vec3 *)descent->direction);
        sup_secants_close(&self->secants, descent);
        calm = sup_descent_converged(descent, system, step) ? calm + 1 : 0;
        bool stuck = sup_descent_search(descent, system) == 0;
        if (report->iterations % 8 == 1 && sup_descent_diverged(descent, system, report))
            return false;
        if (stuck && calm > 0)
            break;
        report->cause = sup_descent_stuck;
        if (stuck && self->secants.count == 0)
            return false;
        if (stuck)
            self->secants.count = 0;
        else
            sup_secants_add(&self->secants, descent);
    }
    sup_system_commit(system);
    return true;
}
