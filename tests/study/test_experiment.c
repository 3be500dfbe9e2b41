// What an experiment expands to, and what is refused before any run.
#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "study/falling.h"
#include "study/plan.h"
#include "study/run.h"

#define BASIS "bodies.cube.basis"

static sup_plan plan_of(const char *keys, const char *const *overrides) {
    sup_node *root = sup_config_load(test_context(), test_arena(), falling_experiment(keys));
    test_require(root);
    const sup_experiment *experiment = sup_experiment_read(test_context(), root, overrides);
    test_require(experiment);
    sup_plan plan;
    test_require(sup_plan_create(test_context(), experiment, &plan));
    return plan;
}

static const char *value_at(const sup_case *trial, const char *path) {
    const sup_node *node = trial->scene;
    for (char *rest = sup_format(test_arena(), "%s", path); rest;)
        node = sup_node_get(node, strsep(&rest, "."));
    cr_assert_not_null(node, "%s", path);
    return sup_yaml_line(test_arena(), node);
}

Test(experiment, variants_sweeps_and_repeats_are_crossed) {
    sup_plan plan = plan_of("variants: {plain: , heavy cube: {bodies.cube.material.density: 5}}\n"
                            "sweep: {time.steps: [1, 2], gravity.1: [-1]}\n"
                            "repeats: 2",
                            OVERRIDES("seed=7"));
    cr_assert_eq(plan.count, 8);
    for (size_t i = 0; i < plan.count; i++) {
        cr_assert_str_eq(value_at(plan.trials[i], "bodies.cube.material.density"),
                         i < 4 ? "1000" : "5");
        cr_assert_str_eq(value_at(plan.trials[i], "time.steps"), i / 2 % 2 ? "2" : "1");
        cr_assert_str_eq(value_at(plan.trials[i], "seed"), i % 2 ? "8" : "7");
        cr_assert_str_eq(value_at(plan.trials[i], "gravity"), "[0, -1, 0]");
    }
    cr_assert_str_eq(plan.trials[7]->name, "heavy_cube-steps_2-gravity.1_-1-seed_8");
}

Test(experiment, a_change_within_a_node_survives_its_replacement_from_either_side) {
    const char *const forms[] = {"variants: {a: {time: {step: 0.5}}}\nsweep: {time.steps: [2]}",
                                 "variants: {a: {time.steps: 2}}\nsweep: {time: [{step: 0.5}]}"};
    for (size_t i = 0; i < SUP_COUNT(forms); i++)
        cr_assert_str_eq(value_at(plan_of(forms[i], NULL).trials[0], "time"),
                         "{step: 0.5, steps: 2}");
}

Test(experiment, cells_share_a_reference_unless_their_problems_differ) {
    sup_plan plan = plan_of("sweep:\n"
                            "  bodies.cube.material.young: [1e5, 2e5]\n"
                            "  bodies.cube.quadrature.points: [64, 125]\n"
                            "repeats: 2\n"
                            "reference: {" BASIS ": {type: fem, cell: 1}}",
                            NULL);
    cr_assert_eq(plan.reference_count, 2);
    for (size_t i = plan.reference_count; i < plan.count; i++) {
        const sup_case *trial = plan.trials[i];
        cr_assert_str_eq(value_at(trial->reference, "bodies.cube.material.young"),
                         value_at(trial, "bodies.cube.material.young"));
        cr_assert_str_eq(value_at(trial->reference, BASIS ".type"), "fem");
    }
}

Test(experiment, a_reference_that_keeps_the_basis_keeps_the_seed_too) {
    sup_plan plan = plan_of("repeats: 2\nreference: {time: {step: 0.05, steps: 8}}", NULL);
    cr_assert_str_eq(value_at(sup_plan_trial(&plan, 0, 1)->reference, "seed"), "1");
}

Test(experiment, set_reaches_the_experiment_by_its_keys_and_otherwise_the_scene) {
    sup_plan plan = plan_of("sweep: {time.steps: [1, 2, 3]}",
                            OVERRIDES("sweep.time.steps=2", "sweep.gravity.0=[1, 2]",
                                      "time.step=0.5", "variants.new.output.every=2",
                                      "scene.seed=3", "reference.bodies.cube.material.density=4"));
    cr_assert_eq(plan.count - plan.reference_count, 2);
    const sup_case *last = plan.trials[plan.count - 1];
    cr_assert_str_eq(value_at(last, "time"), "{step: 0.5, steps: 2}");
    cr_assert_str_eq(value_at(last, "gravity"), "[2, -10, 0]");
    cr_assert_str_eq(value_at(last, "output.every"), "2");
    cr_assert_str_eq(value_at(last, "seed"), "3");
    cr_assert_str_eq(value_at(last->reference, "bodies.cube.material.density"), "4");
}

static const char *validated(const char *path) {
    const char *text = sup_validate(test_context(), test_arena(), path, NULL);
    test_require(text);
    return text;
}

Test(experiment, a_scene_may_be_inline_and_either_may_extend_a_file) {
    const char *expected = validated(falling_experiment("sweep: {seed: [1, 2]}"));
    test_file("short.yaml", "extends: falling.yaml\ntime: {steps: 1}");
    test_file("base.yaml", "scene: short.yaml\nsweep: {seed: [1, 2]}");
    const char *const forms[] = {
        "scene: {extends: short.yaml, time: {steps: 4}}\nsweep: {seed: [1, 2]}",
        "extends: base.yaml\nscene: {time: {steps: 4}}"};
    for (size_t i = 0; i < SUP_COUNT(forms); i++)
        cr_assert_str_eq(validated(test_file("other.yaml", forms[i])), expected);
}

Test(experiment, what_validate_prints_has_the_defaults_and_is_the_same_experiment) {
    const char *once =
        validated(falling_experiment("sweep: {" BASIS ": [affine, {type: fem, cell: 1}]}"));
    test_contains(once, "rows: [" BASIS "]");
    test_contains(once, "scheme: backward_euler");
    cr_assert_str_eq(validated(test_file("again.yaml", once)), once);
}

static void expect_refusal(const char *keys, const char *override, const char *message) {
    cr_assert_eq(falling_run(keys, OVERRIDES(override)), SUP_BAD_INPUT, "%s", keys);
    test_contains(sup_context_error(test_context()), message);
    cr_assert_not(sup_file_exists(test_path("out")), "%s", keys);
}

Test(experiment, a_mistake_is_refused_at_its_position_before_anything_is_written) {
    const char *const cases[][2] = {
        {"swep: {}", "2:1: unknown key 'swep' in an experiment; did you mean 'sweep'?"},
        {"sweep: {time.stpes: [1]}", "2:9: unknown key 'stpes'"},
        {"sweep: {bodies.cub.basis: [fem]}",
         "2:9: there is no body 'cub' with a geometry; did you"},
        {"sweep: {time: {steps: [1]}}", "2:15: 'time' is a map; give a list of values"},
        {"sweep: {time.steps: []}", "2:21: 'time.steps' has no values"},
        {"sweep: {time.steps: [10, 1e1]}", "2:26: 'time.steps' has the value 1e1 twice"},
        {"sweep: {bodies.cube.material.poisson: [0.3, 0.5]}", "2:45: 'poisson' is '0.5'"},
        {"variants: {a: {seed: 1}}\nsweep: {seed: [1]}", "2:16: 'seed' is also swept"},
        {"variants: [a]", "2:11: 'variants' is a list of 1"},
        {"table: {rows: seed}", "2:15: the experiment does not vary 'seed'"},
        {"sweep: {seed: [1]}\ntable: {rows: seed, columns: seed}",
         "3:30: 'seed' is in the table twice"},
        {"table: {metrics: [step_sm]}", "2:19: unknown metric 'step_sm'; did you mean 'step_ms'?"},
        {"table: {metrics: [bodies.cub.mass]}",
         "2:19: there is no body 'cub'; did you mean 'cube'?"},
        {"table: {metrics: [obstacles.floor.force]}", "2:19: there is no obstacle 'floor'"},
        {"table: {metrics: [dofs, dofs]}", "2:25: the metric 'dofs' is given twice"},
        {"table: {metrics: [dofs, error]}", "2:25: 'error' compares with a reference"},
        {"reference: {}", "2:12: the reference changes nothing"},
        {"reference: {time.steps: 2}", "2:12: the reference ends at 0.2 s"},
        {"reference: {time.step: 0.17}",
         "2:12: the runs and the reference have no frame in common"},
        {"reference: {bodies.cube.probes: [[1, 1, 1]]}",
         "2:12: the reference would record other points"},
        {"reference: {dimensions: 2, bodies.cube.probes: null}\nvariants: {a: {bodies.cube.probes: "
         "null}}",
         "2:12: the reference would record other points"},
        {"published: [{dofs: 1}]", "2:13: a published figure has no 'source'"},
        {"published: [{source: a}]", "2:13: this entry has no figure"},
        {"published: [{steps: 1, source: a}]", "2:14: unknown key 'steps'"},
        {"sweep: {seed: [1]}\npublished: [{where: {seed: 2}, dofs: 1, source: a}]",
         "3:28: no run has 2 as its 'seed'"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++)
        expect_refusal(cases[i][0], NULL, sup_format(test_arena(), "study.yaml:%s", cases[i][1]));
}

Test(experiment, bad_input_in_the_last_run_stops_the_first) {
    expect_refusal("variants:\n  good: {}\n  bad:\n    bodies.cube.pins.far.region:\n"
                   "      {type: sphere, center: [9, 9, 9], radius: 1}",
                   NULL, "(in the run 'bad')");
}

Test(experiment, a_set_that_no_run_would_see_is_refused) {
    expect_refusal("sweep: {time.steps: [1, 2]}", "time.steps=3", "--set 'sweep.time.steps=[...]'");
    expect_refusal("variants: {a: {time: {steps: 1}}}", "time.step=3",
                   "every variant replaces this");
}
