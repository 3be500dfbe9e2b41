// The reduced step on a device, beside the CPU's.
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "device/rig.h"
#include "live/host.h"
#include "sim/offload.h"
#include "sim/reduced.h"

#define SKINNED "basis: {type: rkpm, modes: 2, nodes: 30}, quadrature: {points: 128}"
#define DENSE "basis: {type: qgmls, kernels: 2}, quadrature: {type: grid, points: 128}"
#define AFFINE "basis: affine, quadrature: {points: 32}"
#define BRICK "geometry: {type: box, min: [0, 0, 0], max: [0.4, 0.2, 0.2]}"
#define ZONES                                                                                      \
    "material: {type: neo_hookean, young: 1e5}, regions: {end: {region: {type: box, min: [0.25, "  \
    "-1, -1], max: [1, 1, 1]}, material: {young: 3e5}}}"

// The first on the CPU, and the second on the device.
static void create_both(const char *scene, sup_system **systems) {
    test_use_cpu();
    systems[0] = test_system("%s", scene);
    test_use_device();
    systems[1] = test_system("%s", scene);
    cr_assert(sup_elastic_is_offloaded(systems[1]->members->elastic));
}

static void expect_close(const void *got, const void *wanted, size_t count, double tolerance,
                         const char *what) {
    const double *a = got, *b = wanted;
    double miss = 0, size = 0;
    for (size_t k = 0; k < count; k++) {
        miss += (a[k] - b[k]) * (a[k] - b[k]);
        size += b[k] * b[k];
    }
    cr_expect(size > 0 && sqrt(miss / size) < tolerance, "off by %g: %s", sqrt(miss / size), what);
}

static sup_vec3 *random_coefficients(sup_random *random, size_t count, double size) {
    sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, count);
    for (size_t a = 0; a < count; a++)
        q[a] = sup_mat_column(test_random_matrix(random, size), 0);
    return q;
}

static void compare_terms(const char *scene) {
    sup_system *systems[2];
    create_both(scene, systems);
    sup_random random = sup_random_create(4, 0);
    size_t n = systems[0]->size, entries = sup_pattern_entries(&systems[0]->tables[0]->pattern);
    sup_vec3 *before = random_coefficients(&random, n, 3e-4),
             *q = random_coefficients(&random, n, 3e-4),
             *far = random_coefficients(&random, n, 0.3), *forces[2];
    sup_mat3 *matrices[2][3];
    double figures[2][4];
    for (int side = 0; side < 2; side++) {
        sup_elastic *elastic = systems[side]->members->elastic;
        sup_span span = {0.01, 0.7};
        sup_elastic_commit(elastic, before);
        forces[side] = SUP_NEW(test_arena(), sup_vec3, n);
        sup_energies energies = sup_elastic_evaluate(elastic, q, span, forces[side]);
        memcpy(figures[side],
               (double[]){energies.stored, energies.viscous, sup_elastic_swelling(elastic, q),
                          sup_elastic_safe_step(elastic, q, far)},
               sizeof figures[side]);
        for (int way = 0; way < 3; way++)
            sup_elastic_stiffness(elastic, q, span, way > 0, way == 2,
                                  matrices[side][way] = SUP_NEW(test_arena(), sup_mat3, entries));
    }
    test_require(sup_device_check(test_context()));
    cr_assert_lt(figures[0][3], 1);
    for (int k = 0; k < 4; k++)
        expect_close(&figures[1][k], &figures[0][k], 1, 1e-9, scene);
    expect_close(forces[1], forces[0], 3 * n, 1e-10, scene);
    for (int way = 0; way < 3; way++)
        expect_close(matrices[1][way], matrices[0][way], 9 * entries, way == 2 ? 1e-5 : 1e-8,
                     scene);
}

Test(device_reduced, energies_forces_stiffness_and_safe_steps_are_those_of_the_cpu) {
#define DAMPED(keys, more)                                                                         \
    "{bodies: {a: {" BRICK ", " keys ", " ZONES "}}, integrator: {damping: 0.01}, " more "}"
    compare_terms(DAMPED(SKINNED, ""));
    test_skip_if_sanitized();
    compare_terms(DAMPED(DENSE, ""));
    compare_terms(DAMPED(AFFINE, "dimensions: 2"));
}

static void compare_motion(const char *scene, int steps) {
    sup_system *systems[2];
    create_both(scene, systems);
    for (int side = 0; side < 2; side++)
        test_steps(systems[side], steps);
    expect_close(systems[1]->state.q, systems[0]->state.q, 3 * systems[0]->size, 1e-5, scene);
}

Test(device_reduced, a_pinned_and_sprung_bar_moves_as_on_the_cpu_in_every_scheme) {
    test_skip_if_sanitized();
    static const char *const integrators[] = {
        "type: newton, tolerance: 1e-9, scheme: backward_euler",
        "type: newton, tolerance: 1e-9, scheme: static",
        "type: quasi_newton, tolerance: 1e-9, scheme: bdf2, damping: 0.01",
        "type: quasi_newton, tolerance: 1e-9, scheme: newmark", "type: explicit, damping: 1e-4"};
    for (size_t k = 0; k < SUP_COUNT(integrators); k++)
        compare_motion(
            sup_format(test_arena(),
                       "{bodies: {a: {" BRICK ", " SKINNED
                       ", material: {type: %s, young: 1e5}, pins: {"
                       "wall: {region: {type: box, min: [-1, -1, -1], max: [0.05, 1, 1]}}, "
                       "tip: {region: {type: box, min: [0.35, -1, -1], max: [1, 1, 1]}, stiffness: "
                       "500}}}}, "
                       "time: {step: 0.005}, integrator: {%s}}",
                       k % 2 ? "fixed_corotated" : "mooney_rivlin", integrators[k]),
            3);
}

// Enough that threads would take whole bodies. The last yields, and so stays on the CPU.
Test(device_reduced, a_stack_of_bodies_on_a_floor_moves_as_on_the_cpu_and_says_what_stays_there) {
    test_skip_if_sanitized();
    sup_text bodies = sup_text_create(test_arena());
    for (int b = 0; b < SUP_CROWD; b++)
        sup_text_print(&bodies,
                       "b%d: {geometry: {type: box, min: [0, 0, 0], max: [0.2, 0.1, 0.2], "
                       "translate: [%g, %g, 0]}, " AFFINE
                       ", contact_points: 60, material: {young: 1e6}%s}, ",
                       b, 0.5 * (b >> 1) + 0.03 * (b % 2), 0.1 * (b % 2),
                       b + 1 == SUP_CROWD
                           ? ", plasticity: {type: von_mises, yield_stress: 300, tolerance: 1e-7}"
                           : "");
    omp_set_num_threads(2);
    compare_motion(sup_format(test_arena(),
                              "{bodies: {%s}, " FLOOR
                              ", contact: penalty, integrator: {type: newton, tolerance: 1e-9}}",
                              bodies.data),
                   2);
    test_contains(test_notes(), "b5: there is no device code for plasticity");
    test_contains(test_notes(), "the factor that they share");
}

Test(device_reduced, a_host_pulls_changes_and_resets_a_body_as_on_the_cpu) {
    test_skip_if_sanitized();
    sup_vec3 tips[2][2];
    for (int side = 0; side < 2; side++) {
        (side ? test_use_device : test_use_cpu)();
        sup_simulation *simulation =
            host_load(&(method){SKINNED, "type: newton, tolerance: 1e-9", ""}, HOST_WALL, "");
        host_apply(simulation, 0,
                   (sup_force){.point = {0.4, 0.1, 0.1},
                               .radius = 0.12,
                               .stiffness = 1e4,
                               .offset = {0, 0, 0.02}});
        host_steps(simulation, 2);
        host_set(simulation, "bodies.bar.material.young=4e4");
        host_set(simulation, "integrator.damping=0.05");
        host_steps(simulation, 2);
        tips[side][0] = host_tip(simulation);
        test_require(sup_simulation_reset(simulation) == SUP_OK);
        host_steps(simulation, 1);
        tips[side][1] = host_tip(simulation);
    }
    cr_assert_gt(test_device()->launches, 0);
    expect_close(tips[1], tips[0], 6, 1e-6, "the tips");
}

Test(device_reduced, only_the_unknowns_cross_however_many_points_there_are) {
    sup_device *device = test_device();
    for (int points = 32; points <= 512; points *= 16) {
        sup_system *system =
            test_system("{bodies: {a: {" BRICK
                        ", basis: affine, quadrature: {points: %d}}}, integrator: newton}",
                        points);
        test_steps(system, 1);
        double change[12] = {1e-3}, gradient[12];
        size_t start = device->traffic;
        sup_system_evaluate(system, change, gradient);
        sup_system_solve(system, gradient);
        cr_assert_eq(device->traffic - start, (4 * 12 + 2) * sizeof(double));
        start = device->traffic;
        cr_assert(sup_system_factor(system, change, SUP_HESSIAN_ROUGH));
        cr_assert_leq(device->traffic - start, sizeof(double[2][12][12]));
    }
}

Test(device_reduced, a_scene_without_device_code_says_so_and_a_formula_is_refused) {
    test_use_device();
    test_model("bodies: {a: {" BRICK ", basis: {type: fem, cell: 0.2}}}");
    test_contains(test_notes(), "a: there is no device code for a nodal basis");
    test_contains(test_notes(), "they all run on the CPU");
    cr_assert_eq(test_run("out", "bodies: {a: {" BRICK ", " AFFINE
                                 ", material: {type: expression, energy: 'mu / 2 * (I1 - 3) - mu * "
                                 "log(J) + lambda / 2 * log(J)^2'}}}"),
                 SUP_BAD_INPUT);
    test_contains(test_context()->message, "'expression' has no device code");
}

Test(device_reduced, a_device_that_is_short_of_memory_fails_the_run_with_that_cause) {
    setenv("SUPPLE_EMULATED_MEMORY", "20000", 1);
    test_use_emulation();
    cr_assert_eq(test_run("out", "{bodies: {a: {" BRICK ", " AFFINE
                                 "}}, time: {steps: 1}, output: {formats: []}}"),
                 SUP_FAILED);
    test_contains(test_context()->message, "out of memory");
}
