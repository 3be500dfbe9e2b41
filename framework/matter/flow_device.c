// Launches the kernels of a return map, and of its carrying to any isotropic law.
#include "matter/flow_device.h"

#include "matter/flow.h"
#include "matter/flow_kernels.h"

#define NEED(room, array, each)                                                                    \
    ((room)->array = (room)->array                                                                 \
                         ? (room)->array                                                           \
                         : sup_device_alloc((room)->law.device, (room)->arena,                     \
                                            (each) * (room)->blocks, sizeof *(room)->array))

typedef struct call {
    sup_device *device;
    sup_flow_room *room;
    const sup_substance *substance;
    sup_flow_job job;
} call;

sup_trial_block *sup_flow_room_trials(sup_flow_room *room) { return NEED(room, trial, 1); }

static void launch(const call *c, const char *kernel) {
    sup_device_launch(c->device, kernel, c->job.blocks * SUP_BLOCK, &c->job);
}

// Returns the number of points that the kernel counts; none after a fault.
static unsigned launch_counting(const call *c, const char *kernel) {
    unsigned count = 0;
    c->device->backend->clear(c->job.count, sizeof count);
    launch(c, kernel);
    sup_device_get(c->device, &count, c->job.count, sizeof count);
    return count == ~0U ? 0 : count;
}

static void project(const call *c, size_t copies, const sup_trial_block *trial,
                    sup_flow_block *flow) {
    sup_device_ask(c->device, &c->substance->plasticity, "project", copies * c->job.blocks,
                   &(sup_project_job){trial, flow});
}

// As sup_law_principal.
static void ask_law(call *c, sup_strain_source source, bool second) {
    sup_flow_room *room = c->room;
    sup_flow_job *job = &c->job;
    job->source = source;
    job->second = second;
    launch(c, "flow_stretch");
    if (job->is_hencky)
        return;
    if (job->F) {
        sup_device_stress(&room->law, c->substance, job->blocks, job->F, room->stored, room->P);
        if (second)
            sup_device_tangent(&room->law, c->substance, job->blocks, job->F, false,
                               room->tangents);
    } else {
        sup_device_ask(c->device, &c->substance->material, "energy", job->blocks,
                       &(sup_energy_job){job->stretches, job->energy, second});
    }
    launch(c, "flow_energy");
}

static void iterate(call *c) {
    sup_flow_room *room = c->room;
    sup_flow_job *job = &c->job;
    if (!room->count)
        room->count = SUP_DEVICE_NEW(c->device, room->arena, unsigned, 1);
    job->count = room->count;
    job->probes = NEED(room, probes, 4);
    job->flow = NEED(room, answers, 4);
    job->iterates = NEED(room, iterates, 1);
    ask_law(c, SUP_OF_TRIAL, false);
    launch(c, "flow_ask");
    project(c, 2, room->probes, room->answers);
    unsigned unsettled = launch_counting(c, "flow_start");
    for (job->round = 0; job->round < SUP_FLOW_ROUNDS && unsettled > 0; job->round++) {
        ask_law(c, SUP_OF_ITERATE, true);
        launch(c, "flow_aim");
        project(c, 4, room->probes, room->answers);
        unsettled = launch_counting(c, "flow_advance");
    }
}

const sup_flow_block *sup_device_relax(sup_flow_room *room, const sup_substance *substance,
                                       size_t blocks) {
    const sup_law *law = &substance->law;
    call c = {room->law.device,
              room,
              substance,
              {blocks, law->lame, .is_hencky = law->hencky, .trial = room->trial,
               .stretches = room->law.variables}};
    c.job.strain = NEED(room, strain, 1);
    if (!law->hencky && !(law->vtable->energy && law->variables == SUP_STRETCHES)) {
        c.job.F = NEED(room, F, 1);
        c.job.P = NEED(room, P, 1);
        c.job.tangents = NEED(room, tangents, 9);
        c.job.stored = NEED(room, stored, SUP_BLOCK);
    }
    // The law is done with its own by the time that this is set.
    c.job.energy = room->energy = room->law.psi;
    if (sup_map_is_direct(law, &substance->plasticity)) {
        c.job.flow = NEED(room, flow, 1);
        project(&c, 1, room->trial, room->flow);
        ask_law(&c, SUP_OF_FLOW, false);
    } else {
        iterate(&c);
    }
    return c.job.flow;
}
