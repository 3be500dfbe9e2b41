// Harmonics, and splats under a deformation.
#include "math/harmonics.h"
#include "math/splats.h"
#include "support/scene.h"

static sup_vec3 random_vector(sup_random *random) {
    return sup_mat_column(test_random_matrix(random, 2), 0);
}

static double seen(const float *coefficients, sup_vec3 direction, int channel) {
    double Y[SUP_MOST_HARMONICS], sum = 0;
    sup_harmonics_at(direction, Y);
    for (int m = 0; m < SUP_MOST_HARMONICS; m++)
        sum += Y[m] * coefficients[3 * m + channel];
    return sum;
}

Test(splat_motion, the_harmonics_are_orthonormal_over_the_sphere) {
    enum { POINTS = 20000 };
    double gram[SUP_MOST_HARMONICS][SUP_MOST_HARMONICS] = {{0}}, Y[SUP_MOST_HARMONICS];
    for (int p = 0; p < POINTS; p++) {
        double z = (2 * p + 1.0) / POINTS - 1, r = sqrt(1 - z * z),
               turn = p * SUP_PI * (3 - sqrt(5));
        sup_harmonics_at(sup_vec(r * cos(turn), r * sin(turn), z), Y);
        for (int k = 0; k < SUP_MOST_HARMONICS * SUP_MOST_HARMONICS; k++)
            gram[k / 16][k % 16] += 4 * SUP_PI / POINTS * Y[k / 16] * Y[k % 16];
    }
    for (int k = 0; k < SUP_MOST_HARMONICS * SUP_MOST_HARMONICS; k++)
        EXPECT_NEAR(gram[k / 16][k % 16], k / 16 == k % 16, 1e-4);
}

static sup_vec3 shear(const void *data, size_t index, sup_vec3 X, sup_mat3 *F) {
    *F = *(const sup_mat3 *)data;
    return sup_mat_apply(*F, X);
}

static void expect_covariance(const sup_splats *splats, size_t index, sup_mat3 axes) {
    sup_mat3 own = sup_splat_axes(splats, index),
             miss = sup_mat_sub(sup_mat_mul(own, sup_mat_transpose(own)),
                                sup_mat_mul(axes, sup_mat_transpose(axes)));
    EXPECT_NEAR(sqrt(sup_mat_dot(miss, miss)), 0, 1e-5 * sup_mat_dot(axes, axes));
}

Test(splat_motion, covariances_and_colours_follow_the_deformation_as_far_as_is_asked) {
    sup_random random = sup_random_create(1, 0);
    for (int trial = 0; trial < 60; trial++) {
        float rotations[8], harmonics[2 * 48], scales[] = {1, 0.1F, trial % 5 ? 0.3F : 0, 1, 2, 3};
        for (size_t k = 0; k < SUP_COUNT(harmonics); k++)
            harmonics[k] = (float)sup_random_normal(&random);
        for (size_t s = 0; s < 2; s++)
            sup_matrix_quaternion(sup_mat_rotation(random_vector(&random)), rotations + 4 * s);
        sup_splats rest = {2,      1,         3,    (sup_vec3[]){{{1, 2, 3}}, {{4, 5, 6}}},
                           scales, rotations, NULL, harmonics};
        sup_mat3 Q = sup_mat_rotation(random_vector(&random)),
                 R = sup_mat_rotation(random_vector(&random)),
                 F = sup_mat_mul(R,
                                 sup_mat_add(sup_mat_identity(),
                                             sup_mat_symmetric(test_random_matrix(&random, 0.1))));
        sup_splat_motion motion = {2,        Q, {{0, 1, 0}}, shear, &F, (sup_covariance)(trial % 3),
                                   trial % 2};
        sup_splats moved = sup_splats_move(test_arena(), &rest, &motion);
        const sup_mat3 taken[] = {F, R, sup_mat_identity()};
        for (size_t s = 0; s < 2; s++) {
            sup_mat3 axes = sup_mat_scale(2, sup_mat_mul(Q, sup_splat_axes(&rest, s))),
                     turn = s == 1 || motion.fixed_harmonics ? Q : sup_mat_mul(R, Q);
            sup_vec3 placed =
                         sup_vec_step(motion.translation, 2, sup_mat_apply(Q, rest.centers[s])),
                     d = sup_vec_unit(random_vector(&random));
            expect_covariance(&moved, s, s == 1 ? axes : sup_mat_mul(taken[trial % 3], axes));
            EXPECT_NEAR(
                sup_vec_distance(moved.centers[s], s == 1 ? placed : sup_mat_apply(F, placed)), 0,
                1e-12);
            EXPECT_NEAR(seen(moved.harmonics + 48 * s, sup_mat_apply(turn, d), trial % 3),
                        seen(harmonics + 48 * s, d, trial % 3), 1e-5);
        }
    }
}
