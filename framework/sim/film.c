// Draws the frames of a run, and hands them to its formats.
#include "sim/film.h"

#include "core/files.h"
#include "sim/actor.h"

static const sup_output_vtable *picture_format(const sup_model *model, size_t k) {
    const sup_output_vtable *vtable = model->objects->outputs[k].plugin->vtable;
    return vtable->picture ? vtable : NULL;
}

bool sup_film_wanted(const sup_model *model) {
    bool wanted = false;
    for (size_t k = 0; k < model->objects->output_count; k++)
        wanted = wanted || picture_format(model, k);
    return wanted;
}

static bool deliver(const sup_model *model, sup_arena *scratch, const sup_picture *picture) {
    for (size_t k = 0; k < model->objects->output_count; k++) {
        const sup_output_vtable *format = picture_format(model, k);
        if (format &&
            !format->picture(model->objects->outputs[k].self, model->context, scratch, picture))
            return false;
    }
    return true;
}

bool sup_film_shoot(const sup_model *model, const char *out, sup_track *tracks,
                    const sup_reel *reels, const sup_sketch *sketches) {
    sup_arena *arena = sup_arena_create(model->arena);
    const sup_actor **actors = SUP_NEW(arena, const sup_actor *, model->object_count);
    sup_points seen = {0};
    for (size_t b = 0; b < model->object_count; b++) {
        actors[b] = sup_actor_create(arena, &tracks[b]);
        sup_sketch_extent(&sketches[b], arena, &seen);
    }
    sup_scenery scenery =
        sup_actors_scenery(model, model->step * (double)(model->every * (reels->frames - 1)), seen);
    sup_camera camera = sup_scenery_camera(&scenery, arena, 0, 0);
    sup_stage stage = sup_scenery_stage(&scenery, arena);
    sup_picture picture = {sup_path_join(arena, out, SUP_PICTURE_FOLDER),
                           0,
                           reels->frames,
                           model->step * (double)model->every,
                           camera.width,
                           camera.height};
    bool going = sup_folder_create(model->context, picture.folder);
    for (; going && picture.index < picture.count; picture.index++) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_stage now =
            sup_scenery_at(&scenery, &stage, scratch, (double)picture.index * picture.seconds);
        for (size_t b = 0; b < model->object_count; b++) {
            const sup_vec3 *q = sup_reel_frame(&reels[b], picture.index);
            if (!q)
                return false;
            now.things[b] = sup_actor_pose(actors[b], scratch, q, reels[b].waiting[picture.index]);
        }
        sup_camera view =
            sup_scenery_camera_at(&scenery, camera, (double)picture.index * picture.seconds);
        picture.pixels = sup_image_bytes(scratch, sup_render(scratch, &now, &view));
        going = deliver(model, scratch, &picture);
        sup_arena_destroy(scratch);
        sup_progress(model->context, "drawing", picture.index + 1, picture.count);
    }
    sup_arena_destroy(arena);
    return going;
}
