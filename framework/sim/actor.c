// Turns a body, in any pose, into a thing for the renderer.
#include "sim/actor.h"

#include "math/grid.h"
#include "render/warp.h"
#include "sim/medium/table.h"

// A field is sampled this many times along the body's size, and its anchors are so many of the
// body's samples apart.
static const double FIELD_STEPS = 400, ANCHOR_GAP = 2, MOST_ANCHOR_CELLS = 1e5;
static const double FAINTEST = 0.05; // the optical depth across a cell that gets it an anchor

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

// Whether a field holds enough in a cell to show.
static bool shows_in(const sup_shape *shape, sup_box cell) {
    enum { PROBES = 27 };
    sup_vec3 points[PROBES], directions[PROBES], sides = sup_box_sides(cell);
    for (int k = 0; k < PROBES; k++) {
        directions[k] = sup_vec(0, 0, 1);
        for (int i = 0; i < 3; i++)
            points[k].e[i] = cell.min.e[i] + sides.e[i] * (sup_cell_offset(1, k).e[i] + 1.5) / 3;
    }
    float densities[PROBES];
    sample_placed(shape, PROBES, points, directions, densities, NULL);
    bool shows = false;
    for (int k = 0; k < PROBES; k++)
        shows = shows || densities[k] * sup_box_size(cell) > FAINTEST;
    return shows;
}

struct sup_actor {
    sup_track *track;
    sup_thing look;
    // Of a field: the middles of the cells of a lattice where it shows, which may be where it is
    // too thin to be material.
    sup_points anchors;
    sup_carrier carrier;
    double reach;
    const uint32_t *neighbours;
    int order; // of its warp
};

typedef struct footing {
    const sup_solid *solid;
    uint32_t *samples; // that each anchor follows
} footing;

static bool share_material(const void *data, size_t a, size_t b) {
    const footing *f = data;
    return sup_solid_joins(f->solid, f->samples[a], f->samples[b]);
}

// An anchor near material moves onto the sample that it follows, where the motion is known exactly.
static void settle_anchors(sup_actor *a, sup_arena *arena) {
    const sup_table *table = a->track->table;
    footing f = {table->object->solid, SUP_NEW(arena, uint32_t, a->anchors.count)};
    for (size_t k = 0; k < a->anchors.count; k++) {
        f.samples[k] = sup_solid_locate(f.solid, a->anchors.points[k]);
        sup_vec3 sample = f.solid->points[f.samples[k]];
        sample.z = sup_is_plane(f.solid) ? a->anchors.points[k].z : sample.z;
        if (sup_vec_distance(sample, a->anchors.points[k]) < a->reach / 2)
            a->anchors.points[k] = sample;
    }
    a->carrier = sup_carrier_create(table, arena, a->anchors);
    a->neighbours =
        sup_anchors_link(arena, a->anchors.count, a->anchors.points, share_material, &f);
}

static void anchor_field(sup_actor *a, const sup_shape *shape, sup_arena *arena) {
    const sup_table *table = a->track->table;
    sup_vec3 sides = sup_box_sides(shape->bounds);
    double cells = 1;
    for (int i = 0; i < 3; i++)
        cells *= sup_max(sides.e[i] / (ANCHOR_GAP * table->object->solid->spacing), 1);
    sup_lattice lattice = sup_lattice_create(shape->bounds, sup_min(cells, MOST_ANCHOR_CELLS));
    size_t count = sup_cells_count(lattice.cells);
    bool *shows = SUP_NEW(arena, bool, count);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t c = 0; c < count; c++)
        shows[c] = shows_in(shape, sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, c)));
    for (size_t c = 0; c < count; c++)
        if (shows[c] || (c + 1 == count && !a->anchors.count))
            SUP_PUSH(arena, a->anchors.points, a->anchors.count,
                     sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, c))));
    a->reach = 1.1 * sup_vec_norm(sup_lattice_sides(&lattice));
    settle_anchors(a, arena);
}

const sup_actor *sup_actor_create(sup_arena *arena, sup_track *track) {
    const sup_model *model = track->system->model;
    const sup_shape *shape = model->objects[track->body].appearance;
    sup_actor *a = SUP_NEW(arena, sup_actor, 1);
    *a = (sup_actor){track, {SUP_THING_SPLATS}};
    if (shape->vtable->splats)
        return a;
    if (shape->vtable->radiance) {
        a->look = (sup_thing){SUP_THING_FIELD,
                              .field = {.step = sup_box_size(shape->bounds) / FIELD_STEPS,
                                        .sample = sample_placed,
                                        .data = shape}};
        anchor_field(a, shape, arena);
        const sup_node *picture = sup_node_get(sup_node_get(model->config, "output"), "picture");
        a->order = sup_string_equal(sup_node_text(picture, "warp"), "linear") ? 1 : 2;
        return a;
    }
    sup_track_display(track);
    a->look = sup_scenery_body(model->config, track->body, arena, track->frame.rest);
    return a;
}

static sup_warp warp_of(const sup_actor *a, sup_arena *arena, const sup_vec3 *q, sup_box *bounds) {
    size_t count = a->anchors.count;
    sup_vec3 *now = SUP_NEW(arena, sup_vec3, count);
    sup_mat3 *F = SUP_NEW(arena, sup_mat3, count);
    sup_carrier_update(&a->carrier, q);
    for (size_t k = 0; k < count; k++)
        now[k] = sup_carrier_move(&a->carrier, k, a->anchors.points[k], &F[k]);
    return sup_warp_create(
        arena, &(sup_anchors){count, a->anchors.points, now, F, a->reach, a->neighbours}, a->order,
        bounds);
}

sup_thing sup_actor_pose(const sup_actor *a, sup_arena *arena, const sup_vec3 *q, size_t waiting) {
    sup_thing thing = a->look;
    sup_track *track = a->track;
    if (thing.kind == SUP_THING_SPLATS) {
        thing.splats = sup_track_splats(track, arena, q);
    } else if (thing.kind == SUP_THING_FIELD) {
        thing.field.warp = warp_of(a, arena, q, &thing.field.bounds);
    } else {
        sup_vec3 *positions = SUP_NEW(arena, sup_vec3, thing.surface.vertex_count);
        sup_mover_apply(&track->display, q, positions);
        for (size_t v = 0; v < thing.surface.vertex_count; v++)
            positions[v] = sup_vec_add(positions[v], thing.surface.vertices[v]);
        thing.surface.vertices = positions;
        sup_grain grain = sup_table_grain(track->table, thing.surface.vertex_count);
        thing.surface.vertex_count -= waiting;
        thing = sup_grains_dress(thing, grain, arena);
    }
    return thing;
}

static bool has_still_splats(const sup_shape *shape) {
    if (!shape->vtable->splats)
        return false;
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    return splats.count - splats.moving > splats.count / 10; // fewer are strays, not surroundings
}

sup_scenery sup_actors_scenery(const sup_model *model, double duration, sup_points seen) {
    sup_scenery scenery = {model->config,    model->obstacle_count,
                           model->obstacles, model->obstacle_drives,
                           duration,         seen};
    for (size_t b = 0; b < model->object_count; b++)
        scenery.has_ground = scenery.has_ground || has_still_splats(model->objects[b].appearance);
    return scenery;
}
