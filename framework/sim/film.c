// Turns each body, at each frame, into a thing for the renderer.
#include "sim/film.h"

#include "core/files.h"
#include "math/grid.h"
#include "render/warp.h"
#include "sim/scenery.h"

// A field is sampled this many times along the body's size, and its anchors are so many of the
// body's samples apart.
static const double FIELD_STEPS = 400, ANCHOR_GAP = 2;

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

// A geometry's radiance, in the scene's coordinates.
static void sample_placed(const void *data, size_t count, const sup_vec3 *points,
                          const sup_vec3 *directions, float *densities, float *colours) {
    enum { CHUNK = 16 };
    const sup_shape *shape = data;
    sup_mat3 back = sup_mat_transpose(shape->rotation);
    for (size_t start = 0; start < count; start += CHUNK) {
        size_t n = sup_size_min(CHUNK, count - start);
        sup_vec3 own[CHUNK], ways[CHUNK];
        for (size_t p = 0; p < n; p++) {
            own[p] = sup_vec_scale(
                1 / shape->scale,
                sup_mat_apply(back, sup_vec_sub(points[start + p], shape->translation)));
            ways[p] = sup_mat_apply(back, directions[start + p]);
        }
        shape->vtable->radiance(shape->instance.self, n, own, ways, densities + start,
                                colours ? colours + 3 * start : NULL);
        for (size_t p = start; p < start + n; p++)
            densities[p] /= (float)shape->scale;
    }
}

// One sample from each cell of a lattice.
static sup_points spread_anchors(const sup_solid *solid, sup_arena *arena) {
    sup_vec3 sides = sup_box_sides(solid->bounds);
    double cells = 1;
    for (int i = 0; i < 3; i++)
        cells *= sup_max(sides.e[i] / (ANCHOR_GAP * solid->spacing), 1);
    sup_lattice lattice = sup_lattice_create(solid->bounds, sup_min(cells, 1e7));
    bool *taken = SUP_NEW(arena, bool, sup_cells_count(lattice.cells));
    sup_points anchors = {0};
    for (size_t s = 0; s < solid->count; s++) {
        size_t cell = sup_cell_number(lattice.cells, sup_lattice_find(&lattice, solid->points[s]));
        if (!taken[cell])
            SUP_PUSH(arena, anchors.points, anchors.count, solid->points[s]);
        taken[cell] = true;
    }
    return anchors;
}

typedef struct actor {
    sup_track *track;
    sup_thing look;
    sup_carrier anchors; // of a field
} actor;

static actor cast(const sup_model *model, sup_arena *arena, sup_track *track, size_t body) {
    const sup_object *object = &model->objects[body];
    const sup_shape *shape = object->appearance;
    actor a = {track, {SUP_THING_SPLATS}};
    if (shape->vtable->splats)
        return a;
    if (shape->vtable->radiance) {
        a.look = (sup_thing){SUP_THING_FIELD, .field = {.step = object->solid->size / FIELD_STEPS,
                                                        .sample = sample_placed,
                                                        .data = shape}};
        a.anchors =
            sup_carrier_create(track->member->table, arena, spread_anchors(object->solid, arena));
        return a;
    }
    sup_track_display(track);
    a.look = sup_scenery_body(model->config, body, arena, track->frame.rest);
    return a;
}

static sup_thing pose(const actor *a, sup_arena *arena, const sup_vec3 *q) {
    sup_thing thing = a->look;
    sup_track *track = a->track;
    if (thing.kind == SUP_THING_SPLATS) {
        thing.splats = sup_track_splats(track, arena, q);
    } else if (thing.kind == SUP_THING_FIELD) {
        const sup_carrier *c = &a->anchors;
        sup_carrier_update(c, q);
        double reach = 2 * ANCHOR_GAP * track->member->object->solid->spacing;
        thing.field.warp =
            sup_warp_linear(arena, &(sup_anchors){c->count, c->rest, c->displacement, c->F, reach},
                            &thing.field.bounds);
    } else {
        sup_vec3 *positions = SUP_NEW(arena, sup_vec3, thing.surface.vertex_count);
        sup_mover_apply(&track->display, q, positions);
        for (size_t v = 0; v < thing.surface.vertex_count; v++)
            positions[v] = sup_vec_add(positions[v], thing.surface.vertices[v]);
        thing.surface.vertices = positions;
    }
    return thing;
}

static bool has_still_splats(const sup_shape *shape) {
    if (!shape->vtable->splats)
        return false;
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    return splats.count - splats.moving > splats.count / 10; // fewer are strays, not surroundings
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
    sup_scenery scenery = {model->config, model->obstacle_count, model->obstacles};
    actor *actors = SUP_NEW(arena, actor, model->object_count);
    for (size_t b = 0; b < model->object_count; b++) {
        actors[b] = cast(model, arena, &tracks[b], b);
        sup_sketch_extent(&sketches[b], arena, &scenery.seen);
        scenery.has_ground = scenery.has_ground || has_still_splats(model->objects[b].appearance);
    }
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
        for (size_t b = 0; b < model->object_count; b++)
            stage.things[b] = pose(&actors[b], scratch,
                                   reels[b].q + picture.index * tracks[b].member->table->functions);
        picture.pixels = sup_image_bytes(scratch, sup_render(scratch, &stage, &camera));
        going = deliver(model, scratch, &picture);
        sup_arena_destroy(scratch);
        sup_progress(model->context, "drawing", picture.index + 1, picture.count);
    }
    sup_arena_destroy(arena);
    return going;
}
