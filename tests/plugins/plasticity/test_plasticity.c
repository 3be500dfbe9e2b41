// Every return map under the suite of `supple check`.
#include "supple/plasticity.h"
#include "support/checks.h"

static const sup_plugin *named(const char *name) {
    return sup_registry_find(test_context(), "plasticity", name);
}

Test(return_map, every_map_conforms) { test_all_conform("plasticity"); }

Test(return_map, the_maps_conform_at_the_ends_of_their_ranges_and_under_other_materials) {
    test_skip_if_sanitized();
    test_conforms(named("von_mises"), KEYS("hardening=-0.5", "material=stable_neo_hookean"));
    test_conforms(named("von_mises"),
                  KEYS("hardening=5", "material={type: ogden, poisson: 0.499}"));
    test_conforms(named("drucker_prager"), KEYS("cohesion=0.0025", "material=fixed_corotated"));
    test_conforms(named("drucker_prager"), KEYS("cohesion=0.05", "friction_angle=5"));
    test_conforms(named("nacc"), KEYS("hardening=10", "tension=2", "compaction=0"));
    test_conforms(named("snow"), KEYS("hardening=100", "critical_stretch=0"));
    test_conforms(named("herschel_bulkley"), KEYS("exponent=0.1"));
    test_conforms(named("herschel_bulkley"), KEYS("exponent=0.5", "yield_stress=0", "viscosity=1"));
    test_conforms(named("herschel_bulkley"), KEYS("exponent=10"));
}

// With no history before it, the smallest flow keeps all its digits.
Test(return_map, herschel_bulkley_solves_its_flow_curve_at_every_exponent) {
    const double exponents[] = {0.1, 0.3, 1, 3, 10};
    for (size_t k = 0; k < SUP_COUNT(exponents); k++) {
        sup_instance map;
        sup_node *config = test_config(
            "plasticity",
            sup_format(
                test_arena(),
                "{type: herschel_bulkley, yield_stress: 0.01, viscosity: 0.05, exponent: %g}",
                exponents[k]));
        test_require(sup_instance_create(&map, (sup_setup){test_context(), test_arena(), config,
                                                           .scales = &(sup_scales){1, 1, 1}}));
        sup_trial_block trial = {.step = 1e-3, .lame = {0.5, 1}};
        sup_flow_block flow;
        for (int p = 0; p < SUP_BLOCK; p++)
            sup_block_set_vector(&trial.strain, p,
                                 sup_vec_scale((0.01 + pow(0.6, p)) / sqrt(2), sup_vec(1, -1, 0)));
        ((const sup_plasticity_vtable *)map.plugin->vtable)->project(map.self, &trial, &flow);
        for (int p = 0; p < SUP_BLOCK; p++)
            EXPECT_NEAR(sup_shear(sup_block_vector(&flow.strain, p)),
                        0.01 + 0.05 * pow(flow.history[p] / 1e-3, exponents[k]), 1e-9);
    }
}

Test(return_map, the_plotted_steel_bar_yields_at_its_uniaxial_stress_both_ways) {
    const sup_plot *plot =
        test_conforms(named("von_mises"), KEYS("yield_stress=2e8", "material.young=2e11")).plots;
    for (const sup_curve *c = plot->curves; c < plot->curves + plot->curve_count; c++) {
        cr_assert_eq(c->count, 241);
        for (size_t leg = 1; leg <= 3; leg++) // nominal stress times stretch is Kirchhoff's
            EXPECT_NEAR(c->y[80 * leg] * (1 + c->x[80 * leg]),
                        (leg == 2 ? -1e-3 : 1e-3) * sqrt(1.5), 1e-9);
    }
}
