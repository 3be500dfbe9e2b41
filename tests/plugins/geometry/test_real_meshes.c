// Meshes as they are published. Volumes are signed sums over their faces, taken with NumPy.
#include "fixtures.h"
#include "shape/solid.h"

static const sup_shape *read_mesh(const char *path) {
    sup_node *name = sup_node_scalar(test_arena(), path, (sup_position){"test", "."});
    sup_node *config = sup_check_plugin(test_context(), test_arena(), name, "geometry");
    const sup_shape *shape = config ? sup_shape_create(test_context(), test_arena(), config) : NULL;
    test_require(shape);
    return shape;
}

static const sup_shape *read_shared(const char *name) {
    return read_mesh(test_data(sup_format(test_arena(), "meshes/%s", name)));
}

static void expect_volume(const sup_shape *shape, double volume) {
    const sup_solid *solid = sup_solid_create(test_context(), test_arena(), shape, 3);
    test_require(solid);
    EXPECT_NEAR(solid->volume / volume, 1, 0.01);
}

Test(real_meshes, closed_ones_have_their_volume_within_a_hundredth) {
    test_skip_if_sanitized();
    static const struct {
        const char *name;
        double volume;
    } meshes[] = {{"spot.obj", 0.6797289},
                  {"bunny.obj", 0.7493341},
                  {"armadillo.obj", 0.06832287},
                  {"koala.obj", 56.11122},
                  {"negative_indices.obj", 8},
                  {"angle_block_solidheader.stl", 1.145522},
                  {"plate_holes_solidheader.stl", 767362.1},
                  {"fuze_le.ply", 0.0006066888},
                  {"fuze_ascii.ply", 0.0006066888},
                  {"ballA.off", 1401.105},
                  {"BoxInterleaved.glb", 1},
                  {"platonic_shelf_be.ply", 9.761051},
                  {"platonic_shelf_le.ply", 9.761051},
                  {"platonic_shelf_ascii.ply", 9.761051}};
    for (size_t i = 0; i < SUP_COUNT(meshes); i++) {
        const sup_shape *shape = read_shared(meshes[i].name);
        EXPECT_NEAR(fixture_surface_volume(shape) / meshes[i].volume, 1, 1e-6);
        expect_volume(shape, meshes[i].volume);
    }
    cr_assert_str_empty(test_notes());
}

Test(real_meshes, open_and_overlapping_ones_are_solids_of_their_stated_size) {
    static const struct {
        const char *name;
        size_t vertices;
        double top;
    } meshes[] = {{"spot_control_mesh.obj", 188, 0.98403}, {"plane_holes.obj", 8519, 6.6468},
                  {"hand_open.obj", 810, 0.94164},         {"armchair.obj", 9204, 85.192},
                  {"simple_muscle.obj", 4624, 6.4427},     {"avocado.gltf", 406, 0.062848},
                  {"avocado.obj", 406, 0.062848},          {"teapot.stl", 480, 19.654},
                  {"low-poly-tree.glb", 3032, 2.9137},     {"spider_ascii.stl", 722, 4},
                  {"spider_binary.stl", 722, 4},           {"wuson.off", 3205, 1.5153}};
    for (size_t i = 0; i < SUP_COUNT(meshes); i++) {
        const sup_shape *shape = read_shared(meshes[i].name);
        cr_assert_eq(shape->vtable->contents(shape->instance.self, test_arena()).count,
                     meshes[i].vertices, "%s", meshes[i].name);
        EXPECT_NEAR(shape->bounds.max.y / meshes[i].top, 1, 1e-4);
        cr_assert_gt(fixture_surface_volume(shape), 0, "%s", meshes[i].name);
    }
}

Test(real_meshes, the_bunny_of_glmark2_is_a_closed_solid) {
    const char *path = "/usr/share/glmark2/models/bunny.obj";
    if (!sup_file_exists(path))
        cr_skip_test("install glmark2-data");
    expect_volume(read_mesh(path), 1.599815);
    cr_assert_str_empty(test_notes());
}
