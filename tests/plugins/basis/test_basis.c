// What every basis must do.
#include <omp.h>
#include <stdlib.h>

#include "support/scene.h"

// Small settings for those that have any.
static const char *small(const sup_plugin *plugin) {
    static const char *const settings[][2] = {
        {"rkpm", "modes: 4, nodes: 80"},
        {"simplicits", "modes: 4, steps: 30, depth: 2, width: 16, points: 128"},
        {"fem", "cell: 0.6"}};
    const char *keys = "";
    for (size_t k = 0; k < SUP_COUNT(settings); k++)
        keys = sup_string_equal(plugin->name, settings[k][0]) ? settings[k][1] : keys;
    return sup_format(test_arena(), "basis: {type: %s, %s}, quadrature: {points: 1000}",
                      plugin->name, keys);
}

#define ROD "{type: cylinder, axis: [1, 0, 0], center: [1, 0, 0], radius: 0.3, height: 2}"

static sup_vec3 field_at(const sup_table *table, const sup_vec3 *q, size_t point, sup_vec3 offset) {
    sup_vec3 X = sup_vec_add(table->rule.points[point], offset), u;
    sup_map map = table->map(table, test_arena(), (sup_points){1, &X},
                             table->rule.cells ? table->rule.cells + point : NULL);
    sup_map_apply(&map, q, &u);
    return u;
}

Test(basis, the_table_holds_the_gradients_of_the_values) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("basis", &place));) {
        const sup_table *table =
            test_system("bodies: {a: {geometry: " ROD ", %s, pins: {left: {region: " LEFT
                        "}, right: {region: " RIGHT "}}}}",
                        small(plugin))
                ->members->table;
        sup_random random = sup_random_create(10, 0);
        sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, table->functions),
                 *raw = table->transform ? SUP_NEW(test_arena(), sup_vec3, table->raw) : q;
        for (size_t a = 0; a < table->functions; a++) {
            q[a] = sup_mat_column(test_random_matrix(&random, 1), 0);
            for (size_t r = 0; r < table->raw && table->transform; r++)
                raw[r] = sup_vec_step(raw[r], table->transform[r * table->functions + a], q[a]);
        }
        for (size_t block = 0; block < table->blocks; block++) {
            sup_mat3_block H;
            table->forward(table, block, raw, &H);
            sup_vec3 along = sup_mat_column(test_random_matrix(&random, 1e-5), 0),
                     expected = sup_mat_apply(sup_block_get(&H, 5), along);
            sup_vec3 change =
                sup_vec_sub(field_at(table, q, block * SUP_BLOCK + 5, along),
                            field_at(table, q, block * SUP_BLOCK + 5, sup_vec_scale(-1, along)));
            cr_assert_lt(sup_vec_distance(sup_vec_scale(0.5, change), expected),
                         1e-4 * sup_vec_norm(expected), "%s", plugin->name);
        }
    }
}

Test(basis, a_free_spinning_body_keeps_its_momentum_and_its_energy) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("basis", &place));) {
        test_require(
            test_run("out",
                     "bodies: {a: {geometry: " BAR
                     ", %s, velocity: [1, 2, 3], spin: {axis: [0, 0, 1], center: [1, 0.25, 0.25], "
                     "degrees_per_second: 180}}}\ngravity: [0, 0, 0]\nintegrator: {scheme: "
                     "newmark}\ntime: {step: 0.01, steps: 50}\noutput: {formats: []}",
                     small(plugin)) == SUP_OK);
        double *momentum = NULL, *kinetic = NULL, *elastic = NULL,
               energy = 250 * (14 + 4.25 / 12 * SUP_PI * SUP_PI);
        test_history("out", "kinetic", &kinetic);
        test_history("out", "elastic", &elastic);
        EXPECT_NEAR(kinetic[0], energy, 1e-6);
        for (size_t row = test_history("out", "momentum_y", &momentum); row-- > 0;) {
            EXPECT_NEAR(momentum[row], 1000, 1e-6);
            // The trapezoidal rule keeps it to the square of the angle turned in a step.
            EXPECT_NEAR(kinetic[row] + elastic[row], energy, pow(0.01 * SUP_PI, 2) * energy);
        }
    }
}

Test(basis, pinned_material_follows_its_pin_exactly) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("basis", &place));) {
        sup_system *system =
            test_system("bodies: {a: {geometry: " ROD
                        ", %s, pins: {wall: {region: {type: box, min: [-1, -1, -1], max: [0.3, 1, "
                        "1]}}, grip: {region: {type: sphere, center: [2, 0, 0], radius: 0.25}, "
                        "velocity: [0.1, 0, 0], spin: {axis: [1, 0, 0], center: [2, 0, 0], "
                        "degrees_per_second: 90}}}}}\ntime: {step: 0.1}",
                        small(plugin));
        test_steps(system, 5);
        EXPECT_NEAR(sup_vec_norm(test_displacement(system, 0, sup_vec(0.3, 0.1, -0.2))) +
                        sup_vec_norm(test_displacement(system, 0, sup_vec(0.1, 0, 0.3))),
                    0, 1e-12);
        EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, sup_vec(1.9, 0.2, 0)),
                                     sup_vec(0.05, 0.2 * sqrt(0.5) - 0.2, 0.2 * sqrt(0.5))),
                    0, 1e-12);
        cr_assert_lt(test_displacement(system, 0, sup_vec(1, 0, 0)).y, 0);
    }
}

Test(basis, a_run_is_the_same_bytes_on_one_thread_and_on_three) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("basis", &place));) {
        const char *history[2];
        for (int k = 0; k < 2; k++) {
            omp_set_num_threads(1 + 2 * k);
            setenv("SUPPLE_CACHE", test_path(k ? "three" : "one"), 1);
            test_require(test_run("out",
                                  "bodies: {a: {geometry: " ROD
                                  ", %s, velocity: [1, -2, 0]}}\nobstacles: {floor: {geometry: "
                                  "{type: sphere, center: [0.5, -1.31, 0], radius: 1}}}\ntime: "
                                  "{step: 0.01, steps: 4}\noutput: {formats: []}",
                                  small(plugin)) == SUP_OK);
            history[k] = test_read(test_path("out/history.csv"));
        }
        cr_assert_str_eq(history[0], history[1], "%s", plugin->name);
    }
}
