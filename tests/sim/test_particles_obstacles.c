// Particles against obstacles: friction, surfaces, motion, and walls that must not leak.
#include "sim/particles.h"

#define DAMPED "integrator: {type: explicit, damping: 0.002}\n"

// The floor itself is tilted, so it cuts the grid at every height.
Test(particle_obstacles, a_block_on_a_slope_follows_coulomb_or_stays_put) {
    test_skip_if_sanitized();
    const double angle = 20 * SUP_PI / 180;
    for (int k = 0; k < 6; k++) {
        double friction = 0.25 * (k % 3);
        sup_system *system = test_system(
            "dimensions: %d\ntime: {step: 0.1}\n" DAMPED
            "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.6, 0.15, 0.1], rotate: [0, "
            "0, "
            "-20]}, basis: {type: mpm, cell: 0.04}, " RUBBER "}}\nobstacles: {slope: {geometry: "
            "{type: halfspace, point: [0, 0, 0], normal: [%.17g, %.17g, 0]}, friction: %g}}",
            2 + k / 3, sin(angle), cos(angle), friction);
        test_steps(system, 1);
        sup_vec3 way = sup_vec(cos(angle), -sin(angle), 0);
        EXPECT_NEAR(sup_vec_dot(acceleration_of(system, 3), way),
                    9.8 * sup_max(sin(angle) - friction * cos(angle), 0), 0.1);
        cr_assert(friction < 0.5 || sup_vec_norm(velocity_of(system, 0)) < 1e-3);
    }
}

Test(particle_obstacles, an_obstacle_has_its_own_surface) {
    static const struct {
        const char *surface;
        double along, away;
    } cases[] = {{"sticky", 0, 0}, {"slipping", 1, 0}, {"separating", 1, 2}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system = test_system(
            PLANE DAMPED "gravity: [1, 2, 0]\ntime: {step: 0.1}\nbodies: {a: {" BLOCK
                         ", material: {young: 2e5}}}\nobstacles: {floor: {geometry: " GROUND
                         ", surface: %s}}\ncontact: {surface: %s, friction: 0}",
            cases[k].surface, cases[(k + 1) % 3].surface);
        test_steps(system, 2);
        EXPECT_NEAR(velocity_of(system, 0).x, 0.2 * cases[k].along, 0.02);
        EXPECT_NEAR(velocity_of(system, 0).y, 0.2 * cases[k].away, 0.02);
    }
}

Test(particle_obstacles, a_floor_bears_the_weight_only_from_and_until_its_times) {
    test_require(test_run("out", PLANE DAMPED
                          "time: {step: 0.1, steps: 6}\nbodies: {a: {" BLOCK
                          ", material: {young: 5e5}}}\nobstacles: {first: {geometry: " GROUND
                          ", until: 0.2}, second: {geometry: " GROUND ", from: 0.2, until: 0.4}}\n"
                          "output: {formats: []}") == SUP_OK);
    double *first = NULL, *second = NULL, weight = 9.8 * BLOCK_MASS;
    test_history("out", "first.force_y", &first);
    test_history("out", "second.force_y", &second);
    EXPECT_NEAR(first[2], weight, 0.01 * weight);
    EXPECT_NEAR(second[4], weight, 0.01 * weight);
    cr_assert(second[2] == 0 && first[3] == 0 && second[5] == 0);
    EXPECT_NEAR(last_of("momentum_y"), -0.2 * weight, 1e-3 * weight);
}

Test(particle_obstacles, a_belt_drags_a_block_up_to_its_speed_at_mu_g) {
    test_skip_if_sanitized();
    sup_system *system =
        test_system(PLANE DAMPED "time: {step: 0.1}\nbodies: {a: {" BLOCK ", " RUBBER
                                 "}}\nobstacles: {belt: {geometry: " GROUND
                                 ", velocity: [1, 0, 0], friction: 0.25}}");
    test_steps(system, 1);
    EXPECT_NEAR(acceleration_of(system, 2).x, 0.25 * 9.8, 0.03);
    test_steps(system, 4);
    EXPECT_NEAR(velocity_of(system, 0).x, 1, 1e-3);
}

// Flat or thin, a lift takes its load along to within the cell that the grid blurs.
Test(particle_obstacles, a_keyframed_lift_carries_a_block) {
    test_skip_if_sanitized();
    static const char *const lifts[] = {GROUND,
                                        "{type: box, min: [-1, -0.001, -1], max: [1, 0, 1]}"};
    for (size_t k = 0; k < SUP_COUNT(lifts); k++) {
        sup_system *system = test_system(
            PLANE DAMPED "time: {step: 0.1}\nbodies: {a: {" BLOCK ", " RUBBER
                         "}}\nobstacles: {lift: {geometry: %s, friction: 1, keyframes: [{time: 1, "
                         "translate: [0.1, 0.5, 0]}]}}",
            lifts[k]);
        test_steps(system, 14);
        sup_vec3 center = center_of(places_of(system, 0));
        EXPECT_NEAR(center.x, 0.3, 0.02);
        EXPECT_NEAR(center.y, 0.6, 0.05);
        EXPECT_NEAR(sup_medium_obstacle_forces(system->medium)->y, 9.8 * BLOCK_MASS, 1);
    }
}

Test(particle_obstacles, a_paddle_that_starts_late_and_fast_does_not_pass_through) {
    test_skip_if_sanitized();
    static const char *const drives[] = {
        "keyframes: [{time: 0.15}, {time: 0.16, translate: [1, 0, 0]}]",
        "keyframes: [{time: 0.1}, {time: 0.11, translate: [1, 0, 0]}]"}; // within a step, and at
                                                                         // its start
    for (size_t k = 0; k < SUP_COUNT(drives); k++) {
        sup_system *system =
            test_system(PLANE WEIGHTLESS
                        "time: {step: 0.1}\nbodies: {a: {" BLOCK ", material: {young: 1e3}}}\n"
                        "obstacles: {paddle: {geometry: {type: box, min: [-0.201, -9, -1], max: "
                        "[-0.2, 9, 1]}, %s}}",
                        drives[k]);
        test_steps(system, 2);
        cr_assert_gt(bounds_of(places_of(system, 0)).min.x, 0.8);
    }
}

Test(particle_obstacles, a_turntable_takes_a_block_round) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        DAMPED "time: {step: 0.5}\nbodies: {a: {geometry: {type: box, min: [0.2, 0, -0.1], max: "
               "[0.4, 0.1, 0.1]}, basis: {type: mpm, cell: 0.05}, material: {young: 2e5}}}\n"
               "obstacles: {table: {geometry: {type: cylinder, center: [0, -0.2, 0], radius: 1, "
               "height: 0.4}, surface: sticky, spin: {axis: [0, 1, 0], degrees_per_second: 90}}}");
    test_steps(system, 2);
    EXPECT_NEAR(sup_vec_distance(center_of(places_of(system, 0)), sup_vec(0, 0.05, -0.3)), 0, 0.01);
}

Test(particle_obstacles, a_body_too_soft_to_limit_its_substeps_still_lands_on_the_floor) {
    sup_system *system = test_system(
        PLANE "time: {step: 0.5}\nbodies: {a: {" BLOCK ", material: {young: 1}}}\nobstacles: "
              "{floor: {geometry: {type: halfspace, point: [0, -0.2, 0], normal: [0, 1, 0]}}}");
    test_steps(system, 1);
    cr_assert_gt(bounds_of(places_of(system, 0)).min.y, -0.2 - 1.5 * 0.05);
}

Test(particle_obstacles, a_ball_bounces_off_a_thin_plate_and_does_not_stick) {
    test_skip_if_sanitized();
    for (int k = 0; k < 4; k++) {
        sup_system *system =
            test_system(PLANE WEIGHTLESS
                        "time: {step: 0.2}\nbodies: {a: {geometry: {type: sphere, radius: 0.1, "
                        "center: [0, 0.2, 0]}, basis: {type: mpm, cell: 0.02}, " RUBBER
                        ", velocity: [0, -3, 0]}}\nobstacles: {plate: {geometry: {type: box, "
                        "min: [-1, %g, -1], max: [1, %g, 1]}}}",
                        0.005 * k - 1e-4, 0.005 * k);
        test_steps(system, 1);
        cr_assert(velocity_of(system, 0).y > 2 && bounds_of(places_of(system, 0)).min.y > 0.1);
    }
}

// The vessel is within `radius` of the z axis, or in 3D of the origin.
static void expect_held(int dimensions, const char *vessel, double radius, double speed) {
    static const char *const matters[] = {SAND, WATER};
    for (size_t m = 0; m < SUP_COUNT(matters); m++) {
        sup_system *system = test_system(
            "dimensions: %d\ntime: {step: 0.1}\nbodies: {a: {geometry: {type: sphere, radius: "
            "0.13, "
            "center: [0, -0.06, 0]}, basis: {type: mpm, cell: %g}, %s, velocity: [%g, 0, 0]}}\n"
            "obstacles: {vessel: {geometry: %s, friction: 0.1}}",
            dimensions, dimensions == 2 ? 0.03 : 0.05, matters[m], speed, vessel);
        test_steps(system, 5);
        sup_points places = places_of(system, 0);
        for (size_t p = 0; p < places.count; p++)
            cr_assert_lt(sup_vec_norm(places.points[p]), radius, "%s leaks from %s in %dD",
                         matters[m], vessel, dimensions);
    }
}

Test(particle_obstacles, closed_vessels_of_any_thickness_hold_what_is_thrown_about_in_them) {
    test_skip_if_sanitized();
    static const double walls[] = {0.001, 0.03, 0.05, 0.2};
    for (size_t k = 0; k < SUP_COUNT(walls); k++) {
        double out = 0.25 + walls[k];
        expect_held(
            2 + (int)(k % 2),
            sup_format(test_arena(),
                       "{type: sdf, difference: [{type: sphere, radius: %g}, {type: sphere, "
                       "radius: 0.25}]}",
                       out),
            0.27, 6);
        expect_held(
            2,
            sup_format(test_arena(),
                       "{type: sdf, rotate: [0, 0, %zu], difference: [{type: box, min: [%g, "
                       "%g, -1], max: [%g, %g, 1]}, {type: box, min: [-0.25, -0.25, -2], "
                       "max: [0.25, 0.25, 2]}]}",
                       15 * k, -out, -out, out, out),
            0.27 * sqrt(2), 6);
    }
}

// A sphere of radius 0.3 with its top cut off; or in a plane, such a trough. Returns its vertices.
static sup_points bowl(bool is_trough, unsigned rings, unsigned around) {
    sup_points points = {0};
    for (unsigned i = 0; i <= rings; i++)
        for (unsigned j = 0; j < around; j++) {
            double down = 2.4 * (is_trough ? 2.0 * i / rings - 1 : (i + 0.01) / rings),
                   turn = 2 * SUP_PI * j / (around - 1), r = 0.3 * sin(down);
            SUP_PUSH(test_arena(), points.points, points.count,
                     is_trough ? sup_vec(r, -0.3 * cos(down), j - 0.5)
                               : sup_vec(r * cos(turn), -0.3 * cos(down), r * sin(turn)));
        }
    return points;
}

static const char *listed(sup_points points, const char *before, const char *after) {
    sup_text text = sup_text_create(test_arena());
    for (const sup_vec3 *x = points.points; x < points.points + points.count; x++)
        sup_text_print(&text, "%s%g %g %g%s\n", before, x->x, x->y, x->z, after);
    return text.data;
}

Test(particle_obstacles, an_open_mesh_holds_sand_and_water) {
    test_skip_if_sanitized();
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        unsigned rings = 16, around = dimensions == 2 ? 2 : 17;
        sup_text obj = sup_text_create(test_arena());
        sup_text_add(&obj, listed(bowl(dimensions == 2, rings, around), "v ", ""));
        for (unsigned v = 1; v <= rings * around; v++)
            if (v % around)
                sup_text_print(&obj, "f %u %u %u %u\n", v, v + 1, v + around + 1, v + around);
        test_file("bowl.obj", obj.data);
        expect_held(dimensions, "bowl.obj", 0.3, 0.5);
    }
}

Test(particle_obstacles, points_and_splats_hold_sand_and_water) {
    test_skip_if_sanitized();
    sup_points points = bowl(false, 16, 32);
    test_file("bowl.xyz", listed(points, "", ""));
    expect_held(3, "{type: points, path: bowl.xyz, thickness: 0.03}", 0.3, 0.5);
    sup_text ply = sup_text_create(test_arena());
    sup_text_print(&ply, "ply\nformat ascii 1.0\nelement vertex %zu\n", points.count);
    static const char *const fields[] = {"x",      "y",       "z",       "f_dc_0",  "f_dc_1",
                                         "f_dc_2", "opacity", "scale_0", "scale_1", "scale_2",
                                         "rot_0",  "rot_1",   "rot_2",   "rot_3"};
    for (size_t k = 0; k < SUP_COUNT(fields); k++)
        sup_text_print(&ply, "property float %s\n", fields[k]);
    sup_text_print(&ply, "end_header\n%s", listed(points, "", " 0 0 0 4 -3.6 -3.6 -3.6 1 0 0 0"));
    test_file("bowl.ply", ply.data);
    expect_held(3, "{type: splats, path: bowl.ply, fill: false, cell: 0.02}", 0.3, 0.5);
}

Test(particle_obstacles, a_wall_that_appears_in_a_body_does_not_tear_it) {
    sup_system *system = test_system(
        PLANE WEIGHTLESS "time: {step: 0.05}\nbodies: {a: {" BLOCK ", material: {young: 1e4}}}\n"
                         "obstacles: {post: {geometry: {type: sphere, center: [0.2, 0.1, 0.05], "
                         "radius: 0.08}, from: 0.05}}");
    test_steps(system, 3);
    EXPECT_NEAR(sup_system_figures(system, 0).displacement, 0, 1e-12);
}
