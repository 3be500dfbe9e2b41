// A device takes elastic bodies on global bases.
#include "sim/offload.h"

#include "math/factor_delegate.h"
#include "sim/reduced.h"

// What keeps a body that is not particles on the CPU, or NULL.
static const char *hindrance(const sup_object *object) {
    if (sup_basis_space(object->bases).layout == SUP_NODAL)
        return "a nodal basis";
    for (const sup_substance *s = object->materials;
         s < object->materials + object->rest.zone_count; s++)
        if (s->plasticity.plugin || s->viscous)
            return s->viscous ? "viscoelasticity on a global basis"
                              : "plasticity on a global basis";
    return NULL;
}

bool sup_model_check_device(const sup_model *model) {
    sup_context *context = model->context;
    size_t taken = model->object_count - model->fixed_count;
    if (!context->device)
        return true;
    for (const sup_object *object = model->objects; object < model->objects + model->fixed_count;
         object++) {
        const char *cause = hindrance(object);
        if (cause)
            sup_device_decline(context, object->config->key, cause);
        for (size_t z = 0; z < object->rest.zone_count && !cause; z++)
            if (!sup_device_require(context, object->materials[z].material.setup.config))
                return false;
        taken += !cause;
    }
    if (taken == 0)
        sup_note(context,
                 "no body of this scene has device code for its steps, so they all run on the CPU");
    return true;
}

sup_device *sup_object_device(const sup_object *object) {
    const sup_instance *material = &object->materials->material;
    sup_context *context = material->setup.context;
    bool is_taken = context->device && !sup_object_is_particles(object) && !hindrance(object);
    // A host may have chosen the device after the model was checked.
    for (size_t z = 0; z < object->rest.zone_count && is_taken; z++) {
        const sup_plugin *plugin = object->materials[z].material.plugin;
        is_taken = sup_device_function(context, plugin, "stress") ||
                   sup_device_function(context, plugin, "energy");
    }
    return is_taken ? sup_device_of(context) : NULL;
}

typedef struct far_factor {
    sup_device *device;
    double *U, *x;
} far_factor;

static bool factor_there(void *data, size_t n, const double *A) {
    far_factor *self = data;
    sup_device_put(self->device, self->U, A, n * n * sizeof *A);
    return self->device->backend->cholesky(n, self->U);
}

static void solve_there(void *data, size_t n, double *x) {
    far_factor *self = data;
    sup_device_put(self->device, self->x, x, n * sizeof *x);
    self->device->backend->cholesky_solve(n, self->U, self->x);
    sup_device_get(self->device, x, self->x, n * sizeof *x);
}

void sup_member_offload_factor(sup_member *member, sup_arena *arena) {
    sup_device *device = sup_object_device(member->object);
    if (!device)
        return;
    size_t rows = (size_t)member->object->solid->dimensions * member->count;
    far_factor *self = SUP_NEW(arena, far_factor, 1);
    *self = (far_factor){device, SUP_DEVICE_NEW(device, arena, double, (rows * rows)),
                         SUP_DEVICE_NEW(device, arena, double, rows)};
    sup_factor_delegate(member->factor, (sup_factor_agent){factor_there, solve_there, self});
}

bool sup_system_is_crowd(const sup_system *system) {
    bool is_crowd = system->member_count >= SUP_CROWD;
    for (size_t b = 0; b < system->member_count && is_crowd; b++)
        is_crowd = !sup_factor_is_delegated(system->members[b].factor) &&
                   !sup_elastic_is_offloaded(system->members[b].elastic);
    return is_crowd;
}
