// Packs the stage, and gathers the bodies.
#include "sim/show/show.h"

#include "sim/show/fittings.h"

sup_show sup_show_create(sup_track *tracks, bool is_stored, size_t most_particles) {
    const sup_model *model = tracks->system->model;
    sup_show show = {tracks->system, SUP_NEW(model->arena, sup_exhibit, model->object_count)};
    for (size_t b = 0; b < model->object_count; b++)
        show.exhibits[b] = sup_exhibit_create(&tracks[b], is_stored, most_particles);
    return show;
}

void sup_points_add_box(sup_arena *arena, sup_points *points, sup_box box) {
    for (unsigned k = 0; k < 8; k++)
        SUP_PUSH(arena, points->points, points->count,
                 sup_vec((k & 1U ? box.max : box.min).x, (k & 2U ? box.max : box.min).y,
                         (k & 4U ? box.max : box.min).z));
}

// It orbits the point of its line of sight that is nearest the middle of the focus.
static json_t *describe_camera(const sup_scenery *scenery, const sup_stage *stage,
                               sup_arena *arena) {
    sup_camera camera = sup_scenery_camera(scenery, arena, 0, 0);
    double depth = sup_max(sup_camera_local(&camera, sup_box_center(stage->focus)).z,
                           0.1 * sup_box_size(stage->focus));
    sup_vec3 target = sup_vec_add(camera.position, sup_camera_turn(&camera, sup_vec(0, 0, depth)));
    const sup_node *keys =
        sup_node_get(sup_node_get(sup_node_get(scenery->scene, "output"), "picture"), "camera");
    return json_pack("{so so sf sb}", "position", sup_json_numbers(3, camera.position.e), "target",
                     sup_json_numbers(3, target.e), "slope", 0.5 * camera.height / camera.focal,
                     "placed", sup_node_get(keys, "position") != NULL);
}

sup_packet sup_show_scene(const sup_show *show, sup_arena *arena, const sup_scenery *scenery) {
    const sup_model *model = show->system->model;
    sup_packet packet = sup_packet_create(arena, "scene");
    sup_stage stage = sup_scenery_stage(scenery, arena);
    json_t *head = packet.head, *bodies = json_array();
    json_object_set_new(head, "bodies", bodies);
    for (size_t b = 0; b < model->object_count; b++)
        json_array_append_new(bodies, sup_exhibit_describe(&show->exhibits[b], &packet));
    json_object_set_new(head, "fittings",
                        sup_fittings_describe(&stage, model->object_count, &packet));
    json_object_set_new(head, "camera", describe_camera(scenery, &stage, arena));
    json_object_set_new(head, "background", sup_json_numbers(3, stage.background.e));
    json_object_set_new(head, "up", sup_json_numbers(3, stage.up.e));
    json_object_set_new(head, "low", sup_json_numbers(3, stage.focus.min.e));
    json_object_set_new(head, "high", sup_json_numbers(3, stage.focus.max.e));
    json_object_set_new(head, "headlight", json_boolean(stage.headlight));
    json_object_set_new(head, "flat", json_boolean(model->dimensions == 2));
    return packet;
}

// The rows of [A b], or null while it is not there.
static json_t *pose_obstacle(const sup_model *model, size_t k, double time) {
    if (!sup_obstacle_shows(sup_model_party(model, model->object_count + k), time))
        return json_null();
    sup_pose pose = sup_drive_pose(&model->obstacle_drives[k], time);
    double rows[12];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            rows[4 * i + j] = j < 3 ? pose.A.e[i][j] : pose.b.e[i];
    return sup_json_numbers(12, rows);
}

sup_packet sup_show_frame(const sup_show *show, sup_arena *arena, bool is_tinted) {
    const sup_model *model = show->system->model;
    double time = sup_number_round(show->system->state.time, 14);
    sup_packet packet = sup_packet_create(arena, "frame");
    json_t *bodies = json_array(), *obstacles = json_array();
    json_object_set_new(packet.head, "time", json_real(time));
    json_object_set_new(packet.head, "bodies", bodies);
    json_object_set_new(packet.head, "obstacles", obstacles);
    for (size_t b = 0; b < model->object_count; b++)
        json_array_append_new(bodies, sup_exhibit_pose(&show->exhibits[b], &packet, is_tinted));
    for (size_t k = 0; k < model->obstacle_count; k++)
        json_array_append_new(obstacles, pose_obstacle(model, k, time));
    return packet;
}
