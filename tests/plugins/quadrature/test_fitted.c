// The fitted quadrature, against exact integrals and the Gauss rule that it is chosen from.
#include <omp.h>
#include <stdlib.h>

#include "core/context.h"
#include "supple/quadrature.h"
#include "support/scene.h"

// A soft cantilever with a heavy, stiff tip.
#define CANTILEVER                                                                                 \
    "bodies: {a: {geometry: " BAR ", basis: %s, quadrature: %s, material: {young: 2e6}, regions: " \
    "{tip: {region: {type: box, min: [1.75, -1, -1], max: [3, 2, 2]}, material: {young: 1e8, "     \
    "density: 3000}}}, pins: {wall: {region: " LEFT "}}}}\ntime: {step: 0.1}\ndimensions: %d"

// The derivatives are 1, x, x^2 and x^3, whose products span seven functions.
Test(fitted, seven_points_integrate_the_products_of_cubics_as_the_whole_rule_does) {
    sup_instance instance =
        test_instance("quadrature", "{type: fitted, points: 40, candidates: 1000}", test_body(BAR));
    const sup_quadrature_vtable *vtable = instance.plugin->vtable;
    sup_rule rule = vtable->rule(instance.self, &instance.setup);
    double *gradient = SUP_NEW(test_arena(), double, 12 * rule.count),
           *weights = SUP_NEW(test_arena(), double, rule.count);
    for (size_t p = 0; p < rule.count; p++)
        for (size_t a = 0; a < 4; a++)
            gradient[12 * p + a] = pow(rule.points[p].x, (double)a);
    vtable->fit(instance.self, test_arena(), &(sup_samples){rule, 4, gradient}, weights);
    for (int power = 0; power <= 6; power++) {
        double fitted = 0, whole = 0;
        size_t count = 0;
        for (size_t p = 0; p < rule.count; p++) {
            cr_assert_geq(weights[p], 0);
            count += weights[p] > 0;
            fitted += weights[p] * pow(rule.points[p].x, power);
            whole += rule.weights[p] * pow(rule.points[p].x, power);
        }
        cr_assert_leq(count, 7);
        EXPECT_NEAR(fitted, whole, 1e-7 * whole);
    }
}

Test(fitted, a_body_of_two_materials_keeps_its_motion_and_its_mass_in_either_layout) {
    const char *const bases[] = {"{type: modal, functions: 16, nodes: 50}",
                                 "{type: rkpm, modes: 3, nodes: 50}"};
    for (int k = 0; k < 4; k++) {
        sup_system *whole = test_system(CANTILEVER, bases[k % 2], "{points: 1200}", 2 + k / 2),
                   *fitted = test_system(CANTILEVER, bases[k % 2],
                                         "{type: fitted, candidates: 1200}", 2 + k / 2);
        test_steps(whole, 3);
        test_steps(fitted, 3);
        sup_vec3 tip = sup_vec(2, 0.5, 0.5), expected = test_displacement(whole, 0, tip);
        EXPECT_NEAR(sup_vec_distance(test_displacement(fitted, 0, tip), expected), 0,
                    2e-3 * sup_vec_norm(expected));
        EXPECT_NEAR(fitted->members->linear.mass.total.e[3], 437.5 + 187.5, 1e-9);
        const sup_table *table = fitted->members->table;
        cr_assert_lt(3 * table->point_count, whole->members->table->point_count);
        double tip_volume = 0;
        for (size_t p = 0; p < table->rule.count; p++)
            tip_volume += table->zone[p / SUP_BLOCK] ? table->rule.weights[p] : 0;
        EXPECT_NEAR(tip_volume, 0.0625, 1e-12);
    }
}

Test(fitted, the_weights_are_cached_and_the_same_on_any_number_of_threads) {
    const char *basis = "{type: rkpm, modes: 3, nodes: 30}",
               *quadrature = "{type: fitted, points: 300, candidates: 900}";
    const sup_table *tables[3];
    for (int k = 0; k < 3; k++) {
        omp_set_num_threads(1 + k);
        setenv("SUPPLE_CACHE", test_path(k < 2 ? "first" : "second"), true);
        tables[k] = test_system(CANTILEVER, basis, quadrature, 3)->members->table;
        cr_assert_eq(tables[k]->rule.count, tables[0]->rule.count);
        cr_assert_arr_eq(tables[k]->rule.weights, tables[0]->rule.weights,
                         tables[0]->rule.count * sizeof(double));
    }
    cr_assert(tables[0]->time.spared == 0 && tables[1]->time.spared > 0);
    cr_assert(tables[2]->time.spared == 0 && sup_file_exists(test_path("first/rules")));
}

Test(fitted, a_nodal_basis_and_too_few_candidates_are_refused) {
    cr_assert_eq(test_run("out", CANTILEVER, "fem", "fitted", 3), SUP_BAD_INPUT);
    test_contains(test_context()->message, "those of 'fem' are nodal");
    cr_assert_eq(test_run("out", CANTILEVER, "affine", "{type: fitted, candidates: 9}", 3),
                 SUP_BAD_INPUT);
    test_contains(test_context()->message, "200 points cannot be chosen from 9 candidates");
}
