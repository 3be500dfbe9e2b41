// Placement of a geometry plugin, and its queries in the scene's coordinates.
#include "shape/shape.h"

#include "math/bvh.h"

enum { CHUNK = 256 };

sup_vec3 sup_shape_place(const sup_shape *shape, sup_vec3 point) {
    return sup_vec_step(shape->translation, shape->scale, sup_mat_apply(shape->rotation, point));
}

static void to_own(const sup_shape *shape, size_t count, const sup_vec3 *points, sup_vec3 *own) {
    sup_mat3 back = sup_mat_scale(1 / shape->scale, sup_mat_transpose(shape->rotation));
    for (size_t p = 0; p < count; p++)
        own[p] = sup_mat_apply(back, sup_vec_sub(points[p], shape->translation));
}

// Quarter turns are exact, so that a turned box keeps its faces on the planes that pins name.
static sup_mat3 rotation_by(sup_vec3 axis, double degrees) {
    sup_mat3 R = sup_mat_rotation(sup_vec_scale(degrees * SUP_PI / 180, sup_vec_unit(axis)));
    for (int k = 0; k < 9; k++) {
        double *entry = &R.e[k / 3][k % 3];
        *entry = fabs(*entry - round(*entry)) < 1e-15 ? round(*entry) : *entry;
    }
    return R;
}

bool sup_rotation_read(sup_context *context, const sup_node *node, sup_mat3 *rotation) {
    *rotation = sup_mat_identity();
    if (node && node->kind == SUP_NODE_MAP) {
        sup_vec3 axis = sup_node_vector(node, "axis");
        *rotation = rotation_by(axis, sup_node_number(node, "degrees"));
        return sup_vec_norm(axis) > 0 ||
               sup_fail_at(context, node->position, "the axis is zero; give a direction");
    }
    for (int i = 0; node && i < 3; i++)
        *rotation = sup_mat_mul(
            rotation_by(sup_vec(i == 0, i == 1, i == 2), sup_node_as_vector(node).e[i]), *rotation);
    return true;
}

static double own_reach(const sup_shape *shape, sup_vec3 direction) {
    if (shape->vtable->reach)
        return shape->vtable->reach(shape->instance.self, direction);
    sup_box own = shape->vtable->bounds(shape->instance.self);
    double reach = 0;
    for (int i = 0; i < 3; i++)
        if (direction.e[i] != 0)
            reach += direction.e[i] * (direction.e[i] > 0 ? own.max.e[i] : own.min.e[i]);
    return reach;
}

double sup_shape_reach(const sup_shape *shape, sup_vec3 direction) {
    return sup_vec_dot(shape->translation, direction) +
           shape->scale *
               own_reach(shape, sup_mat_apply(sup_mat_transpose(shape->rotation), direction));
}

static bool read_scale(sup_context *context, const sup_node *config, sup_box own, double *scale) {
    const sup_node *size = sup_node_get(config, "size");
    *scale = sup_node_get(config, "scale") ? sup_node_number(config, "scale") : 1;
    if (!size)
        return true;
    if (sup_node_get(config, "scale"))
        return sup_fail_at(context, size->position, "both 'scale' and 'size' are given; keep one");
    *scale = size->number / sup_box_size(own);
    return (*scale > 0 && isfinite(*scale)) ||
           sup_fail_at(context, size->position,
                       "this geometry has no longest side to set; use 'scale'");
}

const sup_shape *sup_shape_create(sup_context *context, sup_arena *arena, sup_node *config) {
    sup_shape *shape = SUP_NEW(arena, sup_shape, 1);
    if (!sup_instance_create(&shape->instance, (sup_setup){context, arena, config}))
        return NULL;
    shape->vtable = config->plugin->vtable;
    shape->offers = config->plugin->offers;
    if (shape->vtable->offers)
        shape->offers &= shape->vtable->offers(shape->instance.self);
    shape->extracted = SUP_NEW(arena, sup_surface, 1);
    sup_box own = shape->vtable->bounds(shape->instance.self);
    if (!read_scale(context, config, own, &shape->scale) ||
        !sup_rotation_read(context, sup_node_get(config, "rotate"), &shape->rotation))
        return NULL;
    shape->translation = sup_node_vector(config, "translate");
    for (int i = 0; i < 3; i++) {
        sup_vec3 axis = sup_vec(i == 0, i == 1, i == 2);
        shape->bounds.max.e[i] = sup_shape_reach(shape, axis);
        shape->bounds.min.e[i] = 0 - sup_shape_reach(shape, sup_vec_scale(-1, axis));
    }
    return shape;
}

bool sup_shape_offers(const sup_shape *shape, unsigned traits) {
    return (shape->offers & traits) == traits;
}

void sup_shape_contains(const sup_shape *shape, size_t count, const sup_vec3 *points,
                        bool *inside) {
    for (size_t start = 0; start < count; start += CHUNK) {
        size_t n = sup_size_min(CHUNK, count - start);
        sup_vec3 own[CHUNK];
        double occupancy[CHUNK];
        to_own(shape, n, points + start, own);
        shape->vtable->occupancy(shape->instance.self, n, own, occupancy);
        for (size_t p = 0; p < n; p++)
            inside[start + p] = occupancy[p] >= 0.5;
    }
}

void sup_shape_covers(const sup_shape *shape, double slack, size_t count, const sup_vec3 *points,
                      bool *inside) {
    sup_shape_contains(shape, count, points, inside);
    for (size_t p = 0; p < count && sup_shape_offers(shape, SUP_DISTANCE); p++) {
        double distance = INFINITY;
        sup_vec3 normal;
        if (!inside[p] && sup_box_distance(shape->bounds, points[p]) <= slack)
            sup_shape_distance(shape, 1, &points[p], &distance, &normal);
        inside[p] = inside[p] || distance <= slack;
    }
}

bool sup_shape_holds(const sup_shape *shape, sup_vec3 point) {
    bool inside = false;
    if (sup_box_distance(shape->bounds, point) == 0)
        sup_shape_contains(shape, 1, &point, &inside);
    return inside;
}

sup_vec3 sup_shape_crossing(const sup_shape *shape, sup_vec3 inner, sup_vec3 outer, int halvings) {
    for (int pass = 0; pass < halvings; pass++) {
        sup_vec3 middle = sup_vec_scale(0.5, sup_vec_add(inner, outer));
        *(sup_shape_holds(shape, middle) ? &inner : &outer) = middle;
    }
    return inner;
}

static double distance_to(const sup_bvh *bvh, sup_vec3 point, sup_vec3 *normal) {
    double touching = 1e-12 * sup_box_size(bvh->bounds);
    sup_nearest nearest = sup_bvh_nearest(bvh, point, INFINITY);
    bool inside = sup_box_distance(bvh->bounds, point) == 0 &&
                  sup_bvh_winding_closed(bvh, point, touching) >= 0.5;
    *normal = nearest.distance > touching
                  ? sup_vec_scale(inside ? -1 : 1, sup_vec_unit(nearest.offset))
                  : nearest.face_normal;
    return inside ? -nearest.distance : nearest.distance;
}

void sup_shape_distance(const sup_shape *shape, size_t count, const sup_vec3 *points,
                        double *distance, sup_vec3 *normal) {
    for (size_t p = 0; p < count && shape->bvh; p++)
        distance[p] = distance_to(shape->bvh, points[p], &normal[p]);
    for (size_t start = 0; start < count && !shape->bvh; start += CHUNK) {
        size_t n = sup_size_min(CHUNK, count - start);
        sup_vec3 own[CHUNK];
        to_own(shape, n, points + start, own);
        shape->vtable->distance(shape->instance.self, n, own, distance + start, normal + start);
        for (size_t p = start; p < start + n; p++) {
            distance[p] *= shape->scale;
            normal[p] = sup_mat_apply(shape->rotation, normal[p]);
        }
    }
}

sup_surface sup_shape_own_surface(const sup_shape *shape, sup_arena *arena) {
    if (!shape->vtable->surface)
        return (sup_surface){0};
    sup_surface surface = shape->vtable->surface(shape->instance.self, arena);
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, surface.vertex_count);
    for (size_t v = 0; v < surface.vertex_count; v++)
        vertices[v] = sup_shape_place(shape, surface.vertices[v]);
    surface.vertices = vertices;
    return surface;
}

size_t sup_shape_splats(const sup_shape *shape, sup_arena *arena, sup_vec3 **centers) {
    if (!shape->vtable->splats)
        return 0;
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    if (centers)
        *centers = SUP_NEW(arena, sup_vec3, splats.moving);
    for (size_t s = 0; centers && s < splats.moving; s++)
        (*centers)[s] = sup_shape_place(shape, splats.centers[s]);
    return splats.moving;
}
