// Imported scenes move as the mathematics of PhysGaussian's keys says.
#include "import/rod.h"
#include "sim/subject.h"

#define SOFT ROD "E: 1e4, nu: 0, density: 1000, substep_dt: 0.005, frame_dt: 0.1, "
#define WEIGHTLESS SOFT "g: [0, 0, 0], "
#define EVERYWHERE "point: [1, 1, 1], size: [1, 1, 1]"

static const double MASS = 1000.0 / 64, SUBSTEP = 0.005;

static sup_system *start(const char *keys) {
    test_skip_if_sanitized();
    return rod_system(rod_import("%s", keys));
}

// The displacement of the splat in a corner of one of the 32 layers.
static sup_vec3 layer(const sup_system *system, size_t k) {
    return sup_system_subject(system, 0).q[16 * k];
}

static sup_vec3 mean_velocity(const sup_system *system) {
    sup_vitals vitals = sup_system_vitals(system, 0);
    return sup_vec_scale(1 / vitals.mass, vitals.momentum);
}

Test(imported_motion, each_cell_that_holds_a_splat_has_a_whole_cells_mass) {
    sup_system *system = rod_system(rod_import(ROD "density: 1000"));
    EXPECT_NEAR(sup_system_vitals(system, 0).mass, MASS, 1e-5);
    cr_assert_eq(sup_system_figures(system, 0).points, ROD_SPLATS);
    // In cells of 1/8 it spans four columns.
    system = rod_system(rod_import("scale: 0.96875, n_grid: 16, density: 1000, material: sand"));
    EXPECT_NEAR(sup_system_vitals(system, 0).mass, 4 * MASS, 1e-4);
}

Test(imported_motion, the_grid_keeps_the_given_share_of_its_velocity_at_each_substep) {
    sup_system *system = start(SOFT "g: [0, 2, 0], grid_v_damping_scale: 0.98");
    test_steps(system, 5);
    double v = 0;
    for (int k = 0; k < 100; k++)
        v = 0.98 * (v + 2 * SUBSTEP);
    EXPECT_NEAR(mean_velocity(system).y, v, 0.025 * v); // within one substep's share
}

Test(imported_motion, an_impulse_gives_its_force_to_each_particle_in_its_box) {
    sup_system *system = start(WEIGHTLESS "boundary_conditions: [{type: particle_impulse, "
                                          "force: [0, 0, 0.5], num_dt: 3, start_time: 0.12, "
                                          "point: [1, 1, 1.5], size: [1, 1, 0.25]}]");
    test_steps(system, 1);
    EXPECT_NEAR(mean_velocity(system).z, 0, 0);
    test_steps(system, 1);
    EXPECT_NEAR(MASS * mean_velocity(system).z, 128 * 0.5 * 3 * SUBSTEP, 1e-4);
}

Test(imported_motion, a_translation_drives_its_particles_for_its_time_and_a_later_one_wins) {
    sup_system *system =
        start(WEIGHTLESS "boundary_conditions: [{type: enforce_particle_translation, " EVERYWHERE
                         ", velocity: [1, 0, 0], start_time: 0.1, end_time: 0.4}, "
                         "{type: enforce_particle_translation, " EVERYWHERE
                         ", velocity: [0, 2, 0], start_time: 0.2, end_time: 0.3}]");
    static const double expected[][2] = {{0, 0}, {0.1, 0}, {0.1, 0.2}, {0.2, 0.2}, {0.3, 0.2}};
    for (size_t k = 0; k < SUP_COUNT(expected); k++) {
        test_steps(system, 1);
        EXPECT_NEAR(layer(system, 9).x, expected[k][0], 1e-4);
        EXPECT_NEAR(layer(system, 9).y, expected[k][1], 1e-4);
    }
}

// Theirs turns from a direction h towards h x normal.
Test(imported_motion, a_rotation_turns_left_handed_in_radians_and_advances_along_its_axis) {
    sup_system *system = start(
        WEIGHTLESS "boundary_conditions: [{type: enforce_particle_velocity_rotation, "
                   "point: [1, 1, 1], normal: [3, 0, 0], half_height_and_radius: [0.1, 0.6], "
                   "rotation_scale: 2, translation_scale: 0.5, start_time: 0.1, end_time: 9}]");
    test_steps(system, 4);
    double y = -3.0 / 64, z = 31.0 / 64, angle = -2 * 0.3;
    sup_vec3 moved =
        sup_vec(0.15, cos(angle) * y - sin(angle) * z - y, sin(angle) * y + cos(angle) * z - z);
    EXPECT_NEAR(sup_vec_distance(layer(system, 31), moved), 0, 1e-3);
}

Test(imported_motion, a_cuboid_carries_what_it_covers_and_its_reset_stills_all_else) {
    sup_system *system = start(SOFT "g: [0, 0, -1], boundary_conditions: [{type: cuboid, "
                                    "point: [1, 1, 1], size: [0.2, 0.2, 0.7], velocity: [2, 0, 0], "
                                    "start_time: 0.2, end_time: 0.4, reset: 1}]");
    test_steps(system, 2);
    EXPECT_NEAR(sup_vec_norm(layer(system, 20)), 0, 1e-6);
    test_steps(system, 2);
    EXPECT_NEAR(sup_vec_distance(layer(system, 20), sup_vec(0.4, 0, 0)), 0, 1e-4);
    test_steps(system, 1);
    EXPECT_NEAR(sup_vec_distance(mean_velocity(system), sup_vec(0, 0, -(0.1 - 15 * SUBSTEP))), 0,
                1e-4);
}

// A particle reaches knots up to 1.5 cells away, and the top ones are at 23.75 cells.
Test(imported_motion, cuboids_and_colliders_hold_just_the_knots_within_them) {
    test_skip_if_sanitized();
    static const char *const forms[] = {
        "{type: cuboid, point: [1, 1, %.9g], size: [1, 1, 1], velocity: [0, 0, 0]}",
        "{type: surface_collider, point: [1, 1, %.9g], normal: [0, 0, -1]}"};
    for (int k = 0; k < 4; k++) {
        double face = (k % 2 ? 25.1 : 24.9) / 16;
        sup_system *system =
            rod_system(rod_import(SOFT "g: [0, 0, 0.001], boundary_conditions: [%s]",
                                  sup_format(test_arena(), forms[k / 2], face + (k / 2 ? 0 : 1))));
        test_steps(system, 1);
        cr_assert_eq(mean_velocity(system).z > 0.999e-4, k % 2, "case %d", k);
    }
}

Test(imported_motion, the_bounding_box_stops_a_fall_three_knots_up_and_lets_it_slide) {
    sup_system *system = start(
        ROD "E: 1e5, nu: 0, density: 1000, substep_dt: 0.004, frame_dt: 0.1, "
            "g: [0.01, 0, -1], rpic_damping: -1, boundary_conditions: [{type: bounding_box}]");
    double lowest = INFINITY;
    for (int frame = 0; frame < 12; frame++) {
        test_steps(system, 1);
        lowest = sup_min(lowest, 33.0 / 64 + layer(system, 0).z);
    }
    // Between the last knot that is held and where particles first feel it.
    EXPECT_NEAR(16 * lowest, 2.75, 0.75);
    EXPECT_NEAR(mean_velocity(system).x, 0.012, 1e-4);
}

// The rod lies along x on the plane, and weighs 2 on it.
static sup_vec3 on_plane(const char *surface, double friction, const char *gravity) {
    sup_system *system = rod_system(rod_import(
        SOFT
        "rotation_degree: [90], rotation_axis: [1], g: %s, boundary_conditions: [{type: "
        "surface_collider, point: [1, 1, 0.95], normal: [0, 0, 2], surface: %s, friction: %g}]",
        gravity, surface, friction));
    test_steps(system, 5);
    return sup_vec_scale(2, mean_velocity(system));
}

Test(imported_motion, a_collider_sticks_slides_with_coulombs_friction_or_lets_go) {
    test_skip_if_sanitized();
    EXPECT_NEAR(on_plane("sticky", 0, "[1, 0, -2]").x, 0, 0.1);
    EXPECT_NEAR(on_plane("slip", 0.2, "[1, 0, -2]").x, 1 - 0.2 * 2, 0.03);
    EXPECT_NEAR(on_plane("slip", 0, "[0, 0, 0.5]").z, 0, 0.05);
    EXPECT_NEAR(on_plane("separate", 0, "[0, 0, 0.5]").z, 0.5, 1e-3);
}

// Sand bears no tension, so each layer falls freely from when it is let go.
Test(imported_motion, layers_of_sand_are_let_go_one_after_another) {
    sup_system *system =
        start(SOFT "material: sand, g: [0, 0, -1], boundary_conditions: [{type: "
                   "release_particles_sequentially, normal: [0, 0, 1], start_position: 0.5, "
                   "end_position: 1.5, num_layers: 2, start_time: 0, end_time: 0.4}]");
    test_steps(system, 2);
    EXPECT_NEAR(layer(system, 4).z, 0, 1e-6);
    test_steps(system, 2);
    EXPECT_NEAR(layer(system, 4).z, -0.2 * 0.2 / 2, 0.002);
    EXPECT_NEAR(layer(system, 26).z, 0, 1e-6);
    test_steps(system, 2);
    EXPECT_NEAR(layer(system, 26).z, -0.2 * 0.2 / 2, 0.002);
}

// The rod hangs from its top, and creeps to rest. Its own weight gives the stress at each height,
// whatever it is made of; between layers 12 and 20 that is this on average.
static const double HANGING_STRESS = 1000 * 0.4 * 16.5 / 32;

static sup_system *hang(const char *keys) {
    return start(sup_format(test_arena(),
                            ROD "E: 2e4, nu: 0, density: 1000, substep_dt: 0.005, frame_dt: 0.5, "
                                "g: [0, 0, -0.4], grid_v_damping_scale: 0.92, %s, "
                                "boundary_conditions: [{type: cuboid, point: [1, 1, 1.9], "
                                "size: [1, 1, 0.5], velocity: [0, 0, 0]}]",
                            keys));
}

static double strain_after(sup_system *system, int frames) {
    test_steps(system, frames);
    const sup_vec3 *q = sup_system_subject(system, 0).q;
    double stretch = 1;
    for (size_t k = 0; k < 16; k++)
        stretch += (q[(size_t)16 * 20 + k].z - q[(size_t)16 * 12 + k].z) / (16 * 0.25);
    return log(stretch);
}

Test(imported_motion, jelly_stretches_by_hookes_law_with_the_values_of_its_boxes) {
    double strain = HANGING_STRESS / 2e4;
    EXPECT_NEAR(strain_after(hang("material: jelly"), 6), strain, 0.05 * strain);
    EXPECT_NEAR(strain_after(hang("additional_material_params: [{point: [1, 1, 1], "
                                  "size: [1, 1, 1], E: 1e4, nu: 0, density: 250}]"),
                             6),
                strain / 2, 0.05 * strain / 2);
}

// In tension the deviator's norm is sqrt(2/3) of the stress, and the plastic shear is sqrt(3/2) of
// the plastic strain.
static double hardened_strain(double yield_stress, double slope) {
    return HANGING_STRESS / 2e4 +
           sqrt(2.0 / 3) * (sqrt(2.0 / 3) * HANGING_STRESS - yield_stress) / slope;
}

Test(imported_motion, metal_hardens_by_2_mu_xi_for_a_unit_of_plastic_shear) {
    double strain = hardened_strain(50, 2e4 * 0.5);
    EXPECT_NEAR(strain_after(hang("material: metal, yield_stress: 50, hardening: 1, xi: 0.5"), 10),
                strain, 0.06 * strain);
}

Test(imported_motion, plasticine_loses_its_softening_in_pascals_for_a_unit_of_plastic_shear) {
    double strain = hardened_strain(50, 2e4 * 1.5 - 2e4);
    EXPECT_NEAR(strain_after(hang("material: plasticine, yield_stress: 50, hardening: 1, xi: 1.5, "
                                  "softening: 2e4"),
                             10),
                strain, 0.06 * strain);
}

// Their return map gives |dev tau| = sqrt(2/3) yield_stress + plastic_viscosity gamma'. It creeps
// so slowly that the grid's damping bears under 2% of its weight.
Test(imported_motion, foam_creeps_as_binghams_fluid_above_a_uniaxial_yield_stress) {
    sup_system *system = hang("material: foam, yield_stress: 100, plastic_viscosity: 1e5");
    double before = strain_after(system, 6), rate = (HANGING_STRESS - 100) / (1.5 * 1e5);
    EXPECT_NEAR(strain_after(system, 2) - before, rate, 0.08 * rate);
}

// It tears at a strain of 0.0075, which the weight passes in the upper half but not in a quarter.
Test(imported_motion, snow_holds_below_its_critical_stretch_and_tears_above) {
    EXPECT_NEAR(strain_after(hang("material: snow, additional_material_params: [{point: [1, 1, 1], "
                                  "size: [1, 1, 1], density: 250}]"),
                             3),
                HANGING_STRESS / 8e4, 0.05 * HANGING_STRESS / 8e4);
    sup_system *system = hang("material: snow");
    test_steps(system, 10);
    cr_assert_lt(layer(system, 0).z, -3 * 1000 * 0.4 / (2 * 2e4));
}
