// Each block goes up, through the kernels that a run would launch, and comes down again.
#include "conformance/relay.h"

#include "matter/law_device.h"

typedef struct blocks {
    sup_mat3_block F, out[9];
    double energy[SUP_BLOCK];
    sup_trial_block trial;
    sup_flow_block flow;
} blocks;

typedef struct relay {
    sup_device *device;
    sup_substance own;
    sup_law_room room;
    blocks *there;
    // What the substance gets in place of its own.
    sup_law_agent agent;
    sup_plugin map;
} relay;

static void stress(const void *data, const sup_mat3_block *F, double *energy, sup_mat3_block *P) {
    const relay *r = data;
    sup_device_put(r->device, &r->there->F, F, sizeof *F);
    sup_device_stress(&r->room, &r->own, 1, &r->there->F, r->there->energy, r->there->out);
    sup_device_get(r->device, energy, r->there->energy, sizeof r->there->energy);
    sup_device_get(r->device, P, r->there->out, sizeof *P);
}

static void tangent(const void *data, const sup_mat3_block *F, bool project, sup_mat3_block *out) {
    const relay *r = data;
    sup_device_put(r->device, &r->there->F, F, sizeof *F);
    sup_device_tangent(&r->room, &r->own, 1, &r->there->F, project, r->there->out);
    sup_device_get(r->device, out, r->there->out, sizeof r->there->out);
}

static void project(const void *self, const sup_trial_block *trial, sup_flow_block *flow) {
    const relay *r = self;
    sup_launcher *launch = sup_device_launcher(r->device, r->own.plasticity.plugin, "project");
    sup_device_put(r->device, &r->there->trial, trial, sizeof *trial);
    r->device->launches++;
    launch(SUP_BLOCK, &(sup_project_job){&r->there->trial, &r->there->flow},
           r->own.plasticity.self);
    sup_device_get(r->device, flow, &r->there->flow, sizeof *flow);
}

// The CPU's yield function judges the device's returns.
static void yield(const void *self, const sup_trial_block *trial, const sup_flow_block *flow,
                  double *excess) {
    const sup_instance *map = &((const relay *)self)->own.plasticity;
    ((const sup_plasticity_vtable *)map->plugin->vtable)->yield(map->self, trial, flow, excess);
}

bool sup_substance_relay(sup_context *context, sup_arena *arena, sup_substance *substance) {
    static const sup_plasticity_vtable vtable = {project, yield};
    sup_instance *map = &substance->plasticity;
    if (!context->device)
        return true;
    if (!sup_device_require(context, (map->plugin ? map : &substance->material)->setup.config))
        return false;
    sup_device *device = sup_device_of(context);
    relay *r = SUP_NEW(arena, relay, 1);
    *r = (relay){device,
                 *substance,
                 sup_law_room_create(device, arena, 1),
                 SUP_DEVICE_NEW(device, arena, blocks, 1),
                 {stress, tangent, r}};
    if (map->plugin) {
        r->map = *map->plugin;
        r->map.vtable = &vtable;
        map->plugin = &r->map;
        map->self = r;
    } else {
        substance->law.agent = &r->agent;
    }
    return sup_device_check(context);
}
