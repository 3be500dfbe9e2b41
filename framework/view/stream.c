// Poses the actors, renders and compresses.
#include "view/stream.h"

#include <turbojpeg.h>

enum { QUALITY = 90, LONGEST_SIDE = 2048 };

struct sup_stream_source {
    const sup_system *system;
    sup_scenery scenery;
    sup_stage stage;
    const sup_actor **actors;
};

sup_stream_source *sup_stream_create(sup_track *tracks, const sup_scenery *scenery) {
    const sup_model *model = tracks->system->model;
    bool has_field = false;
    for (size_t b = 0; b < model->object_count; b++) {
        const sup_geometry_vtable *shown = model->objects[b].appearance->vtable;
        has_field = has_field || (shown->radiance && !shown->splats);
    }
    if (!has_field)
        return NULL;
    sup_stream_source *source = SUP_NEW(model->arena, sup_stream_source, 1);
    *source =
        (sup_stream_source){tracks->system, *scenery, sup_scenery_stage(scenery, model->arena),
                            SUP_NEW(model->arena, const sup_actor *, model->object_count)};
    for (size_t b = 0; b < model->object_count; b++)
        source->actors[b] = sup_actor_create(model->arena, &tracks[b]);
    return source;
}

bool sup_stream_camera(json_t *keys, sup_camera *camera) {
    sup_vec3 at, target, up;
    double slope = 0;
    json_int_t width = 0, height = 0;
    if (json_unpack(keys, "{s[FFF!] s[FFF!] s[FFF!] sF sI sI}", "position", &at.x, &at.y, &at.z,
                    "target", &target.x, &target.y, &target.z, "up", &up.x, &up.y, &up.z, "slope",
                    &slope, "width", &width, "height", &height) != 0)
        return false;
    double distance = sup_vec_distance(at, target);
    if (!(slope > 1e-4 && slope < 100 && distance > 1e-15 && sup_vec_norm(at) + distance < 1e15 &&
          fabs(sup_vec_norm(up) - 1) < 0.1 && width >= 16 && width <= LONGEST_SIDE &&
          height >= 16 && height <= LONGEST_SIDE))
        return false;
    *camera =
        (sup_camera){(int)width, (int)height, 0.5 * (double)height / slope, at,
                     sup_camera_axes(sup_vec_unit(sup_vec_sub(target, at)), sup_vec_unit(up))};
    return true;
}

void sup_stream_add(const sup_stream_source *source, const sup_camera *camera, sup_packet *frame) {
    const sup_system *system = source->system;
    sup_arena *arena = frame->arena;
    double start = sup_seconds();
    sup_stage now = sup_scenery_at(&source->scenery, &source->stage, arena, system->state.time);
    for (size_t b = 0; b < system->model->object_count; b++) {
        sup_subject subject = sup_system_subject(system, b);
        now.things[b] = sup_actor_pose(source->actors[b], arena, subject.q, subject.waiting);
    }
    const uint8_t *pixels = sup_image_bytes(arena, sup_render(arena, &now, camera));
    unsigned long size = tjBufSize(camera->width, camera->height, TJSAMP_444);
    unsigned char *jpeg = SUP_NEW(arena, unsigned char, size);
    tjhandle encoder = tjInitCompress();
    bool made = encoder && tjCompress2(encoder, pixels, camera->width, 0, camera->height, TJPF_RGB,
                                       &jpeg, &size, TJSAMP_444, QUALITY, TJFLAG_NOREALLOC) == 0;
    if (encoder)
        tjDestroy(encoder);
    if (!made)
        return;
    json_object_set_new(frame->head, "picture", sup_packet_array(frame, SUP_U8, size, jpeg));
    json_object_set_new(frame->head, "picture_ms", json_real(1e3 * (sup_seconds() - start)));
}
