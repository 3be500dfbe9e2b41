// Splats as particles: their volumes, the two updates of their shapes, and what a tear shows.
#include <string.h>

#include "splat_sketch.h"

#define SUP_REAL float
#include "particles/cargo.h"

enum { SHELL = 400 };

#define COARSE "cell: 0.5"

// A ball of radius 1.
static const char *scene(sketch k, const char *basis, const char *body, const char *keys) {
    return sup_format(test_arena(),
                      "{gravity: [0, 0, 0], bodies: {a: {geometry: %s, basis: {type: mpm, %s}, "
                      "probes: [[0, 0, 0]], %s}}, %s}",
                      saved(k, "cell: 0.12"), basis, body, keys);
}

static sketch shell(void) { return sphere(SHELL, 0.13, 1); }

static const char *frames(double seconds, int steps, const char *splats) {
    return sup_format(test_arena(),
                      "time: {step: %.17g, steps: %d}, output: {every: %d, formats: [splats], "
                      "splats: {%s}}",
                      seconds / steps, steps, steps, splats);
}

static sup_splats last_frame(const char *yaml) {
    test_require(test_run("out", "%s", yaml) == SUP_OK);
    return read_frame("out/a/frame_0001.splats.ply");
}

Test(splat_particles, splats_are_particles_and_density_is_even_however_they_crowd) {
    test_skip_if_sanitized();
    sketch k = shell();
    for (int s = 0; s < 1000; s++) {
        sup_vec3 p = sup_vec_unit(sup_vec_step(sup_vec(1, 0, 0), 0.3, direction(&k)));
        add(&k, p, p, 0.02, 0.002);
    }
    add(&k, sup_vec(1.1, 1.1, 1.1), sup_vec(0, 0, 1), 0.01, 0.01);
    const sup_table *table =
        sup_system_subject(test_system("%s", scene(k, "cell: 0.25", "", "")), 0).table;
    sup_splats own = splats_of(table->object->shape);
    cr_assert_eq(own.moving, k.count);
    cr_assert_arr_eq(table->rule.points, own.centers, (k.count - 1) * sizeof(sup_vec3));
    double volume = 0, squares = 0;
    sup_vec3 moment = {0};
    for (size_t p = 0; p < table->rule.count; p++) {
        double weight = table->rule.weights[p], radius = sup_vec_norm(table->rule.points[p]);
        cr_assert(weight > 0 && radius < 1.2); // so the stray is none
        volume += weight;
        squares += weight * radius * radius;
        moment = sup_vec_step(moment, weight, table->rule.points[p]);
    }
    EXPECT_NEAR(volume / table->object->solid->volume, 1, 1e-12);
    EXPECT_NEAR(sup_vec_norm(moment) / volume, 0, 0.02);
    // A splat on the surface stands for material up to an eighth of the radius under it.
    EXPECT_NEAR(squares / volume, 0.6, 0.05);
}

static double worst_miss(const char *body, int steps, const char *splats, sup_mat3 R) {
    sup_splats now = last_frame(scene(shell(), COARSE, body, frames(1, steps, splats))),
               rest = read_frame("out/a/frame_0000.splats.ply");
    double worst = 0;
    for (size_t s = 0; s < rest.count; s++)
        worst = sup_max(worst, miss_of(&rest, &now, s, R));
    return worst;
}

#define SPIN "spin: {axis: [2, 1, 2], center: [0, 0, 0], degrees_per_second: 57.29577951308232}"
#define LIMP "material: {young: 1e-6}, "

static const sup_vec3 AXIS = {{2.0 / 3, 1.0 / 3, 2.0 / 3}};

// Each of n steps leaves out L a L^T, which is up to a / n^2.
Test(splat_particles, a_spin_turns_them_exactly_by_F_and_to_first_order_by_rates) {
    test_skip_if_sanitized();
    const char *body = LIMP "pins: {all: {region: {type: sphere, radius: 3}, " SPIN "}}";
    sup_mat3 R = sup_mat_rotation(AXIS);
    EXPECT_NEAR(worst_miss(body, 20, "", R), 0, 1e-4);
    double coarse = worst_miss(body, 50, "covariance: incremental", R),
           fine = worst_miss(body, 200, "covariance: incremental", R);
    cr_assert_lt(coarse, 1.5 / 50);
    EXPECT_NEAR(coarse / fine, 4, 0.5);
}

static void start_cargo(column *cargo, sup_mat3 a) {
    for (int k = 0; k < 9; k++)
        LANES(p) { cargo[k][p] = (real)(k % 4 == 0); }
    for (int k = 0; k < 6; k++)
        LANES(p) { cargo[9 + k][p] = (real)a.e[k % 3][(k % 3 + k / 3) % 3]; }
}

// Steps through one second of a steady gradient of velocity, and returns the first nine columns.
static sup_mat3 carried(sup_cargo kind, column *cargo, sup_mat3 gradient, int steps) {
    _Alignas(64) column L[9];
    for (int k = 0; k < 9; k++)
        LANES(p) { L[k][p] = (real)(gradient.e[k / 3][k % 3] / steps); }
    for (int step = 0; step < steps; step++)
        carry(kind, L, cargo);
    sup_mat3 F;
    for (int k = 0; k < 9; k++)
        F.e[k / 3][k % 3] = cargo[k][0];
    return F;
}

static double distance(sup_mat3 A, sup_mat3 B) {
    return sqrt(sup_mat_dot(sup_mat_sub(A, B), sup_mat_sub(A, B)));
}

// With the gradient Q D Q^T, F is Q exp(D) Q^T, and nothing turns.
Test(splat_particles, both_updates_follow_a_uniform_stretch_to_first_order) {
    sup_random random = sup_random_create(4, 0);
    _Alignas(64) column cargo[15];
    for (int trial = 0; trial < 6; trial++) {
        int steps = trial % 2 ? 200 : 50;
        sup_mat3 Q = sup_mat_rotation(sup_mat_column(test_random_matrix(&random, 1), 0)), D = {0},
                 F = {0}, axes = test_random_matrix(&random, 0.4);
        for (int i = 0; i < 3; i++)
            F.e[i][i] = exp(D.e[i][i] = sup_random_uniform(&random) - 0.5);
        D = sup_mat_mul(sup_mat_mul(Q, D), sup_mat_transpose(Q));
        F = sup_mat_mul(sup_mat_mul(Q, F), sup_mat_transpose(Q));
        start_cargo(cargo, sup_mat_mul(axes, sup_mat_transpose(axes)));
        EXPECT_NEAR(distance(carried(SUP_CARGO_SPLAT, cargo, D, steps), sup_mat_identity()), 0,
                    1e-4);
        EXPECT_NEAR(distance(carried(SUP_CARGO_F, cargo, D, steps), F), 0, 0.4 / steps);
        axes = sup_mat_mul(F, axes);
        sup_mat3 a = sup_mat_mul(axes, sup_mat_transpose(axes));
        for (int k = 0; k < 6; k++)
            EXPECT_NEAR(cargo[9 + k][0], a.e[k % 3][(k % 3 + k / 3) % 3], sup_mat_trace(a) / steps);
    }
}

// Without stiffness, a spinning ball flies outward as it turns.
Test(splat_particles, the_two_updates_agree_as_the_substep_shrinks) {
    test_skip_if_sanitized();
    double gaps[2] = {0};
    for (int k = 0; k < 2; k++) {
        sup_splats both[2];
        for (int u = 0; u < 2; u++)
            both[u] = last_frame(scene(
                shell(), COARSE, LIMP SPIN,
                frames(1, k ? 200 : 50,
                       u ? "covariance: incremental, harmonics: fixed" : "harmonics: fixed")));
        for (size_t s = 0; s < both->count; s++)
            gaps[k] += miss_of(both, both + 1, s, sup_mat_identity()) / (double)both->count;
    }
    cr_assert_lt(gaps[0], 1.5 / 50);
    cr_assert_gt(gaps[0] / gaps[1], 3); // not quite 4, since thin axes are kept from going below 0
}

static double widest(const sup_splats *splats, size_t s) {
    const float *scale = splats->scales + 3 * s;
    return sup_max(scale[0], sup_max(scale[1], scale[2]));
}

Test(splat_particles, splats_stay_bounded_in_a_splash_even_if_singular_or_huge) {
    test_skip_if_sanitized();
    sketch k = shell();
    for (int s = 0; s < 6; s++)
        add(&k, direction(&k), direction(&k), s % 2 ? 1e12 : 1e-30, s % 3 ? 1e-30 : 1e12);
    static const struct {
        const char *keys;
        double most;
    } cases[] = {{"", 2}, {"covariance: incremental", 2}, {"stretch: 3", 3}};
    for (size_t c = 0; c < SUP_COUNT(cases); c++) {
        sup_splats now = last_frame(
                       scene(k, COARSE ", precision: single",
                             "material: {type: hencky, young: 1e5}, plasticity: drucker_prager, "
                             "velocity: [0, -5, 0]",
                             sup_format(test_arena(),
                                        "obstacles: {floor: {geometry: {type: halfspace, point: "
                                        "[0, -1.2, 0]}}}, %s",
                                        frames(0.6, 6, cases[c].keys)))),
                   rest = read_frame("out/a/frame_0000.splats.ply");
        cr_assert_eq(now.count, rest.count);
        double most = 0;
        for (size_t s = 0; s < rest.count; s++)
            most = sup_max(most, widest(&now, s) / widest(&rest, s));
        cr_assert(most > 0.9 * cases[c].most && most < 1.001 * cases[c].most, "%g in case %zu",
                  most, c);
    }
}

Test(splat_particles, a_stretch_without_end_does_not_overflow_and_is_drawn_as_none) {
    _Alignas(64) column cargo[15];
    for (sup_cargo kind = SUP_CARGO_F; kind <= SUP_CARGO_SPLAT; kind++) {
        start_cargo(cargo, sup_mat_identity());
        sup_mat3 F = carried(kind, cargo, sup_mat_diagonal(120, -120, 0), 2500);
        EXPECT_NEAR(distance(sup_stretch_fold(F, 2), sup_mat_identity()), 0, 1e-4);
        cr_assert(isfinite(cargo[9][0]));
    }
}

Test(splat_particles, a_folded_stretch_is_bounded_and_continuous_and_keeps_what_is_within_it) {
    sup_random random = sup_random_create(2, 0);
    for (int trial = 0; trial < 200; trial++) {
        sup_mat3 U = sup_mat_rotation(sup_mat_column(test_random_matrix(&random, 1), 0)),
                 V = sup_mat_rotation(sup_mat_column(test_random_matrix(&random, 1), 0)), S = {0},
                 folded = {0};
        for (int i = 0; i < 3; i++) {
            double power = 1.5 * sup_random_normal(&random);
            S.e[i][i] = exp2(power);
            folded.e[i][i] = exp2(copysign(sup_max(1 - fabs(fabs(power) - 1), 0), power));
        }
        sup_mat3 off = sup_mat_sub(sup_stretch_fold(sup_mat_mul(sup_mat_mul(U, S), V), 2),
                                   sup_mat_mul(sup_mat_mul(U, folded), V));
        EXPECT_NEAR(sup_mat_dot(off, off), 0, 1e-16);
    }
}

Test(splat_particles, the_filling_is_hidden_and_has_the_colours_of_splats_near_it) {
    test_skip_if_sanitized();
    sup_splats all = last_frame(scene(shell(), COARSE, "", frames(1e-4, 1, "filling: true")));
    double core = 0;
    for (size_t s = SHELL; s < all.count; s++) {
        double radius = sup_vec_norm(all.centers[s]), gap = INFINITY;
        cr_assert_lt(radius + 2 * widest(&all, s), 1.1);
        for (size_t own = 0; own < SHELL; own++)
            if (fabsf(all.harmonics[12 * s] - all.harmonics[12 * own]) < 1e-6)
                gap = sup_min(gap, sup_vec_distance(all.centers[s], all.centers[own]));
        cr_assert_lt(gap, 1.4 - radius);
        core += radius < 0.6 ? pow(widest(&all, s), 3) : 0;
    }
    EXPECT_NEAR(core / pow(0.6, 3), 1, 0.15); // balls of their particles' volume
    cr_assert_eq(
        last_frame(scene(shell(), COARSE, "plasticity: snow", frames(1e-4, 1, "filling: false")))
            .count,
        SHELL);
}

Test(splat_particles, a_ball_that_is_pulled_apart_is_two_pieces_and_no_splat_spans_the_gap) {
    test_skip_if_sanitized();
    sketch k = shell();
    add(&k, sup_vec(-0.5, 0, 0), sup_vec(0, 0, 1), 0.5, 0.1);
    static const char body[] =
        LIMP "plasticity: snow, pins: {left: {region: {type: halfspace, point: [-0.3, 0, 0], "
             "normal: [1, 0, 0]}}, right: {region: {type: halfspace, point: [-0.29, 0, 0], normal: "
             "[-1, 0, 0]}, velocity: [4, 0, 0]}}";
    sup_splats now = last_frame(scene(k, COARSE, body, frames(0.01, 1, "")));
    test_contains(test_read(test_path("out/metrics.json")), "\"pieces\": 1");
    EXPECT_NEAR(widest(&now, SHELL), 0.5, 0.05);
    now = last_frame(scene(k, COARSE, body, frames(2, 40, "")));
    test_contains(test_read(test_path("out/metrics.json")), "\"pieces\": 2");
    cr_assert_lt(widest(&now, SHELL), 0.5 / 4);
}

Test(splat_particles, what_needs_splats_to_be_particles_is_refused_elsewhere) {
    static const char *const cases[][3] = {
        {"geometry: %s, basis: affine", "", "'a' is not made of particles"},
        {"geometry: %s, basis: {type: mpm, seeds: lattice}", "", "on a lattice"},
        {"geometry: %s, basis: mpm", "dimensions: 2", "on a lattice"},
        {"geometry: %s, basis: {type: mpm, seeds: splats}", "dimensions: 2", "in plane strain"},
        {"geometry: sphere, appearance: %s, basis: mpm", "", "as an appearance"},
        {"geometry: sphere, appearance: %s, basis: {type: mpm, seeds: splats}", "", "no splats"}};
    test_skip_if_sanitized();
    const char *splats = saved(shell(), "cell: 0.12");
    for (size_t c = 0; c < SUP_COUNT(cases); c++) {
        int before = (int)strcspn(cases[c][0], "%");
        cr_assert_eq(test_run("out",
                              "{output: {splats: {covariance: incremental}}, bodies: {a: "
                              "{%.*s%s%s}}, %s}",
                              before, cases[c][0], splats, cases[c][0] + before + 2, cases[c][1]),
                     SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[c][2]);
    }
}
