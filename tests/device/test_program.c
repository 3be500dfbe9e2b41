// The program's commands with --device cuda.
#include "cli/program.h"
#include "device/rig.h"

static void expect_passes(const char *kind, const char *name) {
    test_use_device();
    const char *out = SUPPLE(0, "check", kind, name, "--device", "cuda").out;
    test_contains(out, "kernels on the device");
    test_contains(out, " 0 failed");
}

Test(device_program, materials_and_return_maps_pass_their_suites_on_the_device) {
    test_skip_if_sanitized();
    expect_passes("material", "fixed_corotated");
    expect_passes("plasticity", "von_mises");
}

Test(device_program, an_integrator_and_a_basis_pass_their_suites_on_the_device) {
    test_skip_if_sanitized();
    expect_passes("integrator", "explicit");
    expect_passes("basis", "affine");
}

Test(device_program, the_check_of_a_plugin_without_device_code_is_refused) {
    test_use_device();
    test_contains(SUPPLE(2, "check", "material", "expression", "--device", "cuda").err,
                  "has no device code");
    test_contains(SUPPLE(2, "check", "geometry", "box", "--device", "cuda").err,
                  "has no device code");
}

Test(device_program, each_job_of_an_experiment_opens_the_device_for_itself) {
    test_skip_if_sanitized();
    test_use_device();
    test_file("scene.yaml", "{bodies: {a: {geometry: box, basis: affine, quadrature: {points: "
                            "32}}}, time: {steps: 2}, output: {formats: []}}");
    test_file("study.yaml", "{scene: scene.yaml, sweep: {bodies.a.material.young: [1e5, 2e5]}, "
                            "table: {metrics: [step_ms]}}");
    SUPPLE(0, "run", "study.yaml", "--device", "cuda", "--jobs", "2", "--out", "out");
    test_contains(run_shell(0, "grep -l '\"device\": \"' out/runs/*/metrics.json | wc -l").out,
                  "2");
}
