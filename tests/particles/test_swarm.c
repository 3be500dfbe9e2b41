// Sorting and passes, on random clouds.
#include <omp.h>
#include <string.h>

#include "cloud.h"

typedef struct cloud {
    size_t count;
    double side, away; // of its cube, and from the origin
} cloud;

static const sup_stream SWIRL = {{{{0.1, -0.9, 0}, {0.7, -0.2, 0}}}, {{0.3, -0.2, 0}}};

// Each particle's volume is 1 more than its number, and its velocity is `stream` about the corner.
static sup_swarm *scattered(cloud c, bool is_plane, bool is_single, sup_vec3 *points) {
    sup_swarm *swarm =
        test_swarm(test_substance("type: fixed_corotated", NULL), is_plane, is_single, c.count);
    sup_random random = sup_random_create(c.count, 1);
    sup_vec3 least = sup_vec(c.away, -c.away, c.away);
    sup_stream stream = {SWIRL.A, sup_vec_sub(SWIRL.b, sup_mat_apply(SWIRL.A, least))};
    for (uint32_t p = 0; p < c.count; p++) {
        points[p] = sup_random_point(
            &random, (sup_box){least, sup_vec_step(least, c.side, sup_vec(1, 1, 1))});
        points[p].z = is_plane ? 0 : points[p].z;
        cr_assert(sup_swarm_add(swarm, 0, p, points[p], 1 + p, &stream));
    }
    cr_assert(sup_swarm_sort(swarm));
    return swarm;
}

static void check_sorted(sup_swarm *swarm, const sup_vec3 *points, double tolerance) {
    double *masses = SUP_NEW(swarm->layout, double, swarm->knot_count), density = 1000;
    bool *seen = SUP_NEW(swarm->layout, bool, swarm->troops->count), is_right = true;
    for (sup_particle at = sup_particle_before(swarm, 0); sup_particle_next(&at);) {
        uint32_t id = at.troop->id[at.p];
        sup_reach reach = sup_particle_reach(&at);
        sup_vec3 miss = {0};
        for (size_t k = 0; k < reach.count; k++) {
            masses[reach.knots[k]] += reach.weights[k] * density * (1 + id);
            miss = sup_vec_step(miss, reach.weights[k],
                                sup_vec_sub(sup_knot_position(swarm, reach.knots[k]), points[id]));
        }
        is_right &= !seen[id] && sup_vec_norm(miss) <= tolerance &&
                    sup_particle_mass(&at) == density * (1 + id);
        seen[id] = true;
    }
    cr_assert(is_right, "a particle is lost, or is not among its knots");
    for (size_t b = 1; b < swarm->block_count; b++)
        is_right &= swarm->blocks[b - 1] < swarm->blocks[b];
    const sup_knot *knots = test_scatter(swarm, 0);
    for (size_t k = 0; k < swarm->knot_count; k++)
        is_right &=
            fabs(knots[k].mass - masses[k]) <= (swarm->is_single ? 1e-4 : 1e-12) * masses[k];
    cr_assert(is_right, "a block is there twice, or a knot lacks some of its mass");
    cr_assert_geq(sup_swarm_margin(swarm), 0.999 * swarm->cell);
}

Test(particles_swarm, sorting_keeps_every_particle_and_lays_knots_about_it) {
    // One; a crowded cell; a lump, here and far off; a spray; and one as wide as keys allow.
    static const cloud clouds[] = {{1, 1, 0},     {300, 0.1, 0}, {600, 3, -1},
                                   {600, 3, 1e7}, {64, 40, -20}, {33, 2e5, 0}};
    for (size_t k = 0; k < 4 * SUP_COUNT(clouds); k++) {
        cloud c = clouds[k / 4];
        sup_vec3 *points = SUP_NEW(test_arena(), sup_vec3, c.count);
        sup_swarm *swarm = scattered(c, k & 1U, k & 2U, points);
        double tolerance = (swarm->is_single ? 1e-6 : 1e-14) + 1e-15 * (fabs(c.away) + c.side);
        check_sorted(swarm, points, tolerance);
        // Each then goes as far as its tile allows.
        sup_random random = sup_random_create(k, 2);
        for (size_t n = 0; n < 3 * c.count; n++) {
            size_t p = n / 3, i = n % 3;
            double cells = swarm->is_plane && i == 2 ? 0 : 2 * sup_random_uniform(&random) - 1;
            sup_troop_set(swarm, swarm->troops, p, SUP_X + i,
                          sup_troop_get(swarm, swarm->troops, p, SUP_X + i) + cells);
            points[swarm->troops->id[p]].e[i] += swarm->cell * cells;
        }
        cr_assert(sup_swarm_sort(swarm));
        check_sorted(swarm, points, 2 * tolerance);
        sup_arena_destroy(swarm->layout);
        sup_arena_destroy(swarm->store);
    }
}

Test(particles_swarm, a_particle_that_is_nowhere_fails_the_sort) {
    static const double places[] = {NAN, INFINITY, -1e30};
    for (size_t k = 0; k < SUP_COUNT(places); k++) {
        sup_swarm *swarm = scattered((cloud){5, 1, 0}, false, k % 2, (sup_vec3[5]){0});
        sup_troop_set(swarm, swarm->troops, 3, SUP_X + k, places[k]);
        cr_assert_not(sup_swarm_sort(swarm));
    }
}

// Fused substeps, and then a sort. Returns the grid's momentum and its moment.
static void stir(sup_swarm *swarm, int substeps, sup_vec3 *momentum, sup_vec3 *moment) {
    const double length = 5e-3;
    sup_knot *knots = test_scatter(swarm, length);
    for (int k = 0; k < substeps; k++)
        sup_swarm_pass(swarm,
                       &(sup_pass){knots, knots, NULL, length, .sum = knots, .kick = length});
    cr_assert_gt(sup_swarm_margin(swarm), 0.1 * swarm->cell);
    *momentum = *moment = sup_vec(0, 0, 0);
    for (size_t k = 0; k < swarm->knot_count; k++) {
        *momentum = sup_vec_step(*momentum, knots[k].mass, knots[k].v);
        *moment = sup_vec_step(*moment, knots[k].mass,
                               sup_vec_cross(sup_knot_position(swarm, k), knots[k].v));
    }
    sup_swarm_pass(swarm, &(sup_pass){knots, knots, NULL, length});
    cr_assert(sup_swarm_sort(swarm));
}

Test(particles_swarm, passes_and_sorts_keep_momentum_and_its_moment_to_round_off) {
    for (int is_plane = 0; is_plane < 2; is_plane++) {
        sup_vec3 points[200], momentum[2], moment[2];
        sup_swarm *swarm = scattered((cloud){SUP_COUNT(points), 1, 0}, is_plane, false, points);
        for (int k = 0; k < 4; k++)
            stir(swarm, k ? 10 : 0, &momentum[k > 0], &moment[k > 0]);
        EXPECT_NEAR(sup_vec_distance(momentum[0], momentum[1]), 0, 1e-13 * sup_vec_norm(*momentum));
        EXPECT_NEAR(sup_vec_distance(moment[0], moment[1]), 0, 1e-13 * sup_vec_norm(*moment));
    }
}

Test(particles_swarm, threads_change_no_bit_of_a_cloud_that_they_sort_in_parts) {
    test_skip_if_sanitized();
    cloud c = {30000, 3, -1};
    sup_vec3 *points = SUP_NEW(test_arena(), sup_vec3, c.count), sum;
    for (int is_single = 0; is_single < 2; is_single++) {
        sup_swarm *swarms[2];
        for (int k = 0; k < 2; k++) {
            omp_set_num_threads(1 + 2 * k);
            swarms[k] = scattered(c, false, is_single, points);
            check_sorted(swarms[k], points, 1e-6);
            stir(swarms[k], 3, &sum, &sum);
            stir(swarms[k], 3, &sum, &sum);
        }
        const sup_troop *a = swarms[0]->troops, *b = swarms[1]->troops;
        cr_assert_eq(memcmp(a->id, b->id, c.count * sizeof *a->id), 0);
        cr_assert_eq(memcmp(a->data, b->data,
                            sup_troop_slot(a, SUP_BLOCK * sup_troop_batches(a), 0) *
                                sup_number_bytes(*swarms)),
                     0);
    }
}
