// The surface and the splats of a body in motion.
#include "sim/track.h"

#include "core/files.h"
#include "math/splats.h"
#include "sim/medium/table.h"
#include "sim/track_device.h"

void sup_track_start(sup_track *track, const sup_system *system, size_t body, const char *out) {
    const char *name = system->model->objects[body].config->key;
    *track = (sup_track){system,
                         body,
                         sup_system_subject(system, body).table,
                         {sup_path_join(system->model->arena, out, name), name, .track = track}};
}

void sup_track_display(sup_track *track) {
    if (track->displacement)
        return;
    sup_arena *arena = track->system->model->arena;
    sup_surface *rest = &track->frame.rest;
    *rest = sup_table_display(track->table, arena);
    track->frame.spacing = sup_table_grain(track->table, rest->vertex_count).spacing;
    track->display = sup_mover_create(track->table, arena, *rest);
    track->frame.displacement = track->displacement = SUP_NEW(arena, sup_vec3, rest->vertex_count);
    track->frame.velocity = track->velocity = SUP_NEW(arena, sup_vec3, rest->vertex_count);
}

void sup_track_update(sup_track *track, size_t index) {
    sup_subject now = sup_system_subject_in_motion(track->system, track->body);
    sup_mover_apply(&track->display, now.q, track->displacement);
    sup_mover_apply(&track->display, now.velocity, track->velocity);
    track->frame.index = index;
    track->frame.time = sup_number_round(track->system->state.time, 14);
}

sup_tets sup_frame_tets(const sup_frame *frame, sup_arena *arena, sup_frame *nodes) {
    sup_track *track = frame->track;
    if (track && track->tets.count == 0 && !sup_object_is_particles(track->table->object))
        track->tets = sup_solid_tets(track->table->object->solid, track->system->model->arena);
    if (!track || track->tets.count == 0)
        return (sup_tets){0};
    sup_subject now = sup_system_subject(track->system, track->body);
    sup_points rest = {track->tets.vertex_count, (sup_vec3 *)track->tets.vertices};
    if (track->nodes.count == 0)
        track->nodes = now.table->map(now.table, track->system->model->arena, rest, NULL);
    sup_vec3 *motion = SUP_NEW(arena, sup_vec3, 2 * rest.count);
    sup_map_apply(&track->nodes, now.q, motion);
    sup_map_apply(&track->nodes, now.velocity, motion + rest.count);
    *nodes = *frame;
    nodes->rest = (sup_surface){rest.count, 0, rest.points};
    nodes->displacement = motion;
    nodes->velocity = motion + rest.count;
    return track->tets;
}

typedef struct posed {
    const sup_track *track;
    const sup_vec3 *q;
} posed;

static sup_vec3 carry(const void *data, size_t index, sup_vec3 X, sup_mat3 *F) {
    return sup_carrier_move(&((const posed *)data)->track->splats, index, X, F);
}

static sup_vec3 follow(const void *data, size_t index, sup_vec3 X, sup_mat3 *F) {
    const posed *pose = data;
    return sup_embedding_move(&pose->track->embedding, index, pose->q, F);
}

static bool spread(const void *data, size_t index, sup_mat3 *covariance) {
    const posed *pose = data;
    uint32_t particle = pose->track->outfit.particle[index];
    if (particle != UINT32_MAX)
        *covariance = sup_cargo_covariance(pose->q, pose->track->table->point_count, particle);
    return particle != UINT32_MAX;
}

static void bind_splats(sup_track *track, sup_arena *scratch) {
    const sup_model *model = track->system->model;
    track->outfit = sup_outfit_create(model, track->table, model->arena);
    if (sup_object_embeds_splats(track->table->object)) {
        track->embedding =
            sup_embedding_create(track->table, model->arena, sup_model_embeds_twice(model));
        return;
    }
    const sup_splats *rest = &track->outfit.splats;
    sup_points placed = {rest->moving, SUP_NEW(scratch, sup_vec3, rest->moving)};
    for (size_t s = 0; s < placed.count; s++)
        placed.points[s] = sup_shape_place(track->table->object->appearance, rest->centers[s]);
    track->splats = sup_carrier_create(track->table, model->arena, placed);
}

const sup_embedding *sup_track_embedding(sup_track *track, sup_arena *scratch) {
    if (!track->outfit.particle && track->table->object->appearance->vtable->splats)
        bind_splats(track, scratch);
    return track->embedding.start ? &track->embedding : NULL;
}

sup_splats sup_frame_splats(const sup_frame *frame, sup_arena *arena) {
    sup_track *track = frame->track;
    if (!track || !track->table->object->appearance->vtable->splats)
        return (sup_splats){0};
    return sup_track_splats(track, arena, sup_system_subject(track->system, track->body).q);
}

sup_splats sup_track_splats(sup_track *track, sup_arena *arena, const sup_vec3 *q) {
    const sup_shape *shape = track->table->object->appearance;
    const sup_embedding *embedding = sup_track_embedding(track, arena);
    sup_device *device = sup_device_of(track->system->model->context);
    if (!embedding && (!device || track->outfit.ends))
        sup_carrier_update(&track->splats, q);
    const sup_node *config =
        sup_node_get(sup_node_get(track->system->model->config, "output"), "splats");
    const char *covariance = config ? sup_node_text(config, "covariance") : "full";
    bool by_rate = sup_string_equal(covariance, "incremental");
    sup_splat_motion motion = {shape->scale,
                               shape->rotation,
                               shape->translation,
                               embedding ? follow : carry,
                               &(posed){track, q},
                               sup_string_equal(covariance, "fixed")   ? SUP_COVARIANCE_FIXED
                               : sup_string_equal(covariance, "rigid") ? SUP_COVARIANCE_RIGID
                                                                       : SUP_COVARIANCE_FULL,
                               config &&
                                   sup_string_equal(sup_node_text(config, "harmonics"), "fixed"),
                               sup_object_stretch(track->system->model, track->table->object),
                               by_rate ? spread : NULL};
    sup_splats splats = device ? sup_track_splats_on(device, track, arena, &motion, q)
                               : sup_splats_move(arena, &track->outfit.splats, &motion);
    if (track->outfit.ends && motion.covariance == SUP_COVARIANCE_FULL) {
        sup_device_decline(track->system->model->context, track->table->object->config->key,
                           "shrinking the splats over cracks");
        sup_outfit_crumble(&track->outfit, &track->splats,
                           sup_object_transfer(track->table->object).cell,
                           by_rate ? motion.stretch : 1, (float *)splats.scales);
    }
    return splats;
}
