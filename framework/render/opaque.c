// Finds the nearest triangle, ball, plane or solid at each sample.
#include "render/pass.h"

enum { MOST_STEPS = 200 };

static sup_rect triangle_rect(const sup_pass *pass, const sup_vec3 *vertices,
                              const uint32_t *corners) {
    sup_box box = sup_box_empty();
    for (int k = 0; k < 3; k++) {
        sup_vec3 a = vertices[corners[k]], b = vertices[corners[(k + 1) % 3]];
        if (a.z >= pass->near)
            box = sup_box_include(box, sup_camera_project(pass->camera, a));
        if ((a.z < pass->near) != (b.z < pass->near)) {
            sup_vec3 cut = sup_vec_step(a, (pass->near - a.z) / (b.z - a.z), sup_vec_sub(b, a));
            box = sup_box_include(box, sup_camera_project(pass->camera, cut));
        }
    }
    return sup_rect_around(pass->camera, box);
}

static sup_rect ball_rect(const sup_pass *pass, const sup_thing *thing, sup_vec3 center) {
    double radius = sup_ball_radius(pass, thing, center.z);
    if (!(center.z - radius > pass->near))
        return (sup_rect){0};
    sup_box box = sup_box_empty();
    for (int k = 0; k < 4; k++) {
        sup_vec3 corner = sup_vec(k & 1 ? 1 : -1, k & 1 ? 1 : -1, k & 2 ? 1 : -1);
        box = sup_box_include(
            box, sup_camera_project(pass->camera, sup_vec_step(center, radius, corner)));
    }
    return sup_rect_around(pass->camera, box);
}

void sup_opaque_prepare(sup_pass *pass, sup_arena *arena) {
    pass->seen = SUP_NEW(arena, sup_seen, pass->stage->count);
    for (size_t t = 0; t < pass->stage->count; t++) {
        const sup_thing *thing = &pass->stage->things[t];
        if (thing->kind != SUP_THING_SURFACE)
            continue;
        sup_surface surface = thing->surface;
        sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, surface.vertex_count);
        for (size_t v = 0; v < surface.vertex_count; v++)
            vertices[v] = sup_camera_local(pass->camera, surface.vertices[v]);
        size_t count = surface.triangle_count ? surface.triangle_count : surface.vertex_count;
        sup_rect *rects = SUP_NEW(arena, sup_rect, count);
#pragma omp parallel for schedule(static) if (count > 20000)
        for (size_t i = 0; i < count; i++)
            rects[i] = surface.triangle_count
                           ? triangle_rect(pass, vertices, surface.triangles + 3 * i)
                           : ball_rect(pass, thing, vertices[i]);
        pass->seen[t] =
            (sup_seen){vertices, .bins = sup_bins_create(arena, pass->camera, count, rects, NULL)};
    }
}

// An item within a tile.
typedef struct patch {
    const sup_pass *pass;
    sup_tile *tile;
    sup_rect rect;
    uint32_t thing, item;
} patch;

SUP_KERNEL void offer(const patch *p, sup_pixel *pixel, int s, bool hit, double depth) {
    bool nearer = hit & (depth > p->pass->near) & ((float)depth < pixel->depth[s]);
    pixel->depth[s] = nearer ? (float)depth : pixel->depth[s];
    pixel->thing[s] = nearer ? p->thing : pixel->thing[s];
    pixel->item[s] = nearer ? p->item : pixel->item[s];
}

// Turns the product of a vector with the ray through (x, y) into a x + b y + c.
SUP_KERNEL sup_vec3 over_picture(const sup_camera *camera, sup_vec3 v) {
    return sup_vec(v.x / camera->focal, v.y / camera->focal,
                   sup_vec_dot(v, sup_camera_ray(camera, 0.5, 0.5)));
}

SUP_KERNEL double at_sample(sup_vec3 linear, int x, int y, int s) {
    return linear.x * (x + sup_sample_x[s]) + linear.y * (y + sup_sample_y[s]) + linear.z;
}

// A ray meets a triangle where it is on the inner side of the three planes through the camera and
// an edge (Olano and Greer 1997), so nothing needs clipping.
SUP_KERNEL void draw_triangle(const patch *p, const sup_vec3 *vertices, const uint32_t *corners) {
    sup_vec3 a = vertices[corners[0]];
    sup_vec3 normal =
        sup_vec_cross(sup_vec_sub(vertices[corners[1]], a), sup_vec_sub(vertices[corners[2]], a));
    double volume = sup_vec_dot(normal, a);
    sup_vec3 edges[3], facing = over_picture(p->pass->camera, normal);
    for (int k = 0; k < 3; k++) {
        sup_vec3 from = vertices[corners[k]], to = vertices[corners[(k + 1) % 3]];
        edges[k] = over_picture(p->pass->camera, sup_vec_cross(from, sup_vec_sub(to, from)));
        // The slack closes the cracks that rounding would leave between neighbours.
        edges[k] = sup_vec_scale(volume < 0 ? -1 : 1, edges[k]);
        edges[k].z += 1e-6 * (fabs(edges[k].x) + fabs(edges[k].y));
    }
    for (int y = p->rect.top; y < p->rect.bottom; y++)
        for (int x = p->rect.left; x < p->rect.right; x++) {
            sup_pixel *pixel = sup_tile_pixel(p->tile, x, y);
#pragma omp simd
            for (int s = 0; s < SUP_SAMPLES; s++) {
                double least =
                    sup_min(at_sample(edges[0], x, y, s),
                            sup_min(at_sample(edges[1], x, y, s), at_sample(edges[2], x, y, s)));
                offer(p, pixel, s, least >= 0, volume / at_sample(facing, x, y, s));
            }
        }
}

SUP_KERNEL void draw_ball(const patch *p, sup_vec3 center, double radius) {
    sup_vec3 right = over_picture(p->pass->camera, sup_vec(1, 0, 0)),
             down = over_picture(p->pass->camera, sup_vec(0, 1, 0));
    double power = sup_vec_dot(center, center) - radius * radius;
    for (int y = p->rect.top; y < p->rect.bottom; y++)
        for (int x = p->rect.left; x < p->rect.right; x++) {
            sup_pixel *pixel = sup_tile_pixel(p->tile, x, y);
#pragma omp simd
            for (int s = 0; s < SUP_SAMPLES; s++) {
                double u = at_sample(right, x, y, s), v = at_sample(down, x, y, s);
                double square = u * u + v * v + 1, along = u * center.x + v * center.y + center.z,
                       room = along * along - square * power;
                offer(p, pixel, s, room > 0, (along - sqrt(fabs(room))) / square);
            }
        }
}

// The point and the normal are in the camera's axes.
SUP_KERNEL void draw_plane(const patch *p, sup_vec3 point, sup_vec3 normal) {
    double height = sup_vec_dot(normal, point);
    sup_vec3 facing = over_picture(p->pass->camera, normal);
    for (int y = p->rect.top; y < p->rect.bottom && height < 0; y++)
        for (int x = p->rect.left; x < p->rect.right; x++) {
            sup_pixel *pixel = sup_tile_pixel(p->tile, x, y);
#pragma omp simd
            for (int s = 0; s < SUP_SAMPLES; s++)
                offer(p, pixel, s, true, height / at_sample(facing, x, y, s));
        }
}

// Sphere tracing (Hart 1996), to the tangent plane. A ray that starts inside first finds its way
// out.
static void trace_solid(const patch *p, const sup_thing *thing) {
    const sup_camera *camera = p->pass->camera;
    sup_vec3 ray = sup_camera_ray(camera, p->rect.left + 0.5, p->rect.top + 0.5), normal;
    sup_vec3 way = sup_camera_turn(camera, ray);
    double depth = p->pass->near, far = p->pass->middle + 10 * p->pass->span;
    for (int k = 0; k < MOST_STEPS && depth < far; k++) {
        double pixel = depth / camera->focal,
               distance = thing->distance(thing->data, sup_vec_step(camera->position, depth, way),
                                          &normal);
        if (fabs(distance) < pixel && sup_vec_dot(normal, way) < 0) {
            normal = sup_mat_apply(camera->axes, normal);
            draw_plane(p, sup_vec_step(sup_vec_scale(depth, ray), -distance, normal), normal);
            return;
        }
        depth += sup_max(fabs(distance), pixel) / sup_vec_norm(ray);
    }
}

static void cut_solid(const patch *p, const sup_thing *thing) {
    const sup_camera *camera = p->pass->camera;
    int x = p->rect.left, y = p->rect.top;
    sup_vec3 way = sup_camera_turn(camera, sup_camera_ray(camera, x + 0.5, y + 0.5)), normal;
    double depth = sup_vec_dot(sup_vec_sub(thing->point, camera->position), thing->normal) /
                   sup_vec_dot(way, thing->normal);
    if (!(depth > 0 && isfinite(depth)))
        return;
    double distance =
        thing->distance(thing->data, sup_vec_step(camera->position, depth, way), &normal);
    sup_vec3 slope = sup_vec_scale(depth / camera->focal, sup_mat_apply(camera->axes, normal));
    slope.z = distance;
    for (int s = 0; s < SUP_SAMPLES; s++)
        offer(p, sup_tile_pixel(p->tile, x, y), s, at_sample(slope, 0, 0, s) < 0, depth);
}

static void draw_solid(patch p, const sup_thing *thing) {
    for (int y = p.tile->rect.top; y < p.tile->rect.bottom; y++)
        for (int x = p.tile->rect.left; x < p.tile->rect.right; x++) {
            p.rect = (sup_rect){x, y, x + 1, y + 1};
            (thing->kind == SUP_THING_SOLID ? trace_solid : cut_solid)(&p, thing);
        }
}

SUP_VECTORISED void sup_opaque_draw(const sup_pass *pass, sup_tile *tile) {
    for (uint32_t t = 0; t < pass->stage->count; t++) {
        const sup_thing *thing = &pass->stage->things[t];
        const sup_seen *seen = &pass->seen[t];
        patch p = {pass, tile, tile->rect, t};
        if (thing->kind == SUP_THING_PLANE && !pass->cover)
            draw_plane(&p, sup_camera_local(pass->camera, thing->point),
                       sup_mat_apply(pass->camera->axes, thing->normal));
        if ((thing->kind == SUP_THING_SOLID || thing->kind == SUP_THING_SECTION) && !pass->cover)
            draw_solid(p, thing);
        if (thing->kind != SUP_THING_SURFACE)
            continue;
        for (size_t k = seen->bins.start[tile->index]; k < seen->bins.start[tile->index + 1]; k++) {
            p.item = seen->bins.items[k];
            p.rect = sup_rect_within(seen->bins.rects[p.item], tile->rect);
            if (thing->surface.triangle_count)
                draw_triangle(&p, seen->vertices, thing->surface.triangles + 3 * (size_t)p.item);
            else
                draw_ball(&p, seen->vertices[p.item],
                          sup_ball_radius(pass, thing, seen->vertices[p.item].z));
        }
    }
}
