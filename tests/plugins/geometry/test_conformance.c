// What every geometry plugin must do.
#include <string.h>

#include "core/random.h"
#include "fixtures.h"
#include "plugins/geometry/mesh/keys.h"
#include "plugins/geometry/mesh/triangle.h"

enum { POINTS = 2000 };

// Closed shapes, each within two units of the origin.
static const char *const examples[] = {
    "{type: box}",
    "{type: box, min: [-1.5, 0.2, -0.3], max: [1, 0.5, 0.4]}",
    "{type: sphere}",
    "{type: sphere, center: [0.3, -0.2, 0.5], radius: 1.1}",
    "{type: cylinder}",
    "{type: cylinder, center: [0.1, 0.2, -0.3], axis: [3, -1, 2], radius: 0.4, height: 2}",
    "{type: halfspace}",
    "{type: halfspace, point: [0.3, 0.1, 0], normal: [-2, 1, 3]}",
    "{type: mesh, path: torus.obj}",
    "{type: mesh, path: inside-out.obj}",
};

static void for_each_example(unsigned traits, void (*check)(const sup_shape *, const char *)) {
    sup_text cube = sup_text_create(test_arena());
    fixture_add_cube(&cube, sup_vec(-1, -0.5, 0), 1.5, ALL_FACES);
    test_file("inside-out.obj", cube.data);
    test_file("torus.obj", fixture_torus(0));
    for (size_t i = 0; i < SUP_COUNT(examples); i++) {
        const sup_shape *shape = fixture_shape(examples[i]);
        if (sup_shape_offers(shape, traits))
            check(shape, examples[i]);
    }
}

static sup_vec3 random_point(size_t index) {
    sup_random random = sup_random_create(1, index);
    return sup_random_point(&random, (sup_box){{{-2, -2, -2}}, {{2, 2, 2}}});
}

static bool holds(const sup_shape *shape, sup_vec3 p) {
    return fixture_inside(shape, p.x, p.y, p.z);
}

Test(geometry, every_plugin_has_an_example_in_this_suite) {
    const sup_registry *registry = test_context()->registry;
    sup_text all = sup_text_create(test_arena());
    for (size_t i = 0; i < SUP_COUNT(examples); i++)
        sup_text_add(&all, examples[i]);
    for (size_t i = 0; i < registry->count; i++)
        if (strcmp(registry->plugins[i]->kind, "geometry") == 0)
            test_contains(all.data,
                          sup_format(test_arena(), "type: %s,", registry->plugins[i]->name));
}

static void check_bounds(const sup_shape *shape, const char *name) {
    sup_box bounds = shape->vtable->bounds(shape->instance.self);
    cr_assert_eq(isfinite(sup_box_size(bounds)) != 0, sup_shape_offers(shape, SUP_BOUNDED), "%s",
                 name);
    size_t inside = 0;
    for (size_t i = 0; i < POINTS; i++) {
        sup_vec3 point = random_point(i), direction = random_point(POINTS + i);
        if (!holds(shape, point))
            continue;
        inside++;
        cr_assert_eq(sup_box_distance(bounds, point), 0, "%s", name);
        if (shape->vtable->reach)
            cr_assert_leq(sup_vec_dot(point, direction),
                          shape->vtable->reach(shape->instance.self, direction), "%s", name);
    }
    cr_assert(inside > 0 && inside < POINTS, "%s", name);
}

Test(geometry, bounds_and_reach_hold_all_that_is_occupied) { for_each_example(0, check_bounds); }

static void check_convex(const sup_shape *shape, const char *name) {
    sup_vec3 last = {{NAN, NAN, NAN}};
    for (size_t i = 0; i < POINTS; i++) {
        sup_vec3 point = random_point(i);
        if (!holds(shape, point))
            continue;
        cr_assert(isnan(last.x) || holds(shape, sup_vec_scale(0.5, sup_vec_add(last, point))), "%s",
                  name);
        last = point;
    }
}

Test(geometry, a_convex_shape_holds_the_midpoints_of_its_points) {
    for_each_example(SUP_CONVEX, check_convex);
}

static void check_distance(const sup_shape *shape, const char *name) {
    for (size_t i = 0; i < POINTS; i++) {
        sup_vec3 point = random_point(i), normal;
        double distance = NAN;
        sup_shape_distance(shape, 1, &point, &distance, &normal);
        cr_assert_eq(distance < 0, holds(shape, point), "%s", name);
        EXPECT_NEAR(sup_vec_norm(normal), 1, 1e-12);
        EXPECT_NEAR(fixture_distance(shape, sup_vec_step(point, -distance, normal)), 0, 1e-12);
        sup_vec3 step = sup_vec_scale(1e-7, sup_vec_unit(random_point(POINTS + i)));
        double change = fixture_distance(shape, sup_vec_add(point, step)) -
                        fixture_distance(shape, sup_vec_sub(point, step));
        EXPECT_NEAR(change / 2e-7, sup_vec_dot(normal, step) / 1e-7, 1e-5);
    }
}

Test(geometry, distance_has_the_sign_of_occupancy_and_the_normal_as_its_gradient) {
    for_each_example(SUP_DISTANCE, check_distance);
}

static void check_special_points(const sup_shape *shape, const char *name) {
    sup_surface surface = sup_shape_surface(shape, test_arena());
    for (size_t v = 0; v <= surface.vertex_count; v++) {
        sup_vec3 point = v < surface.vertex_count ? surface.vertices[v] : sup_vec(0, 0, 0), normal;
        double distance = NAN;
        sup_shape_distance(shape, 1, &point, &distance, &normal);
        EXPECT_NEAR(sup_vec_norm(normal), 1, 1e-12);
        EXPECT_NEAR(distance, 0, v < surface.vertex_count ? 1e-12 : 2);
    }
}

Test(geometry, the_surface_lies_at_distance_zero_and_normals_are_whole_there_and_at_the_center) {
    for_each_example(SUP_DISTANCE, check_special_points);
}

static void check_surface(const sup_shape *shape, const char *name) {
    sup_surface surface = sup_shape_surface(shape, test_arena());
    cr_assert(surface.vertex_count >= 1000 && surface.vertex_count <= 10000, "%s", name);
    const uint32_t *edge =
        sup_first_half_edge(test_arena(), surface.triangles, surface.triangle_count);
    int *balance = SUP_NEW(test_arena(), int, 3 * surface.triangle_count);
    for (size_t half = 0; half < 3 * surface.triangle_count; half++)
        balance[edge[half]] += surface.triangles[half] == surface.triangles[edge[half]] ? 1 : -1;
    size_t faults = 0;
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        sup_vec3 out = sup_vec_unit(sup_triangle_area(triangle)),
                 at = sup_triangle_centroid(triangle);
        faults += holds(shape, sup_vec_step(at, 0.01, out)) ||
                  !holds(shape, sup_vec_step(at, -0.005, out));
        faults += balance[3 * t] || balance[3 * t + 1] || balance[3 * t + 2];
    }
    cr_assert_eq(faults, 0, "%s", name);
    sup_box seen = sup_surface_bounds(surface);
    EXPECT_NEAR(sup_vec_distance(seen.min, shape->bounds.min), 0, 2e-3);
    EXPECT_NEAR(sup_vec_distance(seen.max, shape->bounds.max), 0, 2e-3);
}

Test(geometry, the_surface_is_fine_and_closed_winds_outward_and_fills_the_bounds) {
    for_each_example(SUP_BOUNDED, check_surface);
}
