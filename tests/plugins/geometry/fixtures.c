// Shapes and mesh files for the tests of geometry.
#include "fixtures.h"

#include "math/triangle.h"

const int fixture_cube_faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                      {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};

void fixture_add_cube(sup_text *obj, sup_vec3 low, double side, unsigned inward) {
    for (unsigned v = 0; v < 8; v++)
        sup_text_print(obj, "v %.17g %.17g %.17g\n", low.x + side * (v & 1U),
                       low.y + side * (v >> 1U & 1U), low.z + side * (v >> 2U));
    for (unsigned f = 0; f < 6; f++) {
        const int *c = fixture_cube_faces[f];
        int second = inward >> f & 1U ? 3 : 1;
        sup_text_print(obj, "f %d %d %d %d\n", c[0] - 8, c[second] - 8, c[2] - 8,
                       c[4 - second] - 8);
    }
}

const char *fixture_torus(int missing) {
    enum { RINGS = 48, SIDES = 24 };
    sup_text obj = sup_text_create(test_arena());
    for (int ring = 0; ring < RINGS && ring <= RINGS - missing; ring++)
        for (int side = 0; side < SIDES; side++) {
            double u = 2 * SUP_PI * ring / RINGS, v = 2 * SUP_PI * side / SIDES;
            sup_text_print(&obj, "v %.17g %.17g %.17g\n", (1 + 0.4 * cos(v)) * cos(u),
                           (1 + 0.4 * cos(v)) * sin(u), 0.4 * sin(v));
        }
    for (int ring = 0; ring < RINGS - missing; ring++)
        for (int side = 0; side < SIDES; side++) {
            int here = 1 + ring * SIDES, next = 1 + (ring + 1) % RINGS * SIDES;
            int above = (side + 1) % SIDES;
            sup_text_print(&obj, "f %d %d %d %d\n", here + side, next + side, next + above,
                           here + above);
        }
    return obj.data;
}

const char *fixture_file(const char *name, const void *data, size_t size) {
    const char *path = test_path(name);
    test_require(sup_file_write(test_context(), path, data, size));
    return path;
}

const sup_shape *fixture_try(const char *yaml) {
    sup_node *config = sup_check_plugin(test_context(), test_arena(), test_yaml(yaml), "geometry");
    return config ? sup_shape_create(test_context(), test_arena(), config) : NULL;
}

const sup_shape *fixture_shape(const char *yaml) {
    const sup_shape *shape = fixture_try(yaml);
    test_require(shape);
    return shape;
}

const sup_shape *fixture_mesh(const char *content) {
    test_file("model", content);
    return fixture_shape("{path: model}");
}

void fixture_refused(const char *name, const char *cause) {
    cr_assert_null(fixture_try(sup_format(test_arena(), "{type: mesh, path: %s}", name)),
                   "%s was read, though: %s", name, cause);
    cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    test_contains(test_context()->message, name);
    test_contains(test_context()->message, cause);
}

bool fixture_inside(const sup_shape *shape, double x, double y, double z) {
    bool inside = false;
    sup_shape_contains(shape, 1, &(sup_vec3){{x, y, z}}, &inside);
    return inside;
}

double fixture_distance(const sup_shape *shape, sup_vec3 point) {
    double distance = NAN;
    sup_vec3 normal;
    sup_shape_distance(shape, 1, &point, &distance, &normal);
    return distance;
}

double fixture_surface_volume(const sup_shape *shape) {
    sup_surface surface = sup_shape_surface(shape, test_arena());
    double volume = 0;
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        volume += sup_vec_dot(sup_vec_sub(triangle.corners[0], shape->bounds.min),
                              sup_triangle_area(triangle));
    }
    return volume / 3;
}
