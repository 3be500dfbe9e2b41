// Finite elements on a mesh that is given, against closed forms.
#include "core/random.h"
#include "support/scene.h"

#define STATIC "\nintegrator: {scheme: static, tolerance: 1e-9}"
#define WEIGHTLESS "\ngravity: [0, 0, 0]"

// Writes BAR as bar.mesh, in 4 n x n x n hexahedra whose inner nodes are moved at random by up to
// `jitter` of a cell. The halves along x are tagged 1 and 2, and meet at a plane.
static void write_bar(int n, double jitter) {
    sup_text text = sup_text_create(test_arena());
    sup_random random = sup_random_create(1, 0);
    int row = n + 1, layer = row * row;
    sup_text_print(&text, "MeshVersionFormatted 2\nVertices %d\n", (4 * n + 1) * layer);
    for (int v = 0; v < (4 * n + 1) * layer; v++) {
        int at[3] = {v / layer, v / row % row, v % row};
        for (int i = 0; i < 3; i++) {
            double shift =
                at[i] % (i ? n : 2 * n) ? jitter * (2 * sup_random_uniform(&random) - 1) : 0;
            sup_text_print(&text, "%.17g ", (at[i] + shift) * 0.5 / n);
        }
        sup_text_add(&text, "0\n");
    }
    sup_text_print(&text, "Hexahedra %d\n", 4 * n * n * n);
    for (int c = 0; c < 4 * n * n * n; c++) {
        int first = 1 + c / (n * n) * layer + c / n % n * row + c % n;
        for (int v = first; v <= first + layer; v += layer)
            sup_text_print(&text, "%d %d %d %d ", v, v + row, v + row + 1, v + 1);
        sup_text_print(&text, "%d\n", c < 2 * n * n * n ? 1 : 2);
    }
    test_file("bar.mesh", text.data);
}

Test(fem_tets, the_nodes_are_the_meshs_unless_a_cell_or_a_plane_is_asked_for) {
    write_bar(1, 0);
    const struct {
        const char *basis;
        size_t nodes;
    } cases[] = {{"order: 1", 20}, {"order: 2", 81}, {"order: 1, cell: 0.125", 425}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: bar.mesh, basis: {type: fem, %s}}}", cases[k].basis);
        const sup_held_basis *basis = system->members->object->bases;
        cr_assert_eq(sup_basis_space(basis).node_count, cases[k].nodes);
        cr_assert_eq(sup_param_given(&basis->instance.setup, "cell"), k == 2);
    }
    sup_system *plane = test_system(
        "dimensions: 2\nbodies: {a: {geometry: bar.mesh, basis: fem, material: {type: linear, "
        "young: "
        "1e6, poisson: 0.3}, pins: {left: {region: " LEFT ", axes: x}, right: {region: " RIGHT
        ", axes: x, velocity: [0.02, 0, 0]}}}}\ntime: {step: 1}" STATIC WEIGHTLESS);
    test_steps(plane, 1);
    EXPECT_NEAR(plane->members->pin_forces[1].x, 2500 / (1 - 0.3 * 0.3), 1e-3);
}

// The bar is doubled in size and stood along y, so its ends are y = 1 and y = 5.
Test(fem_tets, a_placed_bar_of_uneven_elements_passes_the_patch_test) {
    write_bar(2, 0.2);
    for (int order = 1; order <= 2; order++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: {path: bar.mesh, scale: 2, rotate: [0, 0, 90], translate: [1, "
            "1, 0]}, "
            "basis: {type: fem, order: %d}, material: {type: linear, young: 1e6, poisson: 0.3}, "
            "pins: {"
            "foot: {region: {type: halfspace, point: [0, 1, 0], normal: [0, 1, 0]}, axes: y}, "
            "left: {region: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}, axes: x}, "
            "back: {region: {type: halfspace, point: [0, 0, 0], normal: [0, 0, 1]}, axes: z}, "
            "head: {region: {type: halfspace, point: [0, 5, 0], normal: [0, -1, 0]}, axes: y, "
            "velocity: [0, 0.04, 0]}}}}\ntime: {step: 1}" STATIC WEIGHTLESS,
            order);
        test_steps(system, 1);
        sup_random random = sup_random_create(2, 0);
        for (int p = 0; p < 50; p++) { // some a little outside, as a probe may be
            sup_vec3 X = sup_random_point(&random, (sup_box){{{-0.05, 1, 0}}, {{1.05, 5, 1}}});
            sup_vec3 u = sup_vec(-0.003 * X.x, 0.01 * (X.y - 1), -0.003 * X.z);
            EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, X), u), 0, 1e-9);
        }
        EXPECT_NEAR(system->members->pin_forces[3].y, 1e4, 1e-3);
    }
}

Test(fem_tets, quadratic_elements_give_a_hanging_bar_its_exact_extension) {
    write_bar(2, 0.2);
    sup_system *system =
        test_system("bodies: {a: {geometry: bar.mesh, basis: fem, material: {type: linear, young: "
                    "1e6, poisson: "
                    "0}, pins: {top: {region: " LEFT "}}}}\ngravity: [10, 0, 0]" STATIC);
    test_steps(system, 1);
    for (int k = 1; k <= 7; k++) {
        double x = 2.0 * k / 7;
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(x, 0.1, 0.3)).x,
                    0.01 * (2 * x - x * x / 2), 1e-10);
    }
}

Test(fem_tets, tagged_halves_stretch_as_springs_in_series_and_have_their_own_mass) {
    write_bar(2, 0.2);
    for (int k = 0; k < 3; k++) {
        sup_system *system =
            test_system("bodies: {a: {geometry: bar.mesh, basis: {type: fem, order: %d}, material: "
                        "{type: linear, "
                        "young: 1e6, poisson: 0}, regions: {stiff: {labels: [2], material: {young: "
                        "3e6, density: "
                        "3000}}}, pins: {left: {region: " LEFT "}, right: {region: " RIGHT
                        ", velocity: [0.04, 0, 0]}}}}\ntime: {step: 1}\ngravity: [0, 0, %d]" STATIC,
                        1 + k % 2, -(k / 2));
        test_steps(system, 1);
        sup_vec3 *forces = system->members->pin_forces;
        if (k < 2)
            EXPECT_NEAR(forces[1].x, 1e6 * 0.03 * 0.25, 1e-3);
        else
            EXPECT_NEAR(forces[0].z + forces[1].z, 250 + 750, 1e-3);
    }
}

static double sag(const char *geometry, const char *basis) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: %s, basis: {type: fem, %s}, material: {type: linear, young: 1e8, "
        "poisson: 0}, pins: {wall: {region: " LEFT "}}}}\nintegrator: {scheme: static}",
        geometry, basis);
    test_steps(system, 1);
    return -test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).y;
}

Test(fem_tets, a_cantilever_nears_the_sag_on_a_grid_and_timoshenkos) {
    test_skip_if_sanitized();
    double grid = sag(BAR, "cell: 0.25"), errors[2];
    for (int k = 0; k < 2; k++) {
        write_bar(4 << k, 0.1);
        errors[k] = 1 - sag("bar.mesh", "order: 1") / grid;
    }
    EXPECT_NEAR(log2(errors[0] / errors[1]), 2, 0.35);
    write_bar(3, 0.1);
    double quadratic = sag("bar.mesh", "order: 2");
    EXPECT_NEAR(quadratic / grid, 1, 0.005);
    EXPECT_NEAR(quadratic / (9800 / 1e8 * (96 + 4.8)), 1, 0.005);
}

// Without hardening it would neck anywhere. With it, tau = sqrt(3/2) yield + H (strain - tau / E),
// where H = 3 mu hardening.
Test(fem_tets, a_bar_stretched_past_yield_carries_the_hardened_yield_stress) {
    write_bar(1, 0);
    sup_system *system = test_system(
        "bodies: {a: {geometry: bar.mesh, basis: {type: fem, order: 1}, material: {type: hencky, "
        "young: 1e7, poisson: 0.3}, plasticity: {type: von_mises, yield_stress: 1e4, "
        "hardening: 0.1}, pins: {left: {region: " LEFT ", axes: x}, right: {region: " RIGHT
        ", axes: x, velocity: [0.002, 0, 0]}}}}\ntime: {step: 1}" STATIC WEIGHTLESS);
    test_steps(system, 4);
    double H = 0.3 * 1e7 / 2.6, tau = (sqrt(1.5) * 1e4 + H * log(1.004)) / (1 + H / 1e7);
    EXPECT_NEAR(system->members->pin_forces[1].x / (tau * 0.25 / 1.004), 1, 1e-3);
}

Test(fem_tets, a_dropped_mesh_comes_to_rest_on_the_floor) {
    write_bar(1, 0);
    sup_system *system = test_system(
        "bodies: {a: {geometry: {path: bar.mesh, translate: [0, 0.1, 0]}, basis: fem}}\n" FLOOR
        "\ntime: {step: 0.05}");
    test_steps(system, 20);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(1, 0.1, 0.25)).y, -0.1, 0.005);
}

Test(fem_tets, a_pin_holds_a_node_that_is_too_small_to_sample) {
    test_file("graded.mesh",
              "MeshVersionFormatted 2 Vertices 9  0 0 0 0  1 0 0 0  0 1 0 0  0 0 1 0 "
              ".2 .2 .2 0  .2004 .2 .2 0  .2 .2004 .2 0  .2 .2 .2004 0  .2001 .2001 .2001 0 "
              "Prisms 4  1 2 3 5 6 7 0  1 2 4 5 6 8 0  1 3 4 5 7 8 0  2 3 4 6 7 8 0 "
              "Tetrahedra 4  5 6 7 9 0  5 6 8 9 0  5 7 8 9 0  6 7 8 9 0 End");
    sup_system *system = test_system("bodies: {a: {geometry: graded.mesh, basis: fem, pins: {all: "
                                     "{region: {type: sphere, radius: 2}}}}}");
    cr_assert_eq(system->members->dofs, 0);
}

Test(fem_tets, regions_choose_the_tags_of_real_files) {
    static const char *const names[] = {"22_ascii", "41_binary"};
    for (size_t k = 0; k < SUP_COUNT(names); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: '%s', basis: fem, regions: {middle: {labels: [2], material: "
            "{density: 3000}}}, pins: {floor: {region: {type: halfspace}}}}}\ngravity: [0, -1, "
            "0]" STATIC,
            test_data(sup_format(test_arena(), "tets/multimaterial_%s.msh", names[k])));
        test_steps(system, 1);
        EXPECT_NEAR(system->members->pin_forces[0].y, 1000.0 / 3 + 3000.0 / 2, 1e-3);
    }
}
