// Contact between bodies through each kind of hull: outlines, shells, cuts and balls.
#include "support/scene.h"

static double moved(const sup_system *system, size_t body, sup_vec3 point, int axis) {
    return test_displacement(system, body, point).e[axis];
}

// With no friction and Poisson's ratio 0, a column of height 1 shortens by rho g / 2 E.
static void expect_column(const char *law, double gap, double rest, double tolerance) {
    const char *half =
        "basis: {type: fem, cell: 0.25}, material: {young: 1e6, poisson: 0, density: 1000}";
    sup_system *system = test_system(
        "dimensions: 2\ncontact: %s\ngravity: [0, -9.8, 0]\ntime: {step: 0.2}\nbodies:\n"
        "  a: {geometry: {type: box, max: [0.5, 0.5, 0.1]}, %s, pins: {foot: {region: {type: box, "
        "min: [-1, -1, -1], max: [1, 0, 1]}}}}\n"
        "  b: {geometry: {type: box, max: [0.5, 0.5, 0.3], translate: [0, %g, 0]}, %s, pins: "
        "{rail: "
        "{region: {type: box, min: [-1, -1, -1], max: [0, 2, 1]}, axes: [x]}}}",
        law, half, 0.5 + gap, half);
    test_steps(system, 6);
    // The upper slab is three times as deep, so the lower one bears 3 of its own weights.
    EXPECT_NEAR(moved(system, 0, sup_vec(0.25, 0.5, 0.05), 1), -9800 * 0.25 * 3.5 / 1e6, 2e-4);
    EXPECT_NEAR(gap + moved(system, 1, sup_vec(0.25, 0.5 + gap, 0.15), 1) -
                    moved(system, 0, sup_vec(0.25, 0.5, 0.05), 1),
                rest, tolerance);
}

Test(hulls, in_a_plane_one_block_bears_another_with_penalty) {
    // The pressure is on the mean of the two depths.
    expect_column("{type: penalty, stiffness: 1e8}", 0, -9800 * 0.5 * 0.3 / 0.2 / 1e8, 2e-5);
}

Test(hulls, in_a_plane_one_block_bears_another_with_ipc) {
    test_skip_if_sanitized();
    expect_column("{type: ipc, distance: 0.001}", 0.001, 0.0005, 0.00049);
}

Test(hulls, in_a_plane_discs_collide_and_keep_their_momentum) {
    test_skip_if_sanitized();
    for (int law = 0; law < 2; law++) {
        sup_system *system = test_system(
            "dimensions: 2\ncontact: %s\ngravity: [0, 0, 0]\ntime: {step: 0.01}\nbodies:\n"
            "  a: {geometry: sphere, basis: affine, velocity: [%d, 0, 0], contact_points: 60}\n"
            "  b: {geometry: {type: sphere, translate: [1.05, 0, 0]}, basis: affine, "
            "contact_points: 60}",
            law ? "ipc" : "penalty", 4);
        test_steps(system, 30);
        double a = moved(system, 0, sup_vec(0, 0, 0), 0),
               b = moved(system, 1, sup_vec(1.05, 0, 0), 0);
        EXPECT_NEAR(a + b, 4 * 0.3, 0.01);
        cr_expect_gt(1.05 + b - a, 1);
    }
}

// A strip folded into a U, whose upper arm sags onto the lower.
Test(hulls, a_shell_keeps_its_thickness_from_itself_and_half_from_a_floor) {
    test_skip_if_sanitized();
    const char *path = test_file("fold.obj", "v 1 0.03 0\nv 0 0.03 0\nv 0 0.2 0\nv 0.9 0.2 0\n"
                                             "v 1 0.03 1\nv 0 0.03 1\nv 0 0.2 1\nv 0.9 0.2 1\n"
                                             "f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\n");
    sup_system *system = test_system(
        "dimensions: 2\ncontact: ipc\ntime: {step: 0.1}\n" FLOOR "\nbodies: {a: {geometry: {path: "
        "'%s', thickness: 0.04}, basis: {type: fem, cell: 0.04}, material: {young: 1e7}}}",
        path);
    test_steps(system, 12);
    EXPECT_NEAR(0.03 + moved(system, 0, sup_vec(0.8, 0.03, 0.5), 1), 0.0205, 0.0006);
    EXPECT_NEAR(0.2 + moved(system, 0, sup_vec(0.9, 0.2, 0.5), 1), 0.0615, 0.002);
}

Test(hulls, behind_a_barrier_the_faces_of_a_cut_bear_on_each_other) {
    test_skip_if_sanitized();
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        sup_system *system = test_system(
            "dimensions: %d\ncontact: {type: ipc, friction: 0.3}\ntime: {step: 0.05}\n" FLOOR
            "\nbodies: {a: {geometry: {type: box, translate: [0, 0.001, 0]}, basis: {type: rkpm, "
            "modes: 4, nodes: 60}, material: {young: 1e8}, contact_points: 200, cuts: {c: {point: "
            "[0, 0.5, 0], normal: [0, 1, 0]}}}}",
            dimensions);
        test_steps(system, 6);
        // The faces are set back by a thousandth each, and it starts a thousandth up.
        EXPECT_NEAR(moved(system, 0, sup_vec(0.5, 0.9, 0.5), 1), -0.0015, 0.0015);
    }
}

Test(hulls, a_fast_cloud_passes_through_neither_a_cloud_nor_triangles) {
    test_skip_if_sanitized();
    sup_text text = sup_text_create(test_arena());
    for (int k = 0; k < 1000; k++)
        sup_text_print(&text, "%g %g %g\n", k % 10 / 9.0, k / 10 % 10 / 9.0, (k - k % 100) / 900.0);
    const char *path = test_file("cube.xyz", text.data);
    sup_system *system =
        test_system("contact: ipc\ngravity: [0, 0, 0]\ntime: {step: 0.05}\nbodies:\n"
                    "  a: {geometry: {path: '%s'}, basis: affine, contact_points: 150, velocity: "
                    "[30, 0, 0], material: {young: 1e9}}\n"
                    "  b: {geometry: {path: '%s', translate: [1.6, 0, 0]}, basis: affine, "
                    "contact_points: 150, material: {young: 1e9}}\n"
                    "  c: {geometry: {type: box, min: [3, -1, -1], max: [3.1, 2, 2]}, basis: "
                    "affine, contact_points: 50, material: {young: 1e9}}",
                    path, path);
    cr_expect_eq(system->model->parties.list->boundary.corners, 1);
    const double start[3] = {0.5, 2.1, 3.05};
    for (int step = 0; step < 4; step++) {
        test_steps(system, 1);
        double x[3];
        for (size_t b = 0; b < 3; b++)
            x[b] = start[b] + moved(system, b, sup_vec(start[b], 0.5, 0.5), 0);
        cr_expect(x[1] - x[0] > 0.95 && x[2] - x[1] > 0.5, "%g %g %g", x[0], x[1], x[2]);
    }
    cr_expect_gt(moved(system, 2, sup_vec(3.05, 0.5, 0.5), 0), 0.5);
}

Test(hulls, frames_show_a_hull_that_is_finer_than_the_geometry) {
    test_file("wedge.ply", "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty "
                           "float y\nproperty float z\n"
                           "property uchar red\nproperty uchar green\nproperty uchar blue\nelement "
                           "face 4\nproperty list uchar int vertex_indices\nend_header\n"
                           "0 0 0 255 0 0\n1 0 0 0 255 0\n0 1 0 0 0 255\n0 0 1 0 0 255\n3 0 2 1\n3 "
                           "0 1 3\n3 0 3 2\n3 1 2 3\n");
    const sup_model *model =
        test_model("bodies: {a: {geometry: wedge.ply, contact_points: 3000}}\ncontact: ipc");
    sup_surface shown = sup_object_display(model->objects, test_arena());
    const sup_boundary *hull = &model->parties.list->boundary;
    cr_assert_eq(shown.vertex_count, 3000);
    cr_assert_eq(shown.triangle_count, hull->cell_count);
    for (size_t v = 0; v < shown.vertex_count; v++) {
        EXPECT_NEAR(sup_vec_distance(shown.vertices[v], hull->rest[v]), 0, 0);
        EXPECT_NEAR(shown.colours[3 * v + 1], shown.vertices[v].x, 0.0625);
    }
}
