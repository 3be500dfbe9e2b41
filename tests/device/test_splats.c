// Splats moved on a device, beside the CPU's.
#include <string.h>

#include "../plugins/geometry/splat_sketch.h"
#include "device/rig.h"
#include "sim/track.h"

static sup_mat3 covariance_of(const sup_splats *splats, size_t s) {
    sup_mat3 axes = sup_splat_axes(splats, s);
    return sup_mat_mul(axes, sup_mat_transpose(axes));
}

// Axes may differ in sign, so covariances are compared.
static void expect_same(const sup_splats *got, const sup_splats *wanted) {
    cr_assert(got->count == wanted->count && got->moving == wanted->moving && got->moving > 30);
    for (size_t s = 0; s < got->count; s++) {
        sup_mat3 A = covariance_of(wanted, s), off = sup_mat_sub(covariance_of(got, s), A);
        EXPECT_NEAR(sup_vec_distance(got->centers[s], wanted->centers[s]), 0, 1e-8);
        EXPECT_NEAR(sqrt(sup_mat_dot(off, off)), 0, 1e-5 * sqrt(sup_mat_dot(A, A)));
        for (size_t k = 12 * s; k < 12 * s + 12; k++)
            EXPECT_NEAR(got->harmonics[k], wanted->harmonics[k], 1e-5);
    }
}

static void compare(const char *body, const char *keys, double size) {
    sketch k = sphere(70, 0.1, 2);
    const char *look = saved(k, "cell: 0.2, scale: 0.9, rotate: [10, 20, 30]");
    sup_track track;
    test_use_cpu();
    sup_track_start(
        &track,
        test_system("{bodies: {a: {%s: %s, %s}}, output: {splats: {%s}}}",
                    strstr(body, "seeds")
                        ? "geometry"
                        : "geometry: {type: box, min: [-1, -1, -1], max: [1, 1, 1]}, appearance",
                    look, body, keys),
        0, "");
    size_t n = track.table->functions;
    sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, n);
    for (size_t a = 0; a < n; a++)
        q[a] = sup_mat_column(test_random_matrix(&k.random, size), 0);
    sup_splats wanted = sup_track_splats(&track, test_arena(), q);
    sup_device *device = test_device();
    sup_track_splats(&track, test_arena(), SUP_NEW(test_arena(), sup_vec3, n));
    size_t start = device->traffic;
    sup_splats got = sup_track_splats(&track, test_arena(), q);
    test_require(sup_device_check(test_context()));
    expect_same(&got, &wanted);
    cr_assert_eq(device->traffic - start,
                 n * sizeof *q + got.count * (sizeof(sup_vec3) + sizeof(float[3 + 4 + 12])));
}

Test(device_splats, those_of_a_global_basis_move_as_on_the_cpu_and_only_the_results_cross) {
    const char *body = "basis: affine, quadrature: {points: 32}";
    compare(body, "", 5); // beyond the limit of stretch
    test_skip_if_sanitized();
    compare(body, "covariance: rigid, harmonics: fixed", 0.2);
    compare(body, "covariance: fixed", 0.2);
}

Test(device_splats, embedded_ones_move_as_on_the_cpu) {
    test_skip_if_sanitized();
    compare("basis: {type: fem, order: 1, cell: 1}", "embedding: two_level", 0.2);
}

Test(device_splats, those_of_particles_move_as_on_the_cpu) {
    test_skip_if_sanitized();
    compare("basis: {type: mpm, cell: 0.5, seeds: splats}", "covariance: incremental", 0.2);
    compare("basis: {type: mpm, cell: 0.5, seeds: splats}, plasticity: drucker_prager", "", 0.2);
}
