// Chooses how a body's motion travels, and packs it.
#include "sim/show/exhibit.h"

#include "math/golden.h"
#include "math/harmonics.h"
#include "math/splats.h"
#include "sim/medium/table.h"
#include "sim/scenery.h"

// The page skins this many weights in about a frame's time.
static const double MOST_SKIN_WEIGHTS = 4e6;

static void follow_anchors(sup_exhibit *exhibit) {
    sup_arena *arena = exhibit->track->system->model->arena;
    exhibit->travel = SUP_TRAVEL_FRAMES;
    exhibit->follows = SUP_NEW(arena, uint32_t, exhibit->points.count);
    exhibit->frames =
        sup_anchors_embed(exhibit->track->table, arena, exhibit->points, exhibit->follows);
}

static bool is_global(const sup_table *table) {
    return !table->pattern.column && !sup_object_is_particles(table->object);
}

static sup_splats splats_at_rest(const sup_track *track, sup_arena *arena) {
    const sup_shape *shape = track->table->object->appearance;
    return sup_splats_move(arena, &track->outfit.splats,
                           &(sup_splat_motion){shape->scale, shape->rotation, shape->translation});
}

static void show_splats(sup_exhibit *exhibit) {
    sup_track *track = exhibit->track;
    sup_arena *arena = track->system->model->arena, *scratch = sup_arena_create(arena);
    const sup_embedding *own = sup_track_embedding(track, scratch);
    const sup_splats *splats = &track->outfit.splats;
    exhibit->points = (sup_points){splats->moving, SUP_NEW(arena, sup_vec3, splats->moving)};
    for (size_t s = 0; s < splats->moving; s++)
        exhibit->points.points[s] =
            sup_shape_place(track->table->object->appearance, splats->centers[s]);
    sup_arena_destroy(scratch);
    if (own) {
        exhibit->travel = SUP_TRAVEL_FRAMES;
        exhibit->frames = *own;
    } else if (is_global(track->table)) {
        follow_anchors(exhibit);
    }
}

static void keep_particles(sup_exhibit *exhibit, size_t most) {
    sup_arena *arena = exhibit->track->system->model->arena;
    sup_points all = exhibit->points, *kept = &exhibit->points;
    *kept = (sup_points){0};
    for (uint32_t p = 0; p < all.count; p++)
        if (sup_golden(p) * (double)all.count <= (double)most) {
            exhibit->kept = sup_reserve(arena, exhibit->kept, kept->count + 1, sizeof p);
            exhibit->kept[kept->count] = p;
            SUP_PUSH(arena, kept->points, kept->count, all.points[p]);
        }
    exhibit->tints = (sup_tints){kept->count, 1, exhibit->kept};
}

sup_exhibit sup_exhibit_create(sup_track *track, bool is_stored, size_t most) {
    const sup_table *table = track->table;
    sup_exhibit exhibit = {track, .is_splats = table->object->appearance->vtable->splats != NULL};
    if (exhibit.is_splats) {
        show_splats(&exhibit);
        return exhibit;
    }
    sup_track_display(track);
    exhibit.points =
        (sup_points){track->frame.rest.vertex_count, (sup_vec3 *)track->frame.rest.vertices};
    const sup_map *map = &track->display.map;
    if (sup_table_shows_points(table))
        keep_particles(&exhibit, most);
    else if (is_stored || !is_global(table))
        exhibit.travel = SUP_TRAVEL_POINTS;
    else if (map->value && (double)(map->count * map->width) <= MOST_SKIN_WEIGHTS)
        exhibit.travel = SUP_TRAVEL_SKIN;
    else
        follow_anchors(&exhibit);
    return exhibit;
}

void sup_surface_describe(sup_surface surface, sup_vec3 colour, sup_packet *packet, json_t *into) {
    json_object_set_new(into, "rest",
                        sup_packet_vectors(packet, surface.vertex_count, surface.vertices));
    json_object_set_new(
        into, "triangles",
        sup_packet_array(packet, SUP_U32, 3 * surface.triangle_count, surface.triangles));
    json_object_set_new(into, "colour", sup_json_numbers(3, colour.e));
    if (!surface.colours)
        return;
    uint8_t *bytes = SUP_NEW(packet->arena, uint8_t, 3 * surface.vertex_count);
    for (size_t k = 0; k < 3 * surface.vertex_count; k++)
        bytes[k] = (uint8_t)lround(255 * sup_clamp(surface.colours[k], 0, 1));
    json_object_set_new(into, "colours",
                        sup_packet_array(packet, SUP_U8, 3 * surface.vertex_count, bytes));
}

static void describe_surface(const sup_exhibit *exhibit, sup_packet *packet, json_t *into) {
    const sup_track *track = exhibit->track;
    sup_surface rest = track->frame.rest;
    size_t count = exhibit->points.count;
    if (exhibit->kept) {
        float *colours = rest.colours ? SUP_NEW(packet->arena, float, 3 * count) : NULL;
        for (size_t k = 0; k < 3 * count && colours; k++)
            colours[k] = rest.colours[3 * (size_t)exhibit->kept[k / 3] + k % 3];
        rest = (sup_surface){count, 0, exhibit->points.points, NULL, colours};
    }
    sup_thing look =
        sup_scenery_body(track->system->model->config, track->body, packet->arena, rest);
    sup_surface_describe(rest, look.colour, packet, into);
    double spacing = sup_table_grain(track->table, count).spacing;
    json_object_set_new(into, "radius",
                        json_real(spacing > 0 ? SUP_GRAIN_RADIUS * spacing : look.radius));
}

static void describe_splats(const sup_exhibit *exhibit, sup_packet *packet, json_t *into) {
    const sup_model *model = exhibit->track->system->model;
    const sup_node *keys = sup_node_get(sup_node_get(model->config, "output"), "splats");
    sup_splats rest = splats_at_rest(exhibit->track, packet->arena);
    // A pose of points does not say how each has turned.
    int degree = exhibit->travel == SUP_TRAVEL_POINTS ? 0 : rest.degree;
    size_t given = 3 * sup_harmonics_count(rest.degree), width = 3 * sup_harmonics_count(degree);
    int16_t *harmonics = SUP_NEW(packet->arena, int16_t, (width * rest.count));
    for (size_t k = 0; k < width * rest.count; k++)
        harmonics[k] = (int16_t)lround(
            sup_clamp(4096 * rest.harmonics[k / width * given + k % width], -32767, 32767));
    json_object_set_new(into, "rest", sup_packet_vectors(packet, rest.count, rest.centers));
    json_t *splats =
        json_pack("{sI si ss sb sf}", "moving", (json_int_t)rest.moving, "degree", degree,
                  "covariance", keys ? sup_node_text(keys, "covariance") : "full", "turns",
                  !sup_string_equal(sup_node_text(keys, "harmonics"), "fixed"), "stretch",
                  sup_object_stretch(model, exhibit->track->table->object));
    const struct {
        const char *key;
        sup_item item;
        size_t width;
        const void *items;
    } arrays[] = {{"scales", SUP_F32, 3, rest.scales},
                  {"rotations", SUP_F32, 4, rest.rotations},
                  {"opacities", SUP_F32, 1, rest.opacities},
                  {"harmonics", SUP_I16, width, harmonics}};
    for (size_t k = 0; k < SUP_COUNT(arrays); k++)
        json_object_set_new(splats, arrays[k].key,
                            sup_packet_array(packet, arrays[k].item, arrays[k].width * rest.count,
                                             arrays[k].items));
    json_object_set_new(into, "splats", splats);
}

static json_t *describe_frames(const sup_exhibit *exhibit, sup_packet *packet) {
    const sup_embedding *frames = &exhibit->frames;
    size_t entries = frames->start[frames->count];
    json_t *map = json_object();
    json_object_set_new(map, "origins", sup_packet_vectors(packet, frames->count, frames->origins));
    json_object_set_new(map, "start",
                        sup_packet_array(packet, SUP_U32, frames->count + 1, frames->start));
    json_object_set_new(map, "node", sup_packet_array(packet, SUP_U32, entries, frames->node));
    json_object_set_new(map, "weights",
                        sup_packet_array(packet, SUP_F32, 4 * entries, frames->weights));
    if (exhibit->follows)
        json_object_set_new(
            map, "follows",
            sup_packet_array(packet, SUP_U32, exhibit->points.count, exhibit->follows));
    return map;
}

json_t *sup_exhibit_describe(const sup_exhibit *exhibit, sup_packet *packet) {
    const sup_table *table = exhibit->track->table;
    const sup_map *map = &exhibit->track->display.map;
    json_t *body =
        json_pack("{so sf sb}", "name", sup_json_words(packet->arena, table->object->config->key),
                  "size", table->object->solid->size, "yields", sup_object_yields(table->object));
    (exhibit->is_splats ? describe_splats : describe_surface)(exhibit, packet, body);
    if (exhibit->travel == SUP_TRAVEL_SKIN)
        json_object_set_new(body, "skin",
                            sup_packet_floats(packet, map->count * map->width, map->value));
    if (exhibit->travel == SUP_TRAVEL_FRAMES)
        json_object_set_new(body, "frames", describe_frames(exhibit, packet));
    json_t *weights = sup_tints_weights(
        table, packet,
        exhibit->follows ? (sup_points){exhibit->frames.count, exhibit->frames.origins}
                         : exhibit->points);
    if (weights)
        json_object_set_new(body, "weights", weights);
    return body;
}

// A scale is the body's size times 2 to the power of (its code - 200) / 8.
static void pose_splats(sup_exhibit *exhibit, const sup_vec3 *q, sup_packet *packet, json_t *pose) {
    sup_arena *scratch = sup_arena_create(packet->arena);
    sup_splats now = sup_track_splats(exhibit->track, scratch, q);
    double size = exhibit->track->table->object->solid->size;
    uint8_t *scales = SUP_NEW(scratch, uint8_t, 3 * now.moving);
    int8_t *rotations = SUP_NEW(scratch, int8_t, 4 * now.moving);
    for (size_t k = 0; k < 3 * now.moving; k++)
        scales[k] = (uint8_t)lround(fmin(fmax(200 + 8 * log2(now.scales[k] / size), 0), 255));
    for (size_t k = 0; k < 4 * now.moving; k++)
        rotations[k] = (int8_t)lroundf(127 * now.rotations[k]);
    json_object_set_new(pose, "points", sup_packet_vectors(packet, now.moving, now.centers));
    json_object_set_new(pose, "scales", sup_packet_array(packet, SUP_U8, 3 * now.moving, scales));
    json_object_set_new(pose, "rotations",
                        sup_packet_array(packet, SUP_I8, 4 * now.moving, rotations));
    sup_arena_destroy(scratch);
}

// Particles that are yet to be born are left out.
static json_t *pose_points(const sup_exhibit *exhibit, sup_subject now, sup_packet *packet) {
    size_t count = exhibit->points.count;
    sup_vec3 *points = SUP_NEW(packet->arena, sup_vec3, count);
    while (exhibit->kept && count > 0 &&
           exhibit->kept[count - 1] + now.waiting >= now.table->point_count)
        count--;
    if (!exhibit->kept)
        sup_mover_apply(&exhibit->track->display, now.q, points);
    for (size_t p = 0; p < count; p++)
        points[p] = sup_vec_add(exhibit->points.points[p],
                                exhibit->kept ? now.q[exhibit->kept[p]] : points[p]);
    return sup_packet_vectors(packet, count, points);
}

json_t *sup_exhibit_pose(sup_exhibit *exhibit, sup_packet *packet, bool is_tinted) {
    const sup_track *track = exhibit->track;
    sup_subject now = sup_system_subject(track->system, track->body);
    json_t *pose = json_object();
    if (exhibit->travel != SUP_TRAVEL_POINTS)
        json_object_set_new(pose, "q", sup_packet_vectors(packet, now.table->functions, now.q));
    else if (exhibit->is_splats)
        pose_splats(exhibit, now.q, packet, pose);
    else
        json_object_set_new(pose, "points", pose_points(exhibit, now, packet));
    if (is_tinted && !exhibit->tints.sites)
        exhibit->tints = sup_tints_create(now.table, track->system->model->arena, exhibit->points);
    if (is_tinted)
        sup_tints_add(&exhibit->tints, track->system, track->body, packet, pose);
    return pose;
}
