// Tells solids from sheets, and gathers the triangles of a combination's parts.
#include "shape/obstacle.h"

#include "core/memory.h"
#include "math/section.h"
#include "math/triangle.h"
#include "registry/values.h"
#include "shape/closed.h"

// Of a shape's size: the error of a point on its surface, and the thinnest part that an extracted
// surface is sure to have.
static const double SLACK = 1e-6, THIN = 0.03;

const sup_shape *sup_obstacle_create(sup_context *context, sup_arena *arena, sup_node *config) {
    for (const sup_param *param = config->plugin->params; param && param->name; param++)
        if (param->type == SUP_BOOLEAN && sup_string_equal(param->name, "open") &&
            !sup_node_get(config, "open"))
            sup_node_put(config, "open",
                         sup_check_value(context, config->arena,
                                         sup_node_scalar(config->arena, "true", config->position),
                                         param));
    return sup_shape_create_measured(context, arena, config, "an obstacle");
}

static double distance_at(const sup_shape *shape, sup_vec3 point) {
    double distance = 0;
    sup_vec3 normal;
    sup_shape_distance(shape, 1, &point, &distance, &normal);
    return distance;
}

static double radius_of(const sup_shape *shape, sup_surface surface) {
    double depth = -distance_at(shape, surface.vertices[*surface.triangles]);
    return depth > 1e-12 * sup_box_size(shape->bounds) ? depth : 0;
}

// A solid lies behind its triangles, and a sheet is the same on both sides of them.
static bool is_sheet(const sup_shape *shape, sup_surface surface) {
    enum { PROBES = 15 };
    double step = SLACK * sup_box_size(shape->bounds);
    int even = 0;
    for (size_t k = 0; k < PROBES; k++) {
        sup_triangle triangle = sup_triangle_of(surface, k * surface.triangle_count / PROBES);
        sup_vec3 middle = sup_triangle_centroid(triangle),
                 normal = sup_vec_unit(sup_triangle_area(triangle));
        even += fabs(distance_at(shape, sup_vec_step(middle, step, normal)) -
                     distance_at(shape, sup_vec_step(middle, -step, normal))) < step;
    }
    return 2 * even > PROBES;
}

static sup_obstacle_form form_of(const sup_shape *shape, sup_surface own) {
    if (sup_shape_offers(shape, SUP_CONVEX))
        return SUP_OBSTACLE_CONVEX;
    if (!sup_shape_offers(shape, SUP_BOUNDED) || (!shape->bvh && own.vertex_count == 0))
        return SUP_OBSTACLE_IMPLICIT;
    return !shape->bvh && own.triangle_count && is_sheet(shape, own) ? SUP_OBSTACLE_SHEET
                                                                     : SUP_OBSTACLE_FACETED;
}

sup_obstacle_form sup_obstacle_form_of(const sup_shape *shape, sup_arena *scratch) {
    return form_of(shape, sup_shape_own_surface(shape, scratch));
}

// A part of `holder`, in the scene's coordinates.
static const sup_shape *place_part(const sup_shape *holder, const sup_shape *part,
                                   sup_arena *arena) {
    sup_shape *placed = sup_copy(arena, part, 1, sizeof *part);
    placed->scale *= holder->scale;
    placed->rotation = sup_mat_mul(holder->rotation, part->rotation);
    placed->translation = sup_shape_place(holder, part->translation);
    placed->extracted = SUP_NEW(arena, sup_surface, 1);
    for (int i = 0; i < 3; i++) {
        sup_vec3 axis = sup_vec(i == 0, i == 1, i == 2);
        placed->bounds.max.e[i] = sup_shape_reach(placed, axis);
        placed->bounds.min.e[i] = -sup_shape_reach(placed, sup_vec_scale(-1, axis));
    }
    return placed;
}

double sup_obstacle_thickness(sup_surface surface) {
    double volume = 0, area = 0;
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        sup_vec3 own = sup_triangle_area(triangle);
        volume += sup_vec_dot(sup_vec_sub(triangle.corners[0], *surface.vertices), own) / 3;
        area += sup_vec_norm(own);
    }
    return area > 0 ? 2 * fabs(volume) / area : 0;
}

typedef struct gathering {
    const sup_shape *whole;
    const sup_solid *solid;
    sup_arena *arena;
    sup_hull hull;
} gathering;

// Those of a part's cells that the whole has not lost to a cutter or a crop.
static void add_cells(gathering *g, const sup_shape *part) {
    sup_hull own = sup_shape_hull(part, g->solid, g->arena), *hull = &g->hull;
    size_t corners = (size_t)own.corners, count = corners * hull->cell_count;
    uint32_t *places = SUP_NEW(g->arena, uint32_t, own.vertices.count); // from 1
    double slack = SLACK * sup_box_size(part->bounds);
    sup_vec3 lift = sup_vec(0, 0, corners == 2 ? sup_box_center(g->solid->bounds).z : 0);
    for (const uint32_t *cell = own.cells; cell < own.cells + corners * own.cell_count;
         cell += corners) {
        sup_vec3 middle = lift;
        bool is_kept = true;
        for (size_t k = 0; k < corners && is_kept; k++) {
            middle = sup_vec_step(middle, 1 / (double)corners, own.vertices.points[cell[k]]);
            is_kept =
                distance_at(g->whole, sup_vec_add(own.vertices.points[cell[k]], lift)) <= slack;
        }
        if (!is_kept || distance_at(g->whole, middle) > slack)
            continue;
        for (size_t k = 0; k < corners; k++) {
            if (!places[cell[k]]) {
                SUP_PUSH(g->arena, hull->vertices.points, hull->vertices.count,
                         own.vertices.points[cell[k]]);
                places[cell[k]] = (uint32_t)hull->vertices.count;
            }
            SUP_PUSH(g->arena, hull->cells, count, places[cell[k]] - 1);
        }
    }
    hull->cell_count = count / corners;
    hull->corners = own.corners;
    hull->breadth = own.breadth;
}

// Adds the parts that are thinner than `limit`, and so on for the parts of parts.
static void add_parts(gathering *g, const sup_shape *holder, double limit) {
    sup_setup setup = holder->instance.setup;
    setup.arena = g->arena;
    for (const sup_param *param = holder->instance.plugin->params; param && param->name; param++) {
        size_t count = 0;
        const sup_part *parts =
            param->type == SUP_PLUGIN && sup_string_equal(param->range, "geometry")
                ? sup_param_geometries(&setup, param->name, &count)
                : NULL;
        for (size_t k = 0; parts && k < count; k++) {
            const sup_shape *part = place_part(holder, parts[k].self, g->arena);
            bool is_added =
                sup_shape_offers(part, SUP_BOUNDED) &&
                sup_obstacle_thickness(sup_shape_triangles(part, NULL, g->arena)) < limit;
            if (is_added)
                add_cells(g, part);
            add_parts(g, part, is_added ? THIN * sup_box_size(part->bounds) : limit);
        }
    }
}

// What is convex and reaches all the corners of its box is that box, which twelve triangles cover.
static bool find_box(const sup_shape *shape, sup_arena *arena, sup_hull *hull) {
    static const uint32_t faces[] = {0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4,
                                     2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6};
    sup_box box = shape->vtable->bounds(shape->instance.self);
    sup_vec3 sides = sup_box_sides(box), *corners = SUP_NEW(arena, sup_vec3, 8);
    bool is_box = sides.x > 0 && sides.y > 0 && sides.z > 0;
    for (unsigned c = 0; c < 8 && is_box; c++) {
        corners[c] = sup_shape_place(shape, sup_vec(c & 1U ? box.max.x : box.min.x,
                                                    c & 2U ? box.max.y : box.min.y,
                                                    c & 4U ? box.max.z : box.min.z));
        is_box = distance_at(shape, corners[c]) < 1e-12 * sup_box_size(shape->bounds);
    }
    if (is_box)
        *hull = (sup_hull){
            {8, corners}, 3, 12, sup_copy(arena, faces, 36, sizeof *faces), .breadth = 1};
    return is_box;
}

sup_hull sup_obstacle_hull(const sup_shape *shape, const sup_solid *solid, sup_arena *arena) {
    sup_surface own = sup_shape_own_surface(shape, arena);
    sup_obstacle_form form = form_of(shape, own);
    gathering g = {shape, solid, arena, {.corners = 3}};
    bool is_box = sup_shape_offers(shape, SUP_BOUNDED | SUP_CONVEX) && !sup_is_plane(solid) &&
                  find_box(shape, arena, &g.hull);
    if (sup_shape_offers(shape, SUP_BOUNDED) && !is_box)
        g.hull = sup_shape_hull(shape, solid, arena);
    if (form == SUP_OBSTACLE_SHEET)
        g.hull.radius = radius_of(shape, own);
    if (form == SUP_OBSTACLE_IMPLICIT)
        add_parts(&g, shape, THIN * sup_box_size(shape->bounds));
    return g.hull;
}
