// Surfaces and distances for a geometry that only tells inside from outside.
#include "math/surface.h"
#include "math/triangle.h"
#include "plugins/geometry/mesh/keys.h"
#include "shape/closed.h"
#include "shape/skin.h"
#include "support/scene.h"

static void *create(const sup_setup *setup) { return setup->config; }

static sup_box bounds(const void *self) { return (sup_box){{{-1, -1, -0.3}}, {{1, 1, 0.3}}}; }

// A torus about z of radii 0.7 and 0.3, with a cavity of radius 0.1 all the way round.
static double off_ring(sup_vec3 p) { return hypot(hypot(p.x, p.y) - 0.7, p.z); }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    for (size_t p = 0; p < count; p++)
        occupied[p] = fabs(off_ring(points[p]) - 0.2) <= 0.1;
}

static void add_ring(void) {
    static const sup_geometry_vtable vtable = {bounds, occupancy};
    test_require(sup_registry_add(test_context(),
                                  &(sup_plugin){SUP_PLUGIN_HEAD, .kind = "geometry", .name = "ring",
                                                .summary = "a ring", .offers = SUP_BOUNDED,
                                                .create = create, SUP_VTABLE(vtable)}));
}

// Fails the test unless the triangles are closed.
static double volume_within(sup_surface surface) {
    const uint32_t *edge =
        sup_first_half_edge(test_arena(), surface.triangles, surface.triangle_count);
    int *balance = SUP_NEW(test_arena(), int, 3 * surface.triangle_count), open = 0;
    for (size_t half = 0; half < 3 * surface.triangle_count; half++)
        balance[edge[half]] += surface.triangles[half] == surface.triangles[edge[half]] ? 1 : -1;
    double volume = 0;
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        volume += sup_vec_dot(sup_vec_sub(triangle.corners[0], surface.vertices[0]),
                              sup_triangle_area(triangle)) /
                  3;
        open += balance[3 * t] || balance[3 * t + 1] || balance[3 * t + 2];
    }
    cr_assert_eq(open, 0);
    return volume;
}

Test(contour, a_hollow_torus_gets_two_closed_surfaces_that_wind_outward) {
    add_ring();
    const sup_solid *solid =
        test_body("{type: ring, scale: 2, rotate: [20, 30, 0], translate: [6e5, 5e6, 0]}")->solid;
    sup_surface surface = sup_solid_display(solid, test_arena());
    double ring = 2 * SUP_PI * 0.7;
    EXPECT_NEAR(volume_within(surface) / (8 * ring * SUP_PI * (0.09 - 0.01)), 1, 0.005);
    EXPECT_NEAR(sup_surface_area(surface) / (4 * ring * 2 * SUP_PI * (0.3 + 0.1)), 1, 0.005);
    cr_assert_eq(2 * surface.vertex_count, surface.triangle_count); // Euler's number is 0
}

Test(contour, an_obstacle_without_a_distance_gets_one) {
    add_ring();
    const sup_shape *ring = test_model("bodies: {a: {geometry: box, basis: affine}}\n"
                                       "obstacles: {b: {geometry: ring}}")
                                ->obstacles[0];
    sup_random random = sup_random_create(1, 0);
    for (int trial = 0; trial < 300; trial++) {
        sup_vec3 point = sup_random_point(&random, (sup_box){{{-1, -1, -0.5}}, {{1, 1, 0.5}}}),
                 normal;
        double distance = 0;
        sup_shape_distance(ring, 1, &point, &distance, &normal);
        EXPECT_NEAR(distance, fabs(off_ring(point) - 0.2) - 0.1, 0.002);
        EXPECT_NEAR(fabs(off_ring(sup_vec_step(point, -distance, normal)) - 0.2), 0.1, 0.002);
    }
}

Test(contour, a_strand_thinner_than_a_cell_is_closed_and_unbroken) {
    test_skip_if_sanitized();
    const sup_shape *shape = sup_shape_create(
        test_context(), test_arena(),
        test_config("geometry",
                    "{type: sdf, union: [{type: cylinder, axis: [3, 2, 1], radius: 0.001}]}"));
    sup_surface surface = sup_shape_surface(shape, test_arena());
    cr_assert_gt(volume_within(surface), 0);
    cr_assert_eq(2 * surface.vertex_count, surface.triangle_count + 4); // that of a sphere
}

Test(contour, a_section_is_outlined_and_filled) {
    add_ring();
    const sup_solid *solid =
        test_model("dimensions: 2\nbodies: {a: {geometry: ring, basis: affine}}")->objects->solid;
    EXPECT_NEAR(sup_solid_skin(solid, test_arena()).area, 0.6 * 2 * SUP_PI * 2.8, 1e-3);
    EXPECT_NEAR(sup_surface_area(sup_solid_display(solid, test_arena())),
                SUP_PI * (1 - 0.64 + 0.36 - 0.16), 1e-3);
}
