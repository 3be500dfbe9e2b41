// The incremental potential with every term at work, against finite differences.
#include <stdlib.h>

#include "math/dense.h"
#include "sim/kernels.h"
#include "support/scene.h"

// Two materials, an exact pin on two axes, a moving spring, a load, damping, and a rough floor.
static sup_system *busy_system(size_t layout, const char *scheme) {
    return test_system(
        "bodies: {a: {geometry: " BAR ", %s, velocity: [0, 0, 0.1], material: {young: 1e6},"
        "regions: {end: {region: {type: halfspace, point: [1.5, 0, 0], normal: [-1, 0, 0]}, "
        "material: {type: corotated, young: 3e6}}},"
        "pins: {wall: {region: " LEFT ", axes: [x, z]}, tug: {region: " RIGHT
        ", axes: [x, y], stiffness: 1e5, spin: {axis: [0, 0, 1], degrees_per_second: 90}}},"
        "loads: {push: {force: [0, 0, 500]}}}}\n" FLOOR
        "\ncontact: {stiffness: 1e6, slip_speed: 0.1}\nintegrator: {scheme: %s, damping: "
        "0.02}\ntime: {step: 0.02}",
        test_layouts[layout], scheme);
}

static double *vector_of(const sup_system *system) {
    return SUP_NEW(test_arena(), double, sup_system_size(system));
}

static void expect_exact_derivatives(sup_system *system) {
    size_t n = sup_system_size(system);
    double *x = vector_of(system), *along = vector_of(system), *gradient = vector_of(system),
           *ahead = vector_of(system), *behind = vector_of(system);
    sup_random random = sup_random_create(11, 0);
    test_steps(system, 3);
    sup_system_begin(system, 0.02, x);
    for (size_t k = 0; k < n; k++)
        along[k] = system->is_free[k] ? 1e-8 * sup_random_normal(&random) : 0;
    sup_system_evaluate(system, x, gradient);
    cr_assert(system->problem.touching && sup_system_factor(system, x, SUP_HESSIAN_EXACT));
    sup_axpy(n, 1, along, x);
    double rise = sup_system_evaluate(system, x, ahead);
    sup_axpy(n, -2, along, x);
    rise -= sup_system_evaluate(system, x, behind);
    EXPECT_NEAR(rise / 2, sup_dot(n, gradient, along),
                1e-4 * sqrt(sup_dot(n, gradient, gradient) * sup_dot(n, along, along)));
    // The Hessian's inverse takes the change of the gradient back to the step that made it.
    sup_axpy(n, -1, behind, ahead);
    sup_system_solve(system, ahead);
    for (size_t k = 0; k < n; k++)
        EXPECT_NEAR(ahead[k] / 2, along[k], 1e-12);
}

Test(potential, gradient_and_hessian_match_finite_differences) {
    for (size_t layout = 0; layout < TEST_LAYOUTS; layout++) {
        expect_exact_derivatives(busy_system(layout, "bdf2"));
        expect_exact_derivatives(busy_system(layout, "newmark"));
    }
}

Test(potential, a_step_allocates_nothing) {
    for (size_t layout = 0; layout < TEST_LAYOUTS; layout++) {
        sup_system *system = busy_system(layout, "backward_euler");
        size_t before = sup_arena_allocations(test_arena());
        test_steps(system, 5);
        cr_assert_eq(sup_arena_allocations(test_arena()), before);
    }
}

Test(potential, every_instruction_set_gives_the_same_motion) {
    static const char *const limits[] = {"portable", "avx2", ""};
    for (size_t layout = 0; layout < 2; layout++) {
        sup_vec3 tips[3];
        for (size_t k = 0; k < 3; k++) {
            setenv("SUPPLE_SIMD", limits[k], 1);
            cr_assert_leq(sup_kernels_choose()->lanes, 2U << k);
            sup_system *system = busy_system(layout, "backward_euler");
            test_steps(system, 3);
            tips[k] = test_displacement(system, 0, sup_vec(2, 0.5, 0));
            EXPECT_NEAR(sup_vec_distance(tips[k], tips[0]), 0, 1e-7);
        }
        cr_assert_gt(sup_vec_norm(tips[0]), 1e-3);
    }
}
