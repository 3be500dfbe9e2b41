// From the keys of a scene to the renderer's stage and camera.
#include "sim/scenery.h"

#include <stdlib.h>

#include "math/grid.h"
#include "math/neighbours.h"
#include "math/sort.h"
#include "shape/obstacle.h"

enum { MOMENTS = 9 }; // at which the way of a moving obstacle is sampled

static const sup_param orbit_keys[] = {
    {"azimuth", SUP_NUMBER, "0", NULL, "deg/s", "its right-handed turn about `up`"},
    {"elevation", SUP_NUMBER, "0", NULL, "deg/s", "its climb"},
    {"distance", SUP_NUMBER, "0", NULL, "m/s", "its retreat along the line of sight"},
    {0}};

static const sup_param camera_keys[] = {
    {"azimuth", SUP_NUMBER, NULL, NULL, "deg",
     "its turn about `up` from the front, which is +z when +y is up and -y when +z is; by default "
     "30, or 0 in plane strain"},
    {"elevation", SUP_NUMBER, NULL, "[-90, 90]", "deg",
     "its angle above the horizon; by default 20, or 0 in plane strain"},
    {"position", SUP_VECTOR, NULL, NULL, "m", "where it is, in place of those angles"},
    {"target", SUP_VECTOR, NULL, NULL, "m",
     "what it looks at; by default the middle of the motion"},
    {"up", SUP_VECTOR, NULL, NULL, NULL, "by default against gravity, or else +y"},
    {"field_of_view", SUP_NUMBER, NULL, "[0.1, 170]", "deg",
     "from top to bottom; by default 30, or with a position and no target, what shows the motion"},
    {"orbit", SUP_GROUP, NULL, NULL, NULL,
     "moves it steadily about its target; without this it stands still", 0, orbit_keys},
    {0}};

const sup_param sup_picture_params[] = {
    {"width", SUP_INTEGER, "960", "[16, 8192]", NULL, "in pixels"},
    {"height", SUP_INTEGER, "540", "[16, 8192]", NULL, "in pixels"},
    {"camera", SUP_GROUP, NULL, NULL, NULL,
     "what is left out is chosen to keep the bodies in view for the whole run", 0, camera_keys},
    {"background", SUP_VECTOR, "[1, 1, 1]", "[0, 1]", NULL, "red, green and blue"},
    {"floor", SUP_BOOLEAN, NULL, NULL, NULL,
     "false hides planes that face up; true lays one under a scene that has none, to catch the "
     "shadow; by default true, unless over a tenth of a body's splats stand still"},
    {"light", SUP_CHOICE, "sun", "sun|camera", NULL,
     "a sun and a sky with shadows, or a lamp on the camera, which plane strain always has"},
    {"warp", SUP_CHOICE, "quadratic", "quadratic|linear", NULL,
     "the order of the expansion that sends the rays through a radiance field back to rest"},
    {0}};

static const sup_vec3 PALETTE[] = {{{0.30, 0.58, 0.86}}, {{0.95, 0.56, 0.27}},
                                   {{0.36, 0.72, 0.52}}, {{0.88, 0.40, 0.45}},
                                   {{0.62, 0.50, 0.84}}, {{0.93, 0.77, 0.33}}},
                      OBSTACLE = {{0.66, 0.68, 0.71}};

static const sup_node *picture_of(const sup_node *scene) {
    return sup_node_get(sup_node_get(scene, "output"), "picture");
}

static const sup_node *camera_of(const sup_node *scene) {
    return sup_node_get(picture_of(scene), "camera");
}

static bool is_plane(const sup_node *scene) { return sup_node_number(scene, "dimensions") == 2; }

bool sup_scenery_is_fixed(const sup_node *scene) {
    return sup_node_get(camera_of(scene), "position") && sup_node_get(camera_of(scene), "target");
}

bool sup_scenery_check(sup_context *context, const sup_node *scene) {
    const sup_node *camera = camera_of(scene), *position = sup_node_get(camera, "position"),
                   *up = sup_node_get(camera, "up");
    if (position && (sup_node_get(camera, "azimuth") || sup_node_get(camera, "elevation")))
        return sup_fail_at(context, position->position,
                           "the camera has both a position and angles; keep one");
    if (up && !(sup_vec_norm(sup_node_as_vector(up)) > 0))
        return sup_fail_at(context, up->position, "'up' is zero; give a direction, as [0, 1, 0]");
    return !position || !sup_node_get(camera, "target") ||
           sup_vec_distance(sup_node_as_vector(position), sup_node_vector(camera, "target")) > 0 ||
           sup_fail_at(context, position->position, "the camera is at its target; move it back");
}

static sup_vec3 up_of(const sup_node *scene) {
    sup_vec3 up = sup_node_get(camera_of(scene), "up")
                      ? sup_node_vector(camera_of(scene), "up")
                      : sup_vec_scale(-1, sup_node_vector(scene, "gravity"));
    return sup_vec_norm(up) > 0 ? sup_vec_unit(up) : sup_vec(0, 1, 0);
}

static sup_box box_of(size_t count, const sup_vec3 *points) {
    sup_box box = sup_box_empty();
    for (size_t p = 0; p < count; p++)
        box = sup_box_include(box, points[p]);
    return box;
}

static double number_or(const sup_node *map, const char *key, double fallback) {
    return sup_node_get(map, key) ? sup_node_number(map, key) : fallback;
}

static const sup_node *obstacle_of(const sup_scenery *scenery, size_t k) {
    return sup_node_get(scenery->scene, "obstacles")->items[k];
}

static bool is_hidden(const sup_node *obstacle) { return sup_node_number(obstacle, "hidden") != 0; }

bool sup_obstacle_shows(const sup_node *config, double time) {
    time = sup_number_round(time, 14);
    return !is_hidden(config) && time >= sup_node_number(config, "from") &&
           time < number_or(config, "until", INFINITY);
}

static int moments_of(const sup_drive *drive) {
    return sup_drive_equal(drive, &(sup_drive){0}) ? 1 : MOMENTS;
}

static sup_pose pose_of(const sup_scenery *scenery, size_t obstacle, int moment) {
    return sup_drive_pose(&scenery->drives[obstacle], scenery->duration * moment / (MOMENTS - 1));
}

// The motion, and the obstacles wherever they do not make it much smaller.
static sup_points worth_seeing(const sup_scenery *scenery, sup_arena *arena) {
    sup_points all = scenery->seen;
    sup_box motion = box_of(all.count, all.points);
    all.points = sup_copy(arena, all.points, all.count, sizeof(sup_vec3));
    for (size_t k = 0; k < scenery->obstacle_count; k++) {
        if (is_hidden(obstacle_of(scenery, k)))
            continue;
        const sup_shape *shape = scenery->obstacles[k];
        sup_surface surface = {0};
        for (int m = 0; m < moments_of(&scenery->drives[k]) && sup_shape_offers(shape, SUP_BOUNDED);
             m++) {
            sup_pose pose = pose_of(scenery, k, m);
            sup_box own = sup_pose_box(&pose, shape->bounds);
            if (is_plane(scenery->scene))
                own.min.z = own.max.z = motion.min.z;
            sup_box both = sup_box_include(sup_box_include(motion, own.min), own.max);
            if (!(sup_box_size(both) <= 2 * sup_box_size(motion)))
                continue;
            surface = surface.vertices ? surface : sup_shape_surface(shape, arena);
            for (size_t v = 0; v < surface.vertex_count; v++)
                SUP_PUSH(arena, all.points, all.count, sup_pose_apply(&pose, surface.vertices[v]));
        }
    }
    return all;
}

sup_camera sup_scenery_camera(const sup_scenery *scenery, sup_arena *arena, int width, int height) {
    const sup_node *picture = picture_of(scenery->scene), *keys = camera_of(scenery->scene);
    bool flat = is_plane(scenery->scene);
    sup_vec3 position = sup_node_vector(keys, "position"), target = sup_node_vector(keys, "target");
    sup_shot shot = {width ? width : (int)sup_node_number(picture, "width"),
                     width ? height : (int)sup_node_number(picture, "height"),
                     up_of(scenery->scene),
                     number_or(keys, "azimuth", flat ? 0 : 30),
                     number_or(keys, "elevation", flat ? 0 : 20),
                     sup_node_number(keys, "field_of_view"),
                     sup_node_get(keys, "position") ? &position : NULL,
                     sup_node_get(keys, "target") ? &target : NULL};
    if (flat && sup_mat_column(sup_upright_axes(shot.up), 2).z < 0)
        shot.azimuth += 180;
    sup_arena *scratch = sup_arena_create(arena);
    sup_points seen = worth_seeing(scenery, scratch);
    sup_camera camera = sup_camera_frame(&shot, seen.count, seen.points);
    sup_arena_destroy(scratch);
    return camera;
}

sup_camera sup_scenery_camera_at(const sup_scenery *scenery, sup_camera camera, double time) {
    const sup_node *keys = camera_of(scenery->scene), *orbit = sup_node_get(keys, "orbit");
    if (!orbit)
        return camera;
    sup_vec3 pivot = sup_node_get(keys, "target")
                         ? sup_node_vector(keys, "target")
                         : sup_box_center(box_of(scenery->seen.count, scenery->seen.points)),
             right = sup_camera_turn(&camera, sup_vec(1, 0, 0));
    double angle = time * SUP_PI / 180;
    sup_mat3 turn = sup_mat_mul(
        sup_mat_rotation(
            sup_vec_scale(angle * sup_node_number(orbit, "azimuth"), up_of(scenery->scene))),
        sup_mat_rotation(sup_vec_scale(-angle * sup_node_number(orbit, "elevation"), right)));
    camera.axes = sup_mat_mul(camera.axes, sup_mat_transpose(turn));
    camera.position = sup_vec_step(
        sup_vec_add(pivot, sup_mat_apply(turn, sup_vec_sub(camera.position, pivot))),
        -time * sup_node_number(orbit, "distance"), sup_camera_turn(&camera, sup_vec(0, 0, 1)));
    return camera;
}

// Balls of this radius close up into a surface.
static double ball_radius(sup_arena *arena, sup_surface cloud) {
    enum { TRIALS = 101, NEAREST = 5 };
    sup_arena *scratch = sup_arena_create(arena);
    sup_tree tree = sup_tree_create(scratch, cloud.vertex_count, cloud.vertices);
    double gaps[TRIALS];
    for (size_t k = 0; k < TRIALS; k++) {
        uint32_t index[NEAREST];
        double distance[NEAREST];
        gaps[k] = distance[sup_tree_nearest(&tree, cloud.vertices[k * cloud.vertex_count / TRIALS],
                                            NEAREST, index, distance) -
                           1];
    }
    sup_arena_destroy(scratch);
    sup_numbers_sort(TRIALS, gaps);
    return 0.8 * gaps[TRIALS / 2];
}

static sup_thing surface_thing(sup_arena *arena, sup_surface surface, sup_vec3 colour) {
    bool is_cloud = surface.vertex_count && !surface.triangle_count;
    return (sup_thing){SUP_THING_SURFACE, colour, surface,
                       is_cloud ? ball_radius(arena, surface) : 0};
}

// 1, 2 or 5 times a power of ten, at or below a length.
static double round_length(double length) {
    double unit = pow(10, floor(log10(length)));
    return unit * (length >= 5 * unit ? 5 : length >= 2 * unit ? 2 : 1);
}

sup_thing sup_scenery_body(const sup_node *scene, size_t body, sup_arena *arena, sup_surface rest) {
    const sup_node *colour = sup_node_get(sup_node_get(scene, "bodies")->items[body], "colour");
    sup_thing thing = surface_thing(
        arena, rest, colour ? sup_node_as_vector(colour) : PALETTE[body % SUP_COUNT(PALETTE)]);
    // A flat shape has no shading to show how it strains.
    if (is_plane(scene) && rest.triangle_count) {
        thing.rest = rest.vertices;
        thing.checker = round_length(sup_box_size(box_of(rest.vertex_count, rest.vertices)) / 14);
    }
    return thing;
}

// What the thing of an obstacle has for its data.
typedef struct prop {
    const sup_shape *shape;
    size_t obstacle;
    sup_pose pose;
    double swell; // which lets the section of a sheet show
} prop;

size_t sup_scenery_obstacle(const sup_thing *thing) {
    return thing->data ? ((const prop *)thing->data)->obstacle : SIZE_MAX;
}

static double distance_to(const void *data, sup_vec3 point, sup_vec3 *normal) {
    const prop *p = data;
    double distance = 0;
    point = sup_pose_undo(&p->pose, point);
    sup_shape_distance(p->shape, 1, &point, &distance, normal);
    *normal = sup_mat_apply(p->pose.A, *normal);
    return distance - p->swell;
}

// Whether an endless shape has the distance of a plane, as far around the focus as shows.
static bool find_plane(const prop *shape, sup_box focus, sup_thing *plane) {
    sup_vec3 middle = sup_box_center(focus), normal;
    double height = distance_to(shape, middle, &plane->normal), size = sup_box_size(focus);
    plane->point = sup_vec_step(middle, -height, plane->normal);
    for (int k = 0; k < 125; k++) {
        sup_index3 at = sup_cell_offset(2, k);
        sup_vec3 offset = sup_vec_scale(0.9 * size, sup_vec(at.e[0], at.e[1], at.e[2]));
        if (!(fabs(distance_to(shape, sup_vec_add(middle, offset), &normal) - height -
                   sup_vec_dot(offset, plane->normal)) < 1e-5 * size))
            return false;
    }
    return true;
}

static sup_thing obstacle_thing(const sup_scenery *scenery, size_t k, const sup_stage *stage,
                                sup_arena *arena) {
    const sup_shape *shape = scenery->obstacles[k];
    prop *p = sup_copy(arena, &(prop){shape, k, {sup_mat_identity()}}, 1, sizeof *p);
    sup_thing thing = {SUP_THING_SOLID, OBSTACLE, .distance = distance_to, .data = p};
    if (is_plane(scenery->scene)) {
        if (sup_obstacle_form_of(shape, arena) == SUP_OBSTACLE_SHEET)
            p->swell = 3e-3 * sup_box_size(stage->focus);
        thing.kind = SUP_THING_SECTION;
        thing.normal = sup_vec(0, 0, 1);
        thing.point =
            sup_vec_step(stage->focus.min, -1e-3 * sup_box_size(stage->focus), thing.normal);
        return thing;
    }
    if (sup_shape_offers(shape, SUP_BOUNDED)) {
        thing = surface_thing(arena, sup_shape_surface(shape, arena), OBSTACLE);
        thing.data = p;
    } else if (find_plane(p, stage->focus, &thing)) {
        thing.kind = SUP_THING_PLANE;
        thing.checker = round_length(sup_box_size(stage->focus) / 4);
        thing.colour = sup_vec_step(sup_vec(0.16, 0.165, 0.175), 0.77, stage->background);
    }
    return thing;
}

// It is plain, and clear of everything, so that it is not taken for an obstacle.
static sup_thing backdrop(const sup_scenery *scenery, const sup_stage *stage) {
    double lowest = INFINITY, size = sup_box_size(stage->focus);
    for (size_t p = 0; p < scenery->seen.count; p++)
        lowest = sup_min(lowest, sup_vec_dot(scenery->seen.points[p], stage->up));
    lowest -= 0.04 * size;
    for (const sup_thing *t = stage->things; t < stage->things + stage->count; t++) {
        const prop *p = t->data;
        for (int m = 0; p && m < moments_of(&scenery->drives[p->obstacle]); m++) {
            sup_pose pose = pose_of(scenery, p->obstacle, m);
            for (size_t v = 0; v < t->surface.vertex_count; v++)
                lowest = sup_min(
                    lowest, sup_vec_dot(sup_pose_apply(&pose, t->surface.vertices[v]), stage->up) -
                                1e-3 * size);
        }
    }
    return (sup_thing){SUP_THING_PLANE,
                       sup_vec_step(sup_vec(0.06, 0.06, 0.06), 0.94, stage->background),
                       .point = sup_vec_scale(lowest, stage->up), .normal = stage->up};
}

sup_stage sup_scenery_stage(const sup_scenery *scenery, sup_arena *arena) {
    const sup_node *scene = scenery->scene, *picture = picture_of(scene);
    size_t bodies = sup_node_count(scene, "bodies");
    sup_stage stage = {bodies,
                       SUP_NEW(arena, sup_thing, bodies + scenery->obstacle_count + 1),
                       sup_node_vector(picture, "background"),
                       up_of(scene),
                       box_of(scenery->seen.count, scenery->seen.points),
                       is_plane(scene) ||
                           sup_string_equal(sup_node_text(picture, "light"), "camera")};
    bool shows_floor = number_or(picture, "floor", !scenery->has_ground) != 0, has_floor = false;
    for (size_t k = 0; k < scenery->obstacle_count; k++) {
        if (is_hidden(obstacle_of(scenery, k)))
            continue;
        sup_thing thing = obstacle_thing(scenery, k, &stage, arena);
        bool is_floor = thing.kind == SUP_THING_PLANE && sup_vec_dot(thing.normal, stage.up) > 0.1;
        has_floor = has_floor || is_floor || thing.kind == SUP_THING_SOLID;
        if (shows_floor || !is_floor)
            stage.things[stage.count++] = thing;
    }
    if (shows_floor && !has_floor && !scenery->bare && !stage.headlight) {
        sup_thing floor_thing = backdrop(scenery, &stage);
        stage.things[stage.count++] = floor_thing;
    }
    return stage;
}

static void move_thing(sup_thing *thing, sup_pose pose, sup_arena *arena) {
    prop *p = sup_copy(arena, thing->data, 1, sizeof *p);
    p->pose = pose;
    thing->data = p;
    if (thing->kind == SUP_THING_PLANE) {
        thing->across = sup_mat_apply(pose.A, sup_mat_column(sup_upright_axes(thing->normal), 0));
        thing->normal = sup_mat_apply(pose.A, thing->normal);
        thing->point = sup_pose_apply(&pose, thing->point);
    }
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, thing->surface.vertex_count);
    for (size_t v = 0; v < thing->surface.vertex_count; v++)
        vertices[v] = sup_pose_apply(&pose, thing->surface.vertices[v]);
    thing->surface.vertices = vertices;
}

sup_stage sup_scenery_at(const sup_scenery *scenery, const sup_stage *stage, sup_arena *arena,
                         double time) {
    sup_stage moved = *stage;
    moved.things = sup_copy(arena, stage->things, stage->count, sizeof *stage->things);
    moved.count = sup_node_count(scenery->scene, "bodies");
    for (size_t t = moved.count; t < stage->count; t++) {
        const prop *p = stage->things[t].data;
        if (p && !sup_obstacle_shows(obstacle_of(scenery, p->obstacle), time))
            continue;
        sup_thing *thing = &moved.things[moved.count++];
        *thing = stage->things[t];
        if (p && moments_of(&scenery->drives[p->obstacle]) > 1)
            move_thing(thing, sup_drive_pose(&scenery->drives[p->obstacle], time), arena);
    }
    return moved;
}
