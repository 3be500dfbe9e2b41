// Examples of every geometry under the suite of `supple check`, and the surfaces of built-in ones.
#include <string.h>

#include "config/yaml.h"
#include "fixtures.h"
#include "math/triangle.h"
#include "plugins/geometry/mesh/keys.h"
#include "support/checks.h"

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
    "{type: tets, path: brick.mesh}",
    "{type: mesh, path: torus.obj}",
    "{type: mesh, path: inside-out.obj}",
};

static void for_each_example(unsigned traits, void (*check)(const sup_shape *, const char *)) {
    sup_text cube = sup_text_create(test_arena());
    fixture_add_cube(&cube, sup_vec(-1, -0.5, 0), 1.5, ALL_FACES);
    test_file("inside-out.obj", cube.data);
    test_file("brick.mesh",
              "MeshVersionFormatted 1 Vertices 8  0 0 0 0  1 0 0 0  1 1 0 0  0 1 0 0 "
              "0 0 1 0  1 0 1 0  1 1 1 0  0 1 1 0 Hexahedra 1  1 2 3 4 5 6 7 8 0 End");
    test_file("torus.obj", fixture_torus(0));
    for (size_t i = 0; i < SUP_COUNT(examples); i++) {
        const sup_shape *shape = fixture_shape(examples[i]);
        if (sup_shape_offers(shape, traits))
            check(shape, examples[i]);
    }
}

static bool holds(const sup_shape *shape, sup_vec3 p) {
    return fixture_inside(shape, p.x, p.y, p.z);
}

// The others are sampled or implicit, and their own tests run the suite.
Test(geometry, every_plugin_with_an_exact_distance_has_an_example_in_this_suite) {
    const sup_registry *registry = test_context()->registry;
    sup_text all = sup_text_create(test_arena());
    for (size_t i = 0; i < SUP_COUNT(examples); i++)
        sup_text_add(&all, examples[i]);
    for (size_t i = 0; i < registry->count; i++)
        if (strcmp(registry->plugins[i]->kind, "geometry") == 0 &&
            registry->plugins[i]->offers & SUP_DISTANCE &&
            !((const sup_geometry_vtable *)registry->plugins[i]->vtable)->offers)
            test_contains(all.data,
                          sup_format(test_arena(), "type: %s,", registry->plugins[i]->name));
}

static void check_suite(const sup_shape *shape, const char *name) {
    const sup_node *example = test_yaml(name);
    const char *keys[8] = {0};
    for (size_t k = 1; k < example->count; k++) {
        const sup_node *item = example->items[k];
        keys[k - 1] =
            sup_format(test_arena(), "%s=%s", item->key,
                       sup_string_equal(item->key, "path") ? test_path(item->text)
                                                           : sup_yaml_line(test_arena(), item));
    }
    sup_findings found = test_conforms(shape->instance.plugin, keys);
    EXPECT_NEAR(test_finding(found, "leads to the surface").figure, 0, 1e-12);
    if (sup_shape_offers(shape, SUP_BOUNDED))
        EXPECT_NEAR(test_finding(found, "lies on the surface").figure, 0, 1e-12);
}

Test(geometry, every_example_conforms_and_its_distance_is_exact) {
    for_each_example(0, check_suite);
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
