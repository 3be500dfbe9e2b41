// ElastoGen (Feng et al. 2024): projective dynamics on voxels, with a neural metric in the local
// step, and a global step that is lagged and needs no sparse factor.
#include "../local_global.h"
#include "core/memory.h"
#include "core/text.h"
#include "stencil.h"
#include "subspace.h"

// Above this loss, energies are typically a tenth off.
static const double POOR_FIT = 1e-2;

typedef struct body {
    sup_global *global;
    sup_stencil *stencil;
    sup_subspace *subspace;
    const double *lagged;
} body;

typedef struct elastogen {
    sup_local_global loop;
    sup_neural_plan training;
    sup_subspace_plan solver;
    bool freezes;
    size_t body_count;
    body *bodies;
} elastogen;

static bool refresh(void *instance) {
    elastogen *self = instance;
    for (body *b = self->bodies; b < self->bodies + self->body_count; b++) {
        sup_global_update(b->global, b->lagged);
        if (!sup_subspace_update(b->subspace))
            return false;
    }
    return true;
}

static void solve(void *instance, sup_vec3 *vector) {
    elastogen *self = instance;
    for (body *b = self->bodies; b < self->bodies + self->body_count; b++)
        sup_subspace_solve(b->subspace, vector + b->global->part->first);
}

static void *create(const sup_setup *setup) {
    elastogen *self = sup_local_global_create(setup, sizeof(elastogen));
    if (!self)
        return NULL;
    self->loop.refresh = refresh;
    self->loop.solve = solve;
    self->loop.varies = true;
    bool diffuses = sup_string_equal(sup_param_text(setup, "start"), "diffusion");
    self->training =
        (sup_neural_plan){diffuses, (int)sup_param_or(setup, "tuning", diffuses ? 1000 : 6000)};
    self->solver =
        (sup_subspace_plan){sup_param_integer(setup, "modes"), sup_param_integer(setup, "jacobi"),
                            sup_param_integer(setup, "rings")};
    self->freezes = sup_string_equal(sup_param_text(setup, "lag"), "metric");
    return self;
}

static bool open(void *instance, const sup_setup *setup, sup_subsystem *part) {
    elastogen *self = instance;
    sup_arena *arena = setup->arena;
    sup_neural_metric *metrics = SUP_NEW(arena, sup_neural_metric, part->material_count);
    sup_build_time time = {0};
    for (size_t m = 0; m < part->material_count; m++) {
        if (!sup_neural_fit(setup, part, m, self->training, &metrics[m], &time))
            return false;
        part->fit_error = sup_max(part->fit_error, metrics[m].error);
    }
    if (part->fit_error > POOR_FIT)
        sup_note(setup->context,
                 "the neural metric fits a material poorly, with an error of %.2g; raise "
                 "integrator.tuning, "
                 "or use an integrator that takes the material as it is",
                 part->fit_error);
    part->training_seconds = time.seconds;
    part->spared_seconds = time.spared;
    sup_global *global = SUP_NEW(arena, sup_global, 1);
    *global = sup_global_create(arena, part);
    body b = {global, sup_stencil_create(arena, part, &global->upper, metrics, self->freezes),
              sup_subspace_create(arena, global, self->solver)};
    SUP_PUSH(arena, self->bodies, self->body_count, b);
    return true;
}

static double elasticity(void *instance, size_t index, const sup_vec3 *q, sup_vec3 *gradient) {
    return sup_stencil_project(((elastogen *)instance)->bodies[index].stencil, q, gradient);
}

static bool advance(void *instance, sup_system *system, double step, sup_step_report *report) {
    elastogen *self = instance;
    for (body *b = self->bodies; b < self->bodies + self->body_count; b++)
        b->lagged = sup_stencil_lag(b->stencil);
    return sup_local_global_advance(instance, system, step, report);
}

static const sup_param params[] = {
    SUP_SCHEME_PARAM("backward_euler|bdf2|newmark"),
    SUP_DAMPING_PARAM,
    SUP_STOPPING_PARAMS("5000"),
    SUP_LOCAL_GLOBAL_PARAMS,
    {"modes", SUP_INTEGER, "64", "[0, 1000]", NULL,
     "of the box round the voxels, in the subspace; 0 for none"},
    {"jacobi", SUP_INTEGER, "20", "[1, 10000]", NULL, "iterations in each global step"},
    {"rings", SUP_INTEGER, "1", "[1, 2]", NULL,
     "of neighbours in a Jacobi iteration; one over two rings equals two over one"},
    {"lag", SUP_CHOICE, "matrix", "matrix|metric", NULL,
     "what is taken from the start of a step: the global matrix alone, or as in the paper the "
     "metric "
     "in the forces too, which makes a body too soft"},
    {"start", SUP_CHOICE, "diffusion", "diffusion|random", NULL,
     "where the neural metric's weights come from before tuning"},
    {"tuning", SUP_INTEGER, NULL, "[0, 1000000]", NULL,
     "steps of Adam that fit the neural metric to each material; by default 1,000, or 6,000 from a "
     "random start"},
    {0}};
static const sup_integrator_vtable vtable = {
    sup_descent_stepping, sup_local_global_prepare, advance, open, elasticity, "voxel"};

const sup_plugin sup_integrator_elastogen = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "elastogen",
    .summary = "projective dynamics on voxels, with a learned metric and a subspace Jacobi solver",
    .citation = "Feng et al., ElastoGen: 4D Generative Elastodynamics, 2024",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
