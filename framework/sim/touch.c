// Surface points, obstacles, and the contact plugin between them.
#include "sim/touch.h"

#include "math/neighbours.h"
#include "shape/outline.h"
#include "shape/skin.h"
#include "supple/contact.h"

enum { SURFACE_POINTS = 2000, OUTLINE_POINTS = 400, CHUNK = 128 };

struct sup_obstacles {
    size_t count;
    const sup_shape *const *shapes;
    size_t planes;        // one for each body in plane strain, and otherwise none
    sup_points *outlines; // [count][planes]
};

typedef struct skin {
    const sup_table *table;
    sup_map map;
    size_t first_point, first_function;
    double *work;
} skin;

struct sup_touch {
    const sup_contact_vtable *vtable;
    void *self;
    sup_obstacles obstacles;
    sup_contact_world world;
    size_t body_count;
    skin *skins;
    sup_vec3 *rest, *positions, *gradient;
    sup_mat3 *hessian;
    double *distance;
};

size_t sup_obstacles_count(const sup_obstacles *obstacles) { return obstacles->count; }

// Within a thin obstacle the nearest way out is along z, which a point in a plane cannot take.
static void keep_in_plane(const sup_obstacles *obstacles, size_t index, sup_vec3 point,
                          double *distance, sup_vec3 *normal) {
    if (!(fabs(normal->z) > SUP_MOST_TILT) ||
        *distance > 1e-9 * sup_box_size(obstacles->shapes[index]->bounds))
        return;
    for (size_t k = 0; k < obstacles->planes; k++) {
        sup_points outline = obstacles->outlines[index * obstacles->planes + k];
        if (outline.count == 0 || outline.points->z != point.z)
            continue;
        sup_vec3 offset = sup_outline_offset(outline, point);
        *distance = -sup_vec_norm(offset);
        *normal = sup_vec_unit(offset);
        return;
    }
}

static sup_obstacles obstacles_of(const sup_model *model) {
    size_t planes = model->dimensions == 2 ? model->object_count : 0,
           count = model->obstacle_count * planes;
    sup_points *outlines = SUP_NEW(model->arena, sup_points, count);
    for (size_t k = 0; k < count; k++)
        if (sup_shape_offers(model->obstacles[k / planes], SUP_BOUNDED))
            outlines[k] =
                sup_outline_create(model->obstacles[k / planes], model->arena,
                                   sup_box_center(model->objects[k % planes].solid->bounds).z);
    return (sup_obstacles){model->obstacle_count, model->obstacles, planes, outlines};
}

void sup_obstacles_distance(const sup_obstacles *obstacles, size_t index, double horizon,
                            size_t count, const sup_vec3 *points, double *distance,
                            sup_vec3 *normal) {
    const sup_shape *shape = obstacles->shapes[index];
    if (!sup_shape_offers(shape, SUP_BOUNDED)) {
        sup_shape_distance(shape, count, points, distance, normal);
        return;
    }
#pragma omp parallel for schedule(dynamic, CHUNK) if (count > CHUNK)
    for (size_t p = 0; p < count; p++) {
        distance[p] = sup_box_distance(shape->bounds, points[p]);
        normal[p] = sup_vec(0, 0, 0);
        if (!(distance[p] > sup_max(horizon, 0)))
            sup_shape_distance(shape, 1, &points[p], &distance[p], &normal[p]);
        if (obstacles->planes > 0)
            keep_in_plane(obstacles, index, points[p], &distance[p], &normal[p]);
    }
}

// Spread evenly among the solid's boundary and the displayed vertices, which have the corners.
static sup_points surface_points(const sup_object *object, sup_arena *arena, double *area) {
    sup_arena *scratch = sup_arena_create(arena);
    const sup_solid *solid = object->solid;
    sup_skin outside = sup_solid_skin(solid, scratch);
    sup_vec3 *candidates = NULL;
    size_t count = sup_solid_boundary(solid, scratch, &candidates);
    // A surface of random slope crosses 3/2 lattice edges for each face of a voxel that it covers,
    // and an outline 4/pi.
    *area = sup_is_plane(solid)
                ? (double)count * solid->spacing * sup_section_depth(solid) * SUP_PI / 4
                : (double)count * pow(solid->spacing, 2) / 1.5;
    *area = outside.area > 0 ? outside.area : *area;
    for (size_t v = 0; v < outside.points.count; v++)
        SUP_PUSH(scratch, candidates, count, outside.points.points[v]);
    size_t wanted = sup_is_plane(solid) ? OUTLINE_POINTS : SURFACE_POINTS;
    uint32_t *picked = SUP_NEW(scratch, uint32_t, wanted);
    sup_points points = {sup_farthest_points(scratch, count, candidates, 0, wanted, picked),
                         SUP_NEW(arena, sup_vec3, wanted)};
    for (size_t p = 0; p < points.count; p++)
        points.points[p] = candidates[picked[p]];
    sup_arena_destroy(scratch);
    return points;
}

sup_touch *sup_touch_create(const sup_model *model, const sup_table *const *tables) {
    if (!model->contact.plugin)
        return NULL;
    sup_arena *arena = model->arena;
    size_t room = SURFACE_POINTS * model->object_count, functions = 0;
    sup_touch *touch = SUP_NEW(arena, sup_touch, 1);
    double *areas = SUP_NEW(arena, double, room);
    *touch = (sup_touch){model->contact.plugin->vtable,
                         model->contact.self,
                         obstacles_of(model),
                         {&touch->obstacles, 0, areas},
                         model->object_count,
                         SUP_NEW(arena, skin, model->object_count),
                         SUP_NEW(arena, sup_vec3, room),
                         SUP_NEW(arena, sup_vec3, room),
                         SUP_NEW(arena, sup_vec3, room),
                         SUP_NEW(arena, sup_mat3, room),
                         SUP_NEW(arena, double, room)};
    sup_contact_world *world = &touch->world;
    for (size_t b = 0; b < model->object_count; functions += tables[b++]->functions) {
        double area = 0;
        sup_points points = surface_points(&model->objects[b], arena, &area);
        touch->skins[b] = (skin){tables[b], tables[b]->map(tables[b], arena, points, NULL),
                                 world->count, functions};
        touch->skins[b].work = sup_map_work(&touch->skins[b].map, arena, 9);
        for (size_t p = 0; p < points.count; p++) {
            touch->rest[world->count] = points.points[p];
            areas[world->count++] = area / (double)points.count;
        }
    }
    touch->vtable->prepare(touch->self, &model->contact.setup, world);
    return touch;
}

static const sup_vec3 *place(sup_touch *touch, const sup_vec3 *q) {
    for (const skin *s = touch->skins; s < touch->skins + touch->body_count; s++)
        sup_map_apply(&s->map, q + s->first_function, touch->positions + s->first_point);
    for (size_t p = 0; p < touch->world.count; p++)
        touch->positions[p] = sup_vec_add(touch->positions[p], touch->rest[p]);
    return touch->positions;
}

void sup_touch_begin(sup_touch *touch, const sup_vec3 *q, double step) {
    touch->vtable->begin(touch->self, place(touch, q), step);
}

static void gather(const sup_touch *touch, sup_vec3 *gradient) {
    for (const skin *s = touch->skins; s < touch->skins + touch->body_count; s++)
        sup_map_gather(&s->map, 3, (const double *)(touch->gradient + s->first_point),
                       (double *)(gradient + s->first_function));
}

double sup_touch_evaluate(sup_touch *touch, const sup_vec3 *q, sup_vec3 *gradient) {
    double energy = touch->vtable->energy(touch->self, place(touch, q), touch->gradient);
    gather(touch, gradient);
    return energy;
}

double sup_touch_advance(sup_touch *touch, const sup_vec3 *q, double step, sup_vec3 *gradient) {
    double energy = touch->vtable->advance(touch->self, place(touch, q), step, touch->gradient);
    gather(touch, gradient);
    return energy;
}

void sup_touch_bound(sup_touch *touch, const sup_vec3 *q, double scale) {
    touch->vtable->stiffest(touch->self, place(touch, q), touch->distance);
    for (size_t p = 0; p < touch->world.count; p++)
        touch->hessian[p] = sup_mat_scale(scale * touch->distance[p], sup_mat_identity());
}

void sup_touch_linearise(sup_touch *touch, const sup_vec3 *q, bool project) {
    touch->vtable->hessian(touch->self, place(touch, q), project, touch->hessian);
}

void sup_touch_add(sup_touch *touch, size_t body, sup_mat3 *matrix) {
    const skin *s = &touch->skins[body];
    sup_map_products(&s->map, &s->table->pattern, 9,
                     (const double *)(touch->hessian + s->first_point), s->work, (double *)matrix);
}

double sup_touch_distance(sup_touch *touch, const sup_vec3 *q) {
    const sup_vec3 *positions = place(touch, q);
    double least = INFINITY;
    for (size_t k = 0; k < touch->obstacles.count; k++) {
        // The first point gives a horizon that spares most of the others.
        sup_obstacles_distance(&touch->obstacles, k, least, 1, positions, touch->distance,
                               touch->gradient);
        least = sup_min(least, touch->distance[0]);
        sup_obstacles_distance(&touch->obstacles, k, least, touch->world.count, positions,
                               touch->distance, touch->gradient);
        for (size_t p = 0; p < touch->world.count; p++)
            least = sup_min(least, touch->distance[p]);
    }
    return least;
}
