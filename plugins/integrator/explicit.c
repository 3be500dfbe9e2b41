// Central differences, in substeps that follow the fastest vibration of the bodies as they deform.
#include "core/context.h"
#include "core/text.h"
#include "damping.h"
#include "supple/integrator.h"

enum {
    SHORTEST_WAIT = 16, // substeps between estimates of the stable length
    LONGEST_WAIT = 2048,
    MOST_SWINGS = 4,           // in a row, before the estimate is renewed
    TIMED = 32,                // substeps, to tell the cost of a run from
    MOST_SUBSTEPS = 1000000000 // in a step
};

// The share of the bodies' energy that may be the integrator's own error.
static const double MOST_GAIN = 0.25;

typedef struct central {
    sup_context *context;
    double damping, safety, cap;
    double stable;  // the last estimate
    double caution; // up to 1: falls when substeps go wrong that the estimate allowed
    int wait, waited, swings;
    // The plan for the rest of the step.
    int count;
    double length;
    // The cost was last told for this length, and the substeps since `timed_from` will tell it
    // anew.
    double told, timed_from;
    int timed;
} central;

static void *create(const sup_setup *setup) {
    central *self = SUP_NEW(setup->arena, central, 1);
    *self =
        (central){setup->context,
                  sup_param_number(setup, "damping"),
                  sup_param_number(setup, "safety"),
                  sup_param_given(setup, "substep") ? sup_param_number(setup, "substep") : INFINITY,
                  .caution = 1,
                  .wait = SHORTEST_WAIT,
                  .told = INFINITY};
    return self;
}

static sup_stepping stepping(const void *self) {
    return (sup_stepping){SUP_EXPLICIT, ((const central *)self)->damping};
}

static void prepare(void *self, sup_arena *arena, size_t size) {}

// Estimates come as often as lets the stable length fall by a quarter of the margin between them.
static void estimate(central *self, sup_system *system) {
    double stable = sup_system_stable_substep(system),
           change = stable == self->stable ? 0 : fabs(self->stable / stable - 1),
           allowed = sup_max(1 - self->safety, 0.05) / 4;
    self->wait =
        (int)sup_clamp(self->wait * sup_min(allowed / change, 2), SHORTEST_WAIT, LONGEST_WAIT);
    self->stable = stable;
    self->waited = self->swings = 0;
}

static double longest(const central *self) {
    return sup_min(self->safety * self->caution * self->stable, self->cap);
}

static bool plan(central *self, double time, sup_step_report *report) {
    double count = sup_max(ceil(time / longest(self) * (1 - 1e-12)), 1);
    if (self->stable == 0)
        report->cause =
            "no substep is stable: some motion has no mass, or a stiffness is not finite";
    else if (self->caution < 1e-4)
        report->cause = "the forces are not finite after even the shortest substep: material is "
                        "turned inside out, or a force overflows";
    else if (!(count + report->iterations <= MOST_SUBSTEPS))
        report->cause = "it needs over 1e9 substeps: use a shorter time.step, softer materials, "
                        "less damping, lower speeds, or an implicit integrator";
    else {
        self->count = (int)count;
        self->length = time / count;
        return true;
    }
    return false;
}

// Speaks up before a long run, and again if its substeps become ten times shorter.
static void tell_cost(central *self, const sup_system *system, double step) {
    double left = sup_system_time_left(system) / self->length;
    if (self->timed == 0 && (self->length > self->told / 10 || left < 1e5))
        return;
    if (self->timed++ == 0)
        self->timed_from = sup_seconds();
    if (self->timed <= TIMED)
        return;
    double seconds = (sup_seconds() - self->timed_from) / TIMED * left;
    bool is_long = seconds > 7200;
    sup_note(self->context,
             "explicit substeps are %.2g s long: %.0f in a step and %.2g to the end, which will "
             "take about %g %s",
             self->length, ceil(step / self->length - 0.5), left,
             sup_number_round(is_long ? seconds / 3600 : seconds, 2), is_long ? "hours" : "s");
    self->told = self->length;
    self->timed = 0;
}

// Takes a substep if it can. Returns whether the estimate was renewed.
static bool try_substep(central *self, sup_system *system, sup_step_report *report) {
    sup_substep outcome = sup_system_substep(system, self->length);
    if (outcome != SUP_SUBSTEP_REFUSED) {
        self->count--;
        report->iterations++;
    }
    self->swings = outcome == SUP_SUBSTEP_SWUNG ? self->swings + 1 : 0;
    bool alarmed = outcome == SUP_SUBSTEP_REFUSED || self->swings == MOST_SWINGS;
    if (!alarmed && outcome != SUP_SUBSTEP_STALE && ++self->waited < self->wait)
        return false;
    estimate(self, system);
    if (alarmed) {
        double cut = outcome == SUP_SUBSTEP_REFUSED ? 0.5 : 0.8;
        self->caution *=
            sup_min(cut * self->length / (self->safety * self->caution * self->stable), 1);
        self->wait = SHORTEST_WAIT;
    } else {
        self->caution = sup_min(1.1 * self->caution, 1);
    }
    return true;
}

static bool advance(void *instance, sup_system *system, double step, sup_step_report *report) {
    central *self = instance;
    report->is_final = true;
    if (sup_system_open(system))
        estimate(self, system);
    if (!plan(self, step, report))
        return false;
    while (self->count > 0) {
        tell_cost(self, system, step);
        if (!try_substep(self, system, report) || self->count == 0)
            continue;
        // A change of length disturbs the energy, so a small one waits for the next step.
        double ratio = longest(self) / self->length;
        if ((ratio < 0.98 || ratio > 1.5) && !plan(self, self->count * self->length, report))
            return false;
    }
    report->cause =
        "the substeps are unstable, and have made energy from nothing: lower integrator.safety";
    return sup_system_close(system) <= MOST_GAIN;
}

static const sup_param params[] = {
    SUP_DAMPING_PARAM,
    {"safety", SUP_NUMBER, "0.8", "(0, 1)", NULL, "a substep's share of the longest stable one"},
    {"substep", SUP_NUMBER, NULL, "(0, inf)", "s",
     "no substep is longer than this; by default stability alone limits them"},
    {0}};
static const sup_integrator_vtable vtable = {stepping, prepare, advance};

const sup_plugin sup_integrator_explicit = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "explicit",
    .summary = "central differences in stable substeps, chosen automatically; the reference for "
               "the others",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
