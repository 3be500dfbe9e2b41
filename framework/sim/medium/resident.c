// A medium on a device: whether it can go there, and its guides and hands once it has.
#include "sim/hands.h"
#include "sim/medium/state.h"

// What keeps it on the CPU, or NULL.
static const char *find_lack(const sup_medium *medium, const sup_model *whole) {
    if (whole->is_coupled)
        return "particles that are coupled";
    if (sup_model_integrator(whole)->is_meshless)
        return "meshless particles";
    if (whole->stepping.scheme != SUP_EXPLICIT)
        return "implicit steps of particles";
    const char *lack = NULL;
    for (size_t t = 0; t < medium->swarm.troop_count && !lack; t++)
        lack = sup_resident_lack(medium->swarm.troops[t].substance);
    return lack;
}

bool sup_medium_reside(sup_medium *medium, const sup_model *whole) {
    sup_context *context = whole->context;
    const char *lack = find_lack(medium, whole);
    for (size_t b = 0; b < medium->model->object_count && lack; b++)
        sup_device_decline(context, medium->model->objects[b].config->key, lack);
    if (lack || !context->device)
        return true;
    for (size_t t = 0; t < medium->swarm.troop_count; t++) {
        const sup_substance *substance = medium->swarm.troops[t].substance;
        if (!sup_device_require(context, substance->material.setup.config) ||
            (substance->plasticity.plugin &&
             !sup_device_require(context, substance->plasticity.setup.config)))
            return false;
    }
    sup_swarm_reside(&medium->swarm, sup_device_of(context));
    medium->sent_impulses =
        SUP_DEVICE_NEW(context->device, medium->swarm.arena, sup_vec3, medium->guide_count);
    return true;
}

// In order of their knots, and otherwise as they were.
void sup_resident_send_stops(sup_medium *medium, sup_guide *guide) {
    sup_arena *scratch = sup_arena_create(medium->swarm.arena);
    uint32_t *starts = SUP_NEW(scratch, uint32_t, medium->swarm.knot_count + 1);
    sup_stop *stops = SUP_NEW(scratch, sup_stop, guide->stop_count);
    for (size_t k = 0; k < guide->stop_count; k++)
        starts[guide->stops[k].knot + 1]++;
    for (size_t k = 0; k < medium->swarm.knot_count; k++)
        starts[k + 1] += starts[k];
    for (size_t k = 0; k < guide->stop_count; k++)
        stops[starts[guide->stops[k].knot]++] = guide->stops[k];
    sup_buffer_send(&medium->swarm, &guide->sent_stops, stops, guide->stop_count * sizeof *stops);
    sup_arena_destroy(scratch);
}

void sup_resident_correct(sup_medium *medium, const sup_guide *guide) {
    const sup_resident *resident = medium->swarm.resident;
    SUP_LAUNCH(resident->device, stops_correct, guide->stop_count, sup_guide_grasp(guide),
               guide->stop_count, guide->sent_stops.memory, resident->knots.memory,
               medium->sent_impulses + (guide - medium->guides));
}

void sup_resident_collect(sup_medium *medium) {
    sup_device *device = medium->swarm.resident->device;
    for (size_t g = 0; g < medium->guide_count; g++) {
        sup_vec3 impulse;
        sup_device_get(device, &impulse, medium->sent_impulses + g, sizeof impulse);
        device->backend->clear(medium->sent_impulses + g, sizeof impulse);
        medium->guides[g].impulse = sup_vec_add(medium->guides[g].impulse, impulse);
    }
}

const double *sup_medium_send_shares(const sup_medium *medium, size_t body, sup_arena *arena,
                                     const double *shares) {
    const sup_resident *resident = medium->swarm.resident;
    return resident ? sup_device_mirror(resident->device, arena, shares, medium->crowds[body].count,
                                        sizeof *shares)
                    : NULL;
}

static const sup_vec3 *rest_of(const sup_medium *medium, size_t body) {
    sup_crowd *crowd = &medium->crowds[body];
    if (!crowd->sent_points)
        crowd->sent_points = sup_device_mirror(medium->swarm.resident->device, medium->swarm.arena,
                                               crowd->table->rule.points, crowd->table->point_count,
                                               sizeof(sup_vec3));
    return crowd->sent_points;
}

void sup_resident_spring(sup_medium *medium, sup_guide *guide, size_t troop,
                         const sup_springing *job) {
    const sup_crowd *crowd = &medium->crowds[guide->body];
    if (!guide->sent_springs)
        guide->sent_springs =
            sup_medium_send_shares(medium, guide->body, medium->swarm.arena,
                                   crowd->springs[guide->pin - crowd->object->pins]);
    sup_affine target = sup_drive_displacement(guide->drive, crowd->object->solid, job->time);
    sup_troop_tug(&medium->swarm, troop,
                  (sup_tug){guide->sent_springs, crowd->count, rest_of(medium, guide->body),
                            sup_stream_of(&target, crowd->object->solid),
                            sup_guide_grasp(guide).axes, .stiffness = 1},
                  job->scale, medium->sent_impulses + (guide - medium->guides));
}

sup_tug sup_resident_hand(const sup_medium *medium, const sup_hand *hand, size_t troop,
                          double time) {
    const sup_crowd *crowd = &medium->crowds[medium->bands[troop].body];
    return (sup_tug){hand->sent_shares,
                     crowd->count,
                     rest_of(medium, medium->bands[troop].body),
                     {.b = sup_hand_target(medium->hands, hand, time)},
                     sup_vec(1, 1, 1),
                     hand->force,
                     hand->stiffness};
}
