// Every quadrature under the suite of `supple check`, and how accurate the default is.
#include "supple/quadrature.h"
#include "support/checks.h"

static sup_rule rule_of(const char *name, int points, const sup_body *body, uint64_t seed) {
    sup_instance instance = test_instance(
        "quadrature", sup_format(test_arena(), "{type: %s, points: %d}", name, points), body);
    instance.setup.seed = seed;
    return ((const sup_quadrature_vtable *)instance.plugin->vtable)
        ->rule(instance.self, &instance.setup);
}

static double integral(sup_rule rule, int x, int y, int z) {
    double sum = 0;
    for (size_t p = 0; p < rule.count; p++)
        sum += rule.weights[p] * pow(rule.points[p].x, x) * pow(rule.points[p].y, y) *
               pow(rule.points[p].z, z);
    return sum;
}

Test(quadrature, every_quadrature_conforms) { test_all_conform("quadrature"); }

Test(quadrature, gauss_is_exact_for_cubics_on_a_box) {
    EXPECT_NEAR(integral(rule_of("gauss", 40, test_body(BAR), 0), 3, 2, 3), 4.0 / 24 / 64, 1e-15);
}

Test(quadrature, gauss_handles_cut_cells_with_few_points) {
    EXPECT_NEAR(
        integral(rule_of("gauss", 1000, test_body("{type: sphere, radius: 1}"), 0), 2, 0, 0),
        4 * SUP_PI / 15, 0.008);
}

Test(quadrature, gauss_cells_end_where_a_region_does) {
    const sup_body *body = &test_model("bodies: {a: {geometry: " BAR
                                       ", regions: {end: {region: {type: halfspace, point: [0.37, "
                                       "0, 0], normal: [1, 0, 0]}, material: {density: 1}}}}}")
                                ->objects->rest.body;
    sup_rule rule = rule_of("gauss", 100, body, 0);
    double volume = 0;
    for (size_t p = 0; p < rule.count; p++)
        volume += rule.points[p].x < 0.37 ? rule.weights[p] : 0;
    EXPECT_NEAR(volume, 0.37 / 4, 1e-14);
}

Test(quadrature, the_grid_of_the_papers_beam_is_its_cell_centres) {
    sup_rule rule =
        rule_of("grid", 5000, test_body("{type: box, min: [0, 0, 0], max: [5, 1, 1]}"), 0);
    cr_assert_eq(rule.count, 5000);
    EXPECT_NEAR(sup_vec_distance(rule.points[4999], sup_vec(4.95, 0.95, 0.95)), 0, 1e-14);
}

Test(quadrature, random_points_follow_the_seed) {
    const sup_body *bar = test_body(BAR);
    cr_assert_eq(rule_of("random", 5, bar, 1).points[4].x,
                 rule_of("random", 5, bar, 1).points[4].x);
    cr_assert_neq(rule_of("random", 5, bar, 1).points[4].x,
                  rule_of("random", 5, bar, 2).points[4].x);
}

Test(quadrature, poisson_disks_keep_apart_and_crowd_at_the_boundary) {
    const sup_body *ball = test_body("{type: sphere, radius: 1}");
    sup_rule even = rule_of("poisson, kappa: 2, weights: radius", 1000, ball, 0),
             crowded = rule_of("poisson, kappa: 0.5", 1000, ball, 0);
    double gap = INFINITY;
    for (size_t p = 0; p < even.count; p++)
        for (size_t q = 0; q < p; q++)
            gap = sup_min(gap, sup_vec_distance(even.points[p], even.points[q]));
    // Balls thrown at random until no more fit fill 38% of space, so their centres are 0.9 spacings
    // apart.
    EXPECT_NEAR(gap / cbrt(ball->solid->volume / (double)even.count), 0.9, 0.1);
    cr_assert_eq(even.weights[0], even.weights[500]);
    double outer[2] = {0};
    for (size_t k = 0; k < 2; k++)
        for (size_t p = 0; p < (k ? crowded : even).count; p++)
            outer[k] += sup_vec_norm((k ? crowded : even).points[p]) > 0.8;
    cr_assert_gt(outer[1], 1.3 * outer[0]);
    // A point is off the middle of its cell, which costs about the square of the spacing.
    EXPECT_NEAR(integral(crowded, 2, 0, 0) / (4 * SUP_PI / 15), 1, 0.06);
    cr_assert_neq(rule_of("poisson", 50, ball, 1).points->x,
                  rule_of("poisson", 50, ball, 2).points->x);
}
