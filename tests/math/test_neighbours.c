// Searches among points, against brute force.
#include "math/neighbours.h"
#include "support/scene.h"

static const sup_box cube = {{{0, 0, 0}}, {{1, 1, 1}}};

Test(neighbours, the_tree_finds_what_brute_force_finds) {
    sup_random random = sup_random_create(3, 0);
    sup_vec3 points[300];
    for (size_t p = 0; p < 300; p++) // with repeats
        points[p] = p % 7 == 6 ? points[p - 1] : sup_random_point(&random, cube);
    sup_tree tree = sup_tree_create(test_arena(), 300, points);
    for (int trial = 0; trial < 200; trial++) {
        sup_vec3 query = sup_random_point(&random, cube);
        uint32_t index[5];
        double distance[5];
        cr_assert_eq(sup_tree_nearest(&tree, query, 5, index, distance), 5);
        for (size_t k = 0; k < 5; k++) {
            size_t nearer = 0;
            for (size_t p = 0; p < 300; p++)
                nearer += sup_vec_distance(points[p], query) < distance[k] - 1e-14;
            cr_assert_leq(nearer, k);
            EXPECT_NEAR(distance[k], sup_vec_distance(points[index[k]], query), 1e-14);
        }
    }
}

Test(neighbours, farthest_points_and_clusters_halve_a_line) {
    sup_vec3 points[17];
    for (size_t p = 0; p < 17; p++)
        points[p] = sup_vec(0, (double)(p * 5 % 17), 0);
    uint32_t picked[3];
    cr_assert_eq(sup_farthest_points(test_arena(), 17, points, 0, 3, picked), 3);
    cr_assert(points[picked[1]].y == 16 && points[picked[2]].y == 8);
    const uint32_t *order = sup_points_cluster(test_arena(), 17, points, 4);
    for (size_t k = 0; k < 17; k++)
        cr_assert_eq((size_t)points[order[k]].y / 4, k / 4);
}
