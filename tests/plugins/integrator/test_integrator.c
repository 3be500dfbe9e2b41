// Every integrator under the suite of `supple check`, and what the built-in ones add to it.
#include <string.h>

#include "support/checks.h"

static bool allows(const sup_plugin *plugin, const char *key, const char *word) {
    for (const sup_param *param = plugin->params; param && param->name; param++)
        if (sup_string_equal(param->name, key))
            return strstr(param->range, word) != NULL;
    return false;
}

Test(integrator, every_integrator_conforms_and_a_tight_tolerance_reaches_the_same_minimum) {
    test_skip_if_sanitized();
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("integrator", &place));) {
        bool iterates = allows(plugin, "tolerance", "");
        sup_findings found = test_conforms(plugin, iterates ? KEYS("tolerance=1e-9") : NULL);
        if (iterates && !((const sup_integrator_vtable *)plugin->vtable)->elasticity)
            EXPECT_NEAR(test_finding(found, "cantilever").figure, 0, 5e-8);
    }
}

Test(integrator, a_static_body_that_can_slide_away_fails_with_that_cause) {
    test_skip_if_sanitized();
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("integrator", &place));)
        for (size_t k = 0; k < TEST_LAYOUTS && allows(plugin, "scheme", "static"); k++) {
            cr_assert_eq(test_run("out",
                                  "bodies: {a: {geometry: " BAR ", %s, pins: {wall: {region: " LEFT
                                  ", axes: x}}}}\nintegrator: {type: %s, scheme: static}",
                                  test_layouts[k], plugin->name),
                         SUP_FAILED);
            test_contains(test_context()->message, "a part has no support");
        }
}

Test(integrator, damping_slows_the_creep_of_a_loaded_bar_to_its_time_constant) {
    // A light Kelvin-Voigt solid nears its final strain as 1 - exp(-t / damping).
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR
                    ", basis: {type: fem, cell: 2}, material: {young: 1e6, poisson: 0, density: "
                    "1e-3}, pins: {wall: {region: " LEFT "}}, loads: {pull: {region: " RIGHT
                    ", force: [25, 0, 0]}}}}\nintegrator: {damping: 0.5, tolerance: "
                    "1e-8}\ngravity: [0, 0, 0]\ntime: {step: 0.005}");
    test_steps(system, 100);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).x, 2e-4 * (1 - exp(-1)), 1e-6);
}
