// Extended position-based inelasticity (Li 2025, 5.2): short implicit substeps of meshless
// particles, each solved by a fixed number of sweeps.
#include "core/context.h"
#include "core/text.h"
#include "supple/integrator.h"

static const double MOST_SUBSTEPS = 1e9; // in a step

typedef struct xpbi {
    sup_context *context;
    sup_particle_sweeps sweeps;
    double substep; // 0 to follow the host's stable one
    double caution; // up to 1: falls when a substep is refused
    bool has_warned;
} xpbi;

static void *create(const sup_setup *setup) {
    xpbi *self = SUP_NEW(setup->arena, xpbi, 1);
    *self = (xpbi){setup->context,
                   {sup_param_integer(setup, "iterations"),
                    sup_string_equal(sup_param_text(setup, "solver"), "jacobi"),
                    sup_param_number(setup, "xsph"), sup_param_number(setup, "distance"),
                    sup_string_equal(sup_param_text(setup, "kernels"), "rest")},
                   sup_param_given(setup, "substep") ? sup_param_number(setup, "substep") : 0,
                   1};
    return self;
}

static sup_stepping stepping(const void *self) { return (sup_stepping){SUP_EXPLICIT}; }

static void prepare(void *self, sup_arena *arena, size_t size) {}

static void shorten(xpbi *self, double length, double longest) {
    if (self->substep > 0 && !self->has_warned)
        sup_note(self->context,
                 "a substep of %.2g s moved or squeezed particles too far, so some are shorter "
                 "than integrator.substep",
                 length);
    self->has_warned = true;
    self->caution = length / longest / 2;
}

static bool advance(void *instance, sup_system *system, double step, sup_step_report *report) {
    xpbi *self = instance;
    report->is_final = true;
    sup_system_open(system);
    for (double left = step; left > 0;) {
        double longest = sup_min(
                   self->substep > 0 ? self->substep : sup_system_stable_substep(system), step),
               count = ceil(left / (self->caution * longest) * (1 - 1e-9)), length = left / count;
        if (self->caution < 1e-6 || !(count + report->iterations <= MOST_SUBSTEPS)) {
            report->cause = "no substep of a useful length can be taken: material is crushed, too "
                            "stiff or too fast; use softer materials, or more iterations";
            return false;
        }
        if (sup_system_sweep_particles(system, length, &self->sweeps) == SUP_SUBSTEP_REFUSED) {
            shorten(self, length, longest);
            continue;
        }
        self->caution = sup_min(1.05 * self->caution, 1);
        report->iterations++;
        left -= length;
    }
    sup_system_close(system);
    return true;
}

static const sup_param params[] = {
    {"iterations", SUP_INTEGER, "10", "[1, 100000]", NULL,
     "sweeps over the constraints in a substep"},
    {"substep", SUP_NUMBER, NULL, "(0, inf)", "s",
     "no substep is longer than this; by default about the time that sound takes between two "
     "particles. Longer ones are cheaper and less accurate"},
    {"solver", SUP_CHOICE, "gauss_seidel", "gauss_seidel|jacobi", NULL,
     "whether a constraint sees what the others of its sweep have done; jacobi is for comparison"},
    {"xsph", SUP_NUMBER, "0.01", "[0, 1]", NULL,
     "each substep moves a particle's velocity by this share towards its neighbours'"},
    {"distance", SUP_NUMBER, "0.75", "[0, 1)", NULL,
     "particles come no closer than this share of their spacing"},
    {"kernels", SUP_CHOICE, "rest", "rest|present", NULL,
     "where material that has not flowed weighs its neighbours; present is the paper's way, in "
     "which a solid under tension tears"},
    {0}};

static const sup_integrator_vtable vtable = {stepping, prepare, advance, .is_meshless = true};

const sup_plugin sup_integrator_xpbi = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "xpbi",
    .summary = "for the basis particles: position-based dynamics, with return maps in its sweeps",
    .citation = "Yu et al., XPBI: Position-Based Dynamics with Smoothing Kernels Handles "
                "Continuum Inelasticity, 2024",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
