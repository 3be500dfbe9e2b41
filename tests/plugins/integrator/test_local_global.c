// Projective dynamics against Newton's method, and ElastoGen against closed forms and both.
#include <stdlib.h>

#include "sim/record.h"
#include "support/scene.h"

#define VOXELS "geometry: " BAR ", basis: {type: voxel, cell: 0.25}"
#define CUBES "geometry: " BAR ", basis: {type: voxel, cell: 0.5}"
#define WALL "pins: {wall: {region: " LEFT "}}"
#define BRIEF "type: elastogen, start: random, tuning: 600"

static double distance(const sup_system *a, const sup_system *b) {
    double worst = 0;
    for (size_t k = 0; k < a->size; k++)
        worst = sup_worse(worst, sup_vec_distance(a->state.q[k], b->state.q[k]));
    return worst;
}

static sup_system *stepped(const char *scene, const char *integrator, int steps) {
    sup_system *system = test_system("%s\nintegrator: {%s}\ntime: {step: 0.05}", scene, integrator);
    test_steps(system, steps);
    return system;
}

// A spring, a roller that lets go, a load and a second material; contact; and two bodies in a
// plane.
static const char *const scenes[] = {
    "bodies: {a: {" CUBES ", pins: {wall: {region: " LEFT ", stiffness: 1e6}, prop: {region: " RIGHT
    ", axes: y, until: 0.1}}, loads: {side: {force: [0, 0, 900]}}, regions: {tip: {region: {type: "
    "box, min: "
    "[1, -1, -1], max: [3, 1, 1]}, material: {type: corotated, young: 4e5}}}}}",
    "bodies: {a: {" CUBES ", velocity: [1, -1, 0]}}\n" FLOOR,
    "dimensions: 2\nbodies: {a: {" VOXELS ", " WALL "}, b: {" CUBES ", material: stvk, " WALL "}}\n"
    "contact: {pairs: {twins: {between: [a, b], ignore: true}}}"};

Test(projective, both_solvers_reach_the_minimum_of_newton_with_pins_loads_and_obstacles) {
    for (size_t k = 0; k < SUP_COUNT(scenes); k++) {
        const sup_system *newton = stepped(scenes[k], "type: newton, tolerance: 1e-9", 3);
        EXPECT_NEAR(distance(stepped(scenes[k], "type: projective, tolerance: 1e-9", 3), newton), 0,
                    1e-7);
        EXPECT_NEAR(
            distance(stepped(scenes[k], "type: projective, tolerance: 1e-9, chebyshev: 6", 3),
                     newton),
            0, 1e-7);
    }
}

Test(projective, it_reaches_it_for_fibres_and_plasticity_too) {
    static const char *const matters[] = {
        "material: {type: holzapfel}",
        "plasticity: {type: von_mises, yield_stress: 2e4, tolerance: 1e-6}"};
    for (size_t k = 0; k < SUP_COUNT(matters); k++) {
        const char *scene =
            sup_format(test_arena(), "bodies: {a: {" CUBES ", " WALL ", %s}}", matters[k]);
        EXPECT_NEAR(distance(stepped(scene, "type: projective, tolerance: 1e-9", 3),
                             stepped(scene, "type: newton, tolerance: 1e-9", 3)),
                    0, 1e-6);
    }
}

// Without contraction, a bar in tension has the Laplacian for its Hessian.
Test(projective, one_plain_iteration_solves_a_step_whose_hessian_is_the_global_matrix) {
    sup_system *system = test_system(
        "bodies: {a: {" CUBES
        ", material: {type: linear, young: 1e6, poisson: 0}, pins: {wall: {region: " LEFT
        "}}, loads: {pull: {force: [500, 0, 0]}}}}\ngravity: [0, 0, 0]\n"
        "integrator: {type: projective, scheme: static, iterations: 1, history: 0}");
    cr_assert_eq(test_steps(system, 1), 1);
    // The mean of u = f (L x - x^2 / 2) / E over the end face; the mesh tilts it a little.
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).x, 1000.0 * 2 / 1e6, 5e-5);
}

Test(projective, steps_that_are_cut_short_stay_stable) {
    sup_system *system = stepped("bodies: {a: {" VOXELS ", " WALL
                                 ", velocity: [0.01, 0.01, 0]}}\ngravity: [0, 0, 0]",
                                 "type: projective, iterations: 2, history: 0, chebyshev: 1", 100);
    // With no force at all it would coast 7 cm.
    cr_assert_lt(sup_vec_norm(test_displacement(system, 0, sup_vec(2, 0.25, 0.25))), 0.07);
}

Test(elastogen, it_follows_newton_with_pins_loads_obstacles_and_damping) {
    for (size_t k = 0; k < SUP_COUNT(scenes); k++)
        EXPECT_NEAR(distance(stepped(scenes[k], BRIEF ", damping: 0.02", 3),
                             stepped(scenes[k], "type: newton, damping: 0.02", 3)),
                    0, 2e-4);
}

// The elastic energy density at a homogeneous deformation.
static double energy_at(sup_system *system, sup_mat3 F) {
    sup_vec3 *change = SUP_NEW(test_arena(), sup_vec3, 2 * system->size);
    const sup_vec3 *nodes = sup_basis_space(system->members->object->bases).nodes;
    sup_system_begin(system, 0.01, change->e);
    for (size_t a = 0; a < system->size; a++)
        change[a] = sup_vec_sub(sup_mat_apply(F, nodes[a]), nodes[a]);
    sup_system_evaluate(system, change->e, change[system->size].e);
    return system->problem.stored / 0.5;
}

Test(elastogen, diffusion_proposes_a_metric_that_needs_little_tuning_to_match_st_venant_kirchhoff) {
    test_skip_if_sanitized();
    const char *scene =
        "bodies: {a: {" CUBES ", material: {type: stvk, young: 2.6e5, poisson: 0.3}}}";
    sup_system *tuned = stepped(scene, "type: elastogen", 0);
    cr_assert_lt(tuned->members->fit_error, 6e-4);
    cr_assert_lt(
        100 * stepped(scene, "type: elastogen, tuning: 0", 0)->members->fit_error,
        stepped(scene, "type: elastogen, tuning: 30, start: random", 0)->members->fit_error);
    sup_random random = sup_random_create(1, 0);
    double squares = 0;
    for (int k = 0; k < 50; k++) {
        sup_mat3 F = sup_mat_mul(
                     sup_random_rotation(&random),
                     sup_mat_add(sup_mat_identity(), test_random_matrix(&random, 0.15))),
                 E = sup_mat_mix(0.5, sup_mat_mul(sup_mat_transpose(F), F), -0.5,
                                 sup_mat_identity());
        squares += pow(log(energy_at(tuned, F) /
                           (1e5 * sup_mat_dot(E, E) + 0.75e5 * pow(sup_mat_trace(E), 2))),
                       2);
    }
    cr_assert_lt(squares / 50, 6e-4);
}

Test(elastogen, forces_are_the_gradient_of_the_energy_even_where_voxels_are_inverted) {
    for (int lag = 0; lag < 2; lag++) {
        sup_system *system =
            stepped("bodies: {a: {" CUBES ", " WALL "}}", lag ? BRIEF ", lag: metric" : BRIEF, 3);
        size_t n = sup_system_size(system);
        double *x = SUP_NEW(test_arena(), double, 3 * n), *gradient = x + n, *unused = gradient + n;
        sup_random random = sup_random_create(2, 0);
        sup_system_begin(system, 0.05, x);
        for (int round = 0; round < 3; round++) {
            for (size_t k = 0; k < n; k++)
                x[k] += 0.02 * pow(3, round) * sup_random_normal(&random);
            sup_system_evaluate(system, x, gradient);
            for (size_t k = n / 2; k < n; k++) {
                x[k] += 1e-7;
                double above = sup_system_evaluate(system, x, unused);
                x[k] -= 2e-7;
                double slope = (above - sup_system_evaluate(system, x, unused)) / 2e-7;
                x[k] += 1e-7;
                EXPECT_NEAR(gradient[k], slope, 1e-4 * (fabs(slope) + fabs(above)));
            }
        }
    }
}

static sup_system *cut_short(const char *keys) {
    return stepped("bodies: {a: {" CUBES ", " WALL ", material: {young: 1e5}}}",
                   sup_format(test_arena(), BRIEF ", iterations: 4, history: 0, %s", keys), 2);
}

Test(elastogen, jacobi_nears_the_direct_solve_faster_with_the_subspace_and_two_rings_count_twice) {
    const sup_system *direct = cut_short("modes: 20, jacobi: 1"),
                     *few = cut_short("modes: 0, jacobi: 6");
    cr_assert_lt(distance(cut_short("modes: 4, jacobi: 6"), direct), distance(few, direct) / 2);
    EXPECT_NEAR(distance(cut_short("modes: 0, jacobi: 400"), direct), 0, 1e-8);
    EXPECT_NEAR(distance(cut_short("modes: 0, jacobi: 3, rings: 2"), few), 0, 1e-13);
}

Test(elastogen, a_free_body_keeps_its_momentum_however_few_the_iterations) {
    sup_system *system =
        stepped("bodies: {a: {" VOXELS
                ", velocity: [1, 2, 3], spin: {axis: [0, 1, 1], center: [1, 0.25, 0.25], "
                "degrees_per_second: 300}}}\ngravity: [0, 0, 0]",
                BRIEF ", iterations: 1, jacobi: 1, modes: 4", 5);
    sup_vec3 momentum;
    sup_record_motion(system, &momentum);
    EXPECT_NEAR(sup_vec_distance(momentum, sup_vec(500, 1000, 1500)), 0, 1e-6);
}

Test(elastogen, training_follows_the_seed_and_the_cache_gives_the_same_bytes) {
    const char *scene = "bodies: {a: {" CUBES ", " WALL "}}";
    const sup_system *first = stepped(scene, BRIEF, 2), *cached = stepped(scene, BRIEF, 2);
    cr_assert(first->members->training.spared == 0 && cached->members->training.spared > 0);
    setenv("SUPPLE_CACHE", test_path("another"), 1);
    const sup_system *again = stepped(scene, BRIEF, 2);
    cr_assert(again->members->training.spared == 0 && distance(first, again) == 0 &&
              distance(first, cached) == 0);
    cr_assert_gt(distance(first, stepped(sup_format(test_arena(), "seed: 7\n%s", scene), BRIEF, 2)),
                 0);
}

Test(elastogen, a_poor_fit_is_told_and_recorded) {
    cr_assert_eq(test_run("out", "bodies: {a: {" CUBES
                                 ", material: stvk}}\ntime: {steps: 1}\noutput: {formats: []}\n"
                                 "integrator: {type: elastogen, start: random, tuning: 0}"),
                 SUP_OK);
    test_contains(test_notes(), "raise integrator.tuning");
    test_contains(test_read(test_path("out/metrics.json")), "\"fit_error\"");
}

Test(elastogen, what_it_cannot_do_is_refused_with_what_would_work) {
    static const char *const cases[][3] = {
        {"geometry: " BAR, "", "the basis 'voxel'"},
        {CUBES ", material: holzapfel", "", "'holzapfel' has none; use an elastic"},
        {CUBES ", material: linear", "", "'linear' has none"},
        {CUBES ", material: viscoelastic", "", "'viscoelastic' has a history"},
        {CUBES ", plasticity: von_mises", "", "'von_mises' has a history"},
        {CUBES ", material: {type: expression, energy: '5e4*(I1 - 3) - 1e5*log(J)', young: 2e5, "
               "poisson: 0}",
         "", "use 'start: random'"},
        {CUBES, "scheme: static", "backward_euler"},
        {CUBES, "iterations: 9, max_iterations: 8", "raise 'max_iterations'"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {%s}}\nintegrator: {type: elastogen, %s}",
                              cases[k][0], cases[k][1]),
                     SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][2]);
    }
}
