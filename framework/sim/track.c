// The surface and the splats of a body in motion.
#include "sim/track.h"

#include "core/files.h"
#include "math/splats.h"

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
    track->display = sup_mover_create(track->table, arena, *rest);
    track->frame.displacement = track->displacement = SUP_NEW(arena, sup_vec3, rest->vertex_count);
    track->frame.velocity = track->velocity = SUP_NEW(arena, sup_vec3, rest->vertex_count);
}

void sup_track_update(sup_track *track, size_t index) {
    sup_subject now = sup_system_subject(track->system, track->body);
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

static sup_vec3 carry(const void *carrier, size_t index, sup_vec3 X, sup_mat3 *F) {
    return sup_carrier_move(carrier, index, X, F);
}

static void bind_splats(sup_track *track, sup_arena *scratch) {
    sup_points placed;
    placed.count = sup_shape_splats(track->table->object->appearance, scratch, &placed.points);
    track->splats = sup_carrier_create(track->table, track->system->model->arena, placed);
}

sup_splats sup_frame_splats(const sup_frame *frame, sup_arena *arena) {
    sup_track *track = frame->track;
    if (!track || !track->table->object->appearance->vtable->splats)
        return (sup_splats){0};
    return sup_track_splats(track, arena, sup_system_subject(track->system, track->body).q);
}

sup_splats sup_track_splats(sup_track *track, sup_arena *arena, const sup_vec3 *q) {
    const sup_shape *shape = track->table->object->appearance;
    sup_splats own = shape->vtable->splats(shape->instance.self);
    if (!track->splats.sample)
        bind_splats(track, arena);
    sup_carrier_update(&track->splats, q);
    const sup_node *config =
        sup_node_get(sup_node_get(track->system->model->config, "output"), "splats");
    const char *covariance = config ? sup_node_text(config, "covariance") : "full";
    return sup_splats_move(
        arena, &own,
        &(sup_splat_motion){
            shape->scale, shape->rotation, shape->translation, carry, &track->splats,
            sup_string_equal(covariance, "fixed")   ? SUP_COVARIANCE_FIXED
            : sup_string_equal(covariance, "rigid") ? SUP_COVARIANCE_RIGID
                                                    : SUP_COVARIANCE_FULL,
            config && sup_string_equal(sup_node_text(config, "harmonics"), "fixed")});
}
