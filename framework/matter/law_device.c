// Chooses between the kernels of a plugin's own derivatives and that of its energy.
#include "matter/law_device.h"

#include "matter/law_kernels.h"

sup_law_room sup_law_room_create(sup_device *device, sup_arena *arena, size_t blocks) {
    return (sup_law_room){device, SUP_DEVICE_NEW(device, arena, sup_variable_block, blocks),
                          SUP_DEVICE_NEW(device, arena, sup_energy_block, blocks)};
}

bool sup_device_ask(sup_device *device, const sup_instance *instance, const char *function,
                    size_t blocks, const void *job) {
    sup_launcher *launch = sup_device_launcher(device, instance->plugin, function);
    if (launch) {
        device->launches++;
        launch(blocks * SUP_BLOCK, job, instance->self);
    }
    return launch != NULL;
}

// Leaves the energy and its derivatives in the room, and returns the job of what follows.
static sup_chain_job evaluate(const sup_law_room *room, const sup_substance *substance,
                              size_t blocks, const sup_mat3_block *F, bool second) {
    sup_chain_job job = {F, room->variables, room->psi, .fibre = substance->law.fibre,
                         .kind = substance->law.variables};
    sup_device_launch(room->device, "law_measure", blocks * SUP_BLOCK, &job);
    sup_device_ask(room->device, &substance->material, "energy", blocks,
                   &(sup_energy_job){room->variables, room->psi, second});
    return job;
}

void sup_device_stress(const sup_law_room *room, const sup_substance *substance, size_t blocks,
                       const sup_mat3_block *F, double *energy, sup_mat3_block *P) {
    if (sup_device_ask(room->device, &substance->material, "stress", blocks,
                       &(sup_stress_job){F, energy, P}))
        return;
    sup_chain_job job = evaluate(room, substance, blocks, F, false);
    job.energy = energy;
    job.out = P;
    sup_device_launch(room->device, "law_chain", blocks * SUP_BLOCK, &job);
}

void sup_device_tangent(const sup_law_room *room, const sup_substance *substance, size_t blocks,
                        const sup_mat3_block *F, bool project, sup_mat3_block *tangents) {
    sup_device *device = room->device;
    bool in_axes = false; // and so projected already
    if (!sup_device_ask(room->device, &substance->material, "hessian", blocks,
                        &(sup_hessian_job){F, tangents})) {
        sup_chain_job job = evaluate(room, substance, blocks, F, true);
        job.out = tangents;
        job.project = project;
        in_axes = job.kind == SUP_STRETCHES;
        sup_device_launch(device, in_axes ? "stretches_chain" : "invariants_chain",
                          blocks * SUP_BLOCK, &job);
    }
    if (project && !in_axes)
        SUP_LAUNCH(device, law_project, blocks * SUP_BLOCK, tangents);
}

void sup_device_viscous_stress(sup_device *device, sup_viscosity viscosity, size_t blocks,
                               const sup_mat3_block *F, double *potential, sup_mat3_block *P) {
    SUP_LAUNCH(device, damping_stress, blocks * SUP_BLOCK, viscosity.lame, viscosity.strain, F, P,
               potential);
}

void sup_device_viscous_tangent(sup_device *device, sup_viscosity viscosity, size_t blocks,
                                const sup_mat3_block *F, bool project, sup_mat3_block *tangents) {
    SUP_LAUNCH(device, damping_tangent, blocks * SUP_BLOCK, viscosity.lame, viscosity.strain, F,
               tangents, NULL, project);
}
