// The back end's dense algebra, its plugins' kernels, and what it says when it cannot work.
#include <stdlib.h>
#include <string.h>

#include "cli/program.h"
#include "core/random.h"
#include "device/plugins.h"
#include "device/rig.h"

static void *mirror(const void *items, size_t bytes) {
    return sup_device_mirror(test_device(), test_arena(), items, bytes, 1);
}

static void expect_same(const double *there, const double *here, size_t count, double scale) {
    double *back = SUP_NEW(test_arena(), double, count);
    sup_device_get(test_device(), back, there, count * sizeof *back);
    test_require(sup_device_check(test_context()));
    for (size_t k = 0; k < count; k++)
        EXPECT_NEAR(back[k], here[k], 1e-11 * (scale + fabs(here[k])));
}

static void fill(sup_random *random, void *numbers, size_t bytes, double middle, double spread) {
    for (size_t k = 0; k < bytes / sizeof(double); k++)
        ((double *)numbers)[k] = middle + spread * (2 * sup_random_uniform(random) - 1);
}

Test(device, products_and_factors_are_those_of_the_cpu) {
    enum { SIDE = 9, ALL = SIDE * SIDE };
    const sup_backend *backend = test_device()->backend;
    sup_random random = sup_random_create(1, 0);
    double A[ALL], B[ALL], C[ALL];
    for (sup_transpose form = SUP_AB; form <= SUP_AT_BT; form++) {
        double *matrices[] = {A, B, C};
        for (int k = 0; k < 3; k++)
            fill(&random, matrices[k], sizeof A, 0, 1);
        double *product = mirror(C, sizeof C);
        backend->gemm(form, 3, 5, 7, mirror(A, sizeof A), 9, mirror(B, sizeof B), 8, 2, product, 6);
        sup_gemm(form, 3, 5, 7, A, 9, B, 8, 2, C, 6);
        expect_same(product, C, ALL, 1);
    }
    cr_assert_not(backend->cholesky(SIDE, mirror(A, sizeof A)));
    sup_syrk(SIDE, SIDE, A, SIDE, 0, C, SIDE);
    double *factor = mirror(C, sizeof C), *x = mirror(B, sizeof B);
    cr_assert(backend->cholesky(SIDE, factor) && sup_cholesky(SIDE, C));
    backend->cholesky_solve(SIDE, factor, x);
    sup_cholesky_solve(SIDE, C, B);
    expect_same(x, B, SIDE, 1e3);
}

static void launch(const sup_instance *instance, const char *function, const void *job) {
    sup_launcher *launcher = sup_device_function(test_context(), instance->plugin, function);
    cr_assert_not_null(launcher, "%s has no %s", instance->plugin->name, function);
    launcher(SUP_BLOCK, job, instance->self);
}

static void compare_material(const sup_instance *material, sup_random *random) {
    const sup_material_vtable *vtable = material->plugin->vtable;
    sup_energy_block energy = {0};
    sup_energy_block *there = mirror(&energy, sizeof energy);
    if (vtable->energy) {
        sup_variable_block variables;
        fill(random, &variables, sizeof variables, 1, 0.2);
        launch(material, "energy",
               &(sup_energy_job){mirror(&variables, sizeof variables), there, true});
        vtable->energy(material->self, (const double(*)[SUP_BLOCK])variables.x, true, &energy);
    } else {
        sup_mat3_block F, out[10] = {0}, *far = mirror(out, sizeof out);
        fill(random, &F, sizeof F, 0, 0.2);
        for (size_t i = 0; i < 3; i++)
            fill(random, F.e[4 * i], sizeof F.e[0], 1, 0.2);
        launch(material, "stress", &(sup_stress_job){mirror(&F, sizeof F), (double *)there, far});
        launch(material, "hessian", &(sup_hessian_job){mirror(&F, sizeof F), far + 1});
        vtable->stress(material->self, &F, energy.value, out);
        vtable->hessian(material->self, &F, out + 1);
        expect_same((double *)far, (double *)out, (sizeof out) / (sizeof(double)), 1e5);
    }
    expect_same((double *)there, (double *)&energy, sizeof energy / sizeof(double), 1e5);
}

static void compare_return_map(const sup_instance *plasticity, sup_random *random) {
    sup_trial_block trial = {.step = 1e-3, sup_lame_from(1e5, 0.3)};
    sup_flow_block flow = {0}, *there = mirror(&flow, sizeof flow);
    fill(random, &trial.strain, sizeof trial.strain, 0, 0.1);
    launch(plasticity, "project", &(sup_project_job){mirror(&trial, sizeof trial), there});
    ((const sup_plasticity_vtable *)plasticity->plugin->vtable)
        ->project(plasticity->self, &trial, &flow);
    expect_same((double *)there, (double *)&flow, sizeof flow / sizeof(double), 1);
}

Test(device, every_material_but_a_formula_and_every_return_map_is_that_of_the_cpu) {
    const sup_registry *registry = test_context()->registry;
    sup_random random = sup_random_create(2, 0);
    size_t compared = 0;
    test_device();
    for (size_t k = 0; k < registry->count; k++) {
        const sup_plugin *plugin = registry->plugins[k];
        bool is_material = sup_string_equal(plugin->kind, "material");
        if (sup_string_equal(plugin->name, "expression") ||
            !(is_material || sup_string_equal(plugin->kind, "plasticity")))
            continue;
        const char *yaml =
            sup_format(test_arena(), is_material ? "{type: %s, young: 1e5}" : "%s", plugin->name);
        sup_instance instance;
        test_require(sup_instance_create(
            &instance, (sup_setup){test_context(), test_arena(), test_config(plugin->kind, yaml),
                                   .scales = &(sup_scales){1, 1e5, 1000}}));
        (is_material ? compare_material : compare_return_map)(&instance, &random);
        compared++;
    }
    cr_assert_geq(compared, 18);
}

Test(device, after_a_fault_results_are_not_numbers_and_the_cause_is_kept) {
    setenv("SUPPLE_EMULATED_MEMORY", "1000", 1);
    test_use_emulation();
    double one = 1, *there = mirror(&one, sizeof one);
    cr_assert_null(SUP_DEVICE_NEW(test_device(), test_arena(), double, 1000));
    sup_device_get(test_device(), &one, there, sizeof one);
    cr_assert(isnan(one));
    cr_assert_not(sup_device_check(test_context()));
    test_contains(test_context()->message, "out of memory");
}

Test(device, the_emulation_notices_a_pointer_to_the_host) {
    test_use_emulation();
    sup_instance material = test_instance("material", "{type: linear, young: 1}", NULL);
    sup_mat3_block F = {0}, *there = mirror(&F, sizeof F);
    launch(&material, "stress", &(sup_stress_job){&F, mirror(&F, sizeof F), there});
    cr_assert_not(sup_device_check(test_context()));
}

Test(device, without_a_back_end_or_a_gpu_the_message_says_which) {
    const char *scene = test_file("a.yaml", "bodies: {a: {geometry: box}}\ntime: {steps: 0}");
    test_contains(SUPPLE(2, "run", scene, "--device", "gpu").err, "use cpu or cuda");
    setenv("SUPPLE_CUDA", "absent.so", 1);
    test_contains(SUPPLE(2, "run", scene, "--device", "cuda").err, "built without CUDA");
    setenv("SUPPLE_CUDA", BUILD_FOLDER "/tests/registry/libsample.so", 1);
    test_contains(SUPPLE(2, "run", scene, "--device", "cuda").err, "another build");
    unsetenv("SUPPLE_CUDA");
    setenv("CUDA_VISIBLE_DEVICES", "", 1);
    if (sup_file_exists(BUILD_FOLDER "/libsupple-cuda.so"))
        test_contains(SUPPLE(2, "run", scene, "--device", "cuda").err, "no CUDA device");
}
