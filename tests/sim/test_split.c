// The integrator imex: particles meet surfaces implicitly, and strain explicitly.
#include <omp.h>
#include <string.h>

#include "sim/record.h"
#include "sim/split.h"
#include "support/scene.h"

#define PLANE "dimensions: 2\n"
#define BLOCK(keys)                                                                                \
    "block: {geometry: {type: box, min: [0, 0.002, 0], max: [0.2, 0.102, 0.1]},\n"                 \
    "  basis: {type: mpm, cell: 0.025}, material: {young: 1e6}" keys "}"
#define BLOCK_MASS 2.0

Test(split, with_nothing_near_it_takes_the_substeps_of_explicit) {
    sup_vec3 ends[2];
    for (int k = 0; k < 2; k++) {
        sup_system *system = test_system(
            PLANE "time: {step: 0.002}\nintegrator: {type: %s, substep: 1e-4}\ncontact: %s\n"
                  "obstacles: {o: {geometry: {type: halfspace, point: [0, -1, 0]}}}\n"
                  "bodies: {" BLOCK(", spin: {axis: [0, 0, 1], degrees_per_second: 900}") "}",
            k ? "imex" : "explicit", k ? "ipc" : "grid");
        test_steps(system, 2);
        ends[k] = test_displacement(system, 0, sup_vec(0.2, 0.1, 0.05));
    }
    cr_expect(sup_vec_norm(ends[0]) > 0.005);
    EXPECT_NEAR(sup_vec_distance(ends[0], ends[1]), 0, 1e-12);
}

Test(split, a_collision_with_any_basis_keeps_momentum_without_friction) {
    static const char *const bases[] = {"{type: fem, cell: 0.1}", "affine",
                                        "{type: rkpm, modes: 4, nodes: 60}"};
    for (size_t k = 0; k < 2 * SUP_COUNT(bases); k++) {
        sup_system *system = test_system(
            "dimensions: %zu\ngravity: [0, 0, 0]\ntime: {step: 0.002}\nintegrator: imex\n"
            "contact: {distance: 0.001, friction: 0, self: false}\n"
            "bodies: {" BLOCK(
                ", velocity: [0.2, -1, 0]") ",\n"
                                            "  slab: {geometry: {type: box, min: [-0.1, -0.1, "
                                            "-0.05], max: [0.3, -0.002, 0.15]},\n"
                                            "    basis: %s, material: {young: 1e6}, "
                                            "contact_points: 60}}",
            2 + k % 2, bases[k / 2]);
        test_steps(system, 10);
        sup_vec3 momentum;
        sup_record_motion(system, &momentum);
        EXPECT_NEAR(sup_vec_distance(momentum, sup_vec(0.2 * BLOCK_MASS, -BLOCK_MASS, 0)), 0, 1e-3);
        cr_assert(sup_system_vitals(system, 0).momentum.y < -0.5 * BLOCK_MASS,
                  "the slab is not hit");
        test_skip_if_sanitized();
    }
}

// Whatever its own particles do, those that frames show stay above the floor.
static double penetration(double step, const char *keys) {
    sup_system *system =
        test_system(PLANE FLOOR "\ntime: {step: %g}\ncontact: ipc\nintegrator: {type: imex, %s}\n"
                                "bodies: {" BLOCK(", velocity: [0, -2, 0]") "}",
                    step, keys);
    while (system->state.time < 0.04) {
        test_steps(system, 1);
        sup_subject now = sup_system_subject(system, 0);
        for (size_t p = 0; p < now.table->point_count; p++)
            cr_assert(now.table->rule.points[p].y + now.q[p].y > 0.00625);
    }
    return sup_split_penetration(system->split);
}

Test(split, mass_scaling_and_shorter_steps_lessen_penetration) {
    test_skip_if_sanitized();
    double usual = penetration(0.002, "");
    cr_expect(usual > 0);
    cr_expect(penetration(0.002, "mass_scaling: false") > 1.1 * usual);
    cr_expect(penetration(0.0005, "") < 0.4 * usual);
    cr_expect(penetration(0.002, "safety: 0.4") != usual);
}

Test(split, a_belt_drags_a_block_as_coulomb_says) {
    test_skip_if_sanitized();
    for (int k = 0; k < 2; k++) {
        double friction = k ? 0.5 : 0.1;
        sup_system *system = test_system(
            PLANE
            "time: {step: 0.001}\ngravity: [-2, -10, 0]\nintegrator: {type: imex, damping: 0.002}\n"
            "obstacles: {belt: {geometry: halfspace, velocity: [0.5, 0, 0]}}\n"
            "contact: {type: ipc, distance: 0.002, friction: %g}\nbodies: {" BLOCK("") "}",
            friction);
        test_steps(system, 80);
        sup_vec3 before = sup_system_vitals(system, 0).momentum;
        test_steps(system, 50);
        sup_vec3 a = sup_vec_scale(1 / (0.05 * BLOCK_MASS),
                                   sup_vec_sub(sup_system_vitals(system, 0).momentum, before));
        // It is still bouncing a little.
        EXPECT_NEAR(a.x, friction * (10 + a.y) - 2, 0.03);
        test_steps(system, k ? 120 : 0);
        if (k)
            EXPECT_NEAR(sup_system_vitals(system, 0).momentum.x / BLOCK_MASS, 0.5, 0.01);
    }
}

Test(split, a_wire_a_tenth_of_a_cell_thick_holds_a_block) {
    test_skip_if_sanitized();
    sup_system *system = test_system(PLANE "time: {step: 0.001}\nintegrator: {type: imex, damping: "
                                           "0.002}\ncontact: ipc\nobstacles: {\n"
                                           "  a: {geometry: {type: cylinder, axis: [0, 0, 1], "
                                           "center: [0.05, -0.001, 0], radius: 0.00125}},\n"
                                           "  b: {geometry: {type: cylinder, axis: [0, 0, 1], "
                                           "center: [0.15, -0.001, 0], radius: 0.00125}}}\n"
                                           "bodies: {" BLOCK("") "}");
    test_steps(system, 200);
    cr_expect(sup_system_figures(system, 0).shift.y > -0.0125);
    EXPECT_NEAR(sup_system_vitals(system, 0).momentum.y / BLOCK_MASS, 0, 0.02);
}

Test(split, threads_change_no_bit) {
    test_skip_if_sanitized();
    sup_subject ends[2];
    for (int k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * k);
        sup_system *system = test_system(
            FLOOR "\ntime: {step: 0.002}\ncontact: ipc\nintegrator: imex\n"
                  "bodies: {" BLOCK(", velocity: [1, -1, 0.5], plasticity: drucker_prager") "}");
        test_steps(system, 5);
        ends[k] = sup_system_subject(system, 0);
    }
    cr_expect(memcmp((const char *)ends[0].q, (const char *)ends[1].q,
                     ends->table->functions * sizeof(sup_vec3)) == 0);
}

Test(split, it_is_refused_where_there_is_nothing_to_couple) {
    static const char *const scenes[] = {"bodies: {" BLOCK("") "}",
                                         FLOOR "\ncontact: grid\nbodies: {" BLOCK("") "}"};
    for (size_t k = 0; k < SUP_COUNT(scenes); k++) {
        cr_expect(test_run("out", PLANE "integrator: imex\n%s", scenes[k]) == SUP_BAD_INPUT);
        test_contains(test_context()->message,
                      "is for particles that meet other bodies or obstacles");
    }
}
