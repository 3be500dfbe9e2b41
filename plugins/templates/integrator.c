// An integrator: backward Euler, solved by Newton's method with a backtracking line search.
// supple/integrator.h has the contract.
#include "supple/integrator.h"

typedef struct solver {
    double tolerance;
    size_t size;
    double *x, *gradient, *direction;
} solver;

static void *create(const sup_setup *setup) {
    solver *self = SUP_NEW(setup->arena, solver, 1);
    self->tolerance = sup_param_number(setup, "tolerance");
    return self;
}

static sup_stepping stepping(const void *self) { return (sup_stepping){SUP_BACKWARD_EULER}; }

static void prepare(void *instance, sup_arena *arena, size_t size) {
    solver *self = instance;
    *self = (solver){self->tolerance, size, SUP_NEW(arena, double, size),
                     SUP_NEW(arena, double, size), SUP_NEW(arena, double, size)};
}

// Moves x along the direction, and returns the potential there.
static double move(solver *self, sup_system *system, double fraction) {
    for (size_t k = 0; k < self->size; k++)
        self->x[k] += fraction * self->direction[k];
    return sup_system_evaluate(system, self->x, self->gradient);
}

static bool advance(void *instance, sup_system *system, double step, sup_step_report *report) {
    solver *self = instance;
    sup_system_begin(system, step, self->x);
    double potential = sup_system_evaluate(system, self->x, self->gradient);
    while (isfinite(potential) && report->iterations++ < 100 &&
           sup_system_factor(system, self->x, SUP_HESSIAN_PROJECTED)) {
        for (size_t k = 0; k < self->size; k++)
            self->direction[k] = -self->gradient[k];
        sup_system_solve(system, self->direction);
        double highest = potential + sup_system_noise(system);
        double fraction = sup_system_safe_step(system, self->x, self->direction);
        potential = move(self, system, fraction);
        for (int halvings = 1; halvings < 40 && !(potential <= highest); halvings++)
            potential = move(self, system, -ldexp(fraction, -halvings));
        if (sup_system_norm(system, self->direction) <= self->tolerance * step) {
            sup_system_commit(system);
            return true;
        }
    }
    report->cause = "Newton's method did not converge";
    return false;
}

static const sup_param params[] = {
    {"tolerance", SUP_NUMBER, "1e-5", "(0, 1]", "1/s",
     "the error in velocity that a step may leave, over the body's size"},
    {0}};
static const sup_integrator_vtable vtable = {stepping, prepare, advance};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "integrator",
    .name = "my_plugin", .summary = "backward Euler by Newton's method",
    .params = params,    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
