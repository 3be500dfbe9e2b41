// Closest points and sweeps of one pair.
#include <stdlib.h>
#include <string.h>

#include "contact/rig.h"

static const sup_pair kinds[] = {{1, 2}, {1, 3}, {1, 4}, {2, 4}};

// In turn: anywhere; on a small lattice, where corners coincide and edges are parallel; and a hair
// from that.
static sup_pair random_pair(sup_random *random, int round) {
    sup_pair pair = kinds[round % 4];
    int style = round / 4 % 3;
    double hair = pow(10, -2 - 12 * sup_random_uniform(random));
    for (int i = 0; i < pair.count; i++) {
        sup_vec3 x = test_random_vector(random, 0.7);
        if (style > 0)
            x = sup_vec(rint(x.x), rint(x.y), rint(x.z));
        pair.x[i] = style == 2 ? sup_vec_add(x, test_random_vector(random, hair)) : x;
    }
    return pair;
}

// The distance at the parameters s and t in [0, 1], which cover both simplices.
static double distance_at(const sup_pair *pair, double s, double t) {
    const sup_vec3 *x = pair->x;
    if (pair->first == 2)
        return sup_vec_distance(sup_vec_step(x[0], s, sup_vec_sub(x[1], x[0])),
                                sup_vec_step(x[2], t, sup_vec_sub(x[3], x[2])));
    sup_vec3 far = x[pair->count - 1], near = x[pair->count > 2 ? 2 : 1],
             rim = sup_vec_step(near, t, sup_vec_sub(far, near));
    return sup_vec_distance(x[0], sup_vec_step(x[1], s, sup_vec_sub(rim, x[1])));
}

// Along t each point moves in a line, so the least over t is known. Over s it is convex.
static double least_over_t(const sup_pair *pair, double s) {
    double a = pow(distance_at(pair, s, 0), 2), b = pow(distance_at(pair, s, 0.5), 2),
           c = pow(distance_at(pair, s, 1), 2), bend = 2 * (a + c) - 4 * b;
    return bend > 1e-15 ? distance_at(pair, s, sup_clamp((a - c + bend) / (2 * bend), 0, 1))
                        : sqrt(sup_min(a, c));
}

static double brute_distance(const sup_pair *pair) {
    double low = 0, high = 1;
    for (int round = 0; round < 50; round++) {
        double third = (high - low) / 3;
        if (least_over_t(pair, low + third) < least_over_t(pair, high - third))
            high -= third;
        else
            low += third;
    }
    return least_over_t(pair, low);
}

Test(pair, closest_points_are_those_of_a_brute_search_even_where_degenerate) {
    sup_random random = sup_random_create(1, 0);
    for (int round = 0; round < 6000; round++) {
        sup_pair pair = random_pair(&random, round);
        sup_closest closest = sup_pair_closest(&pair);
        // The weights name a point of each, so no less is possible; and the search finds no less.
        sup_vec3 span = {{0}};
        double sums[2] = {0};
        for (int i = 0; i < pair.count; i++) {
            span = sup_vec_step(span, closest.weight[i], pair.x[i]);
            sums[i >= pair.first] += closest.weight[i];
            cr_assert(closest.weight[i] * (i < pair.first ? 1 : -1) >= 0, "round %d", round);
        }
        EXPECT_NEAR(sums[0], 1, 1e-12);
        EXPECT_NEAR(sums[1], -1, 1e-12);
        EXPECT_NEAR(sup_vec_distance(span, sup_vec_scale(closest.distance, closest.normal)), 0,
                    1e-7);
        double brute = brute_distance(&pair);
        cr_assert(closest.distance <= brute + 1e-7, "round %d: %g, not %g", round, closest.distance,
                  brute);
    }
}

static double gap_at(const sup_pair *from, const sup_pair *to, double time) {
    sup_pair now = *from;
    for (int i = 0; i < now.count; i++)
        now.x[i] = sup_vec_step(from->x[i], time, sup_vec_sub(to->x[i], from->x[i]));
    return sup_pair_closest(&now).distance;
}

// Each pair is built to touch at a known time.
Test(pair, a_sweep_stops_before_an_impact_and_close_to_something) {
    sup_random random = sup_random_create(2, 0);
    int stops = 0, close = 0;
    for (int round = 0; round < 6000; round++) {
        sup_pair from = random_pair(&random, round), to = from;
        sup_closest closest = sup_pair_closest(&from);
        double impact = sup_random_uniform(&random), speed = round % 5 ? 1 : 100;
        for (int i = 0; i < from.count; i++) {
            sup_vec3 move = test_random_vector(&random, speed),
                     x = sup_vec_step(from.x[i], i < from.first ? -closest.distance : 0,
                                      closest.normal);
            from.x[i] = sup_vec_step(x, -impact, move);
            to.x[i] = sup_vec_step(x, 1 - impact, move);
        }
        sup_caution caution = {round % 7 ? 0 : 0.01, 1e-3, 1};
        double time = sup_pair_sweep(&from, &to, caution);
        cr_assert(time >= 0 && time < impact, "round %d", round);
        for (int k = 0; k <= 8 && time > 0; k++)
            cr_assert(gap_at(&from, &to, time * k / 8) > caution.offset, "round %d", round);
        stops++;
        close += gap_at(&from, &to, time) < caution.offset + caution.cushion;
    }
    cr_assert(close > 0.99 * stops, "%d of %d", close, stops);
}

Test(pair, a_point_slides_any_distance_just_above_a_triangle) {
    sup_pair from = {1, 4, {{{-900, 1e-9, 0}}, {{-1e3, 0, -1}}, {{1e3, 0, 0}}, {{-1e3, 0, 1}}}},
             to = from;
    to.x[0].x = 900;
    EXPECT_NEAR(sup_pair_sweep(&from, &to, (sup_caution){0, 1e-3, 1}), 1, 0);
}

// Eight rows of three fractions and the answer.
static bool read_query(char **text, sup_pair *ends) {
    double numbers[7] = {0};
    for (int row = 0; row < 8; row++) {
        for (int k = 0; k < 7; k++) {
            numbers[k] = strtod(*text, text);
            *text += strspn(*text, ",\r\n");
        }
        ends[row / 4].x[row % 4] =
            sup_vec(numbers[0] / numbers[1], numbers[2] / numbers[3], numbers[4] / numbers[5]);
    }
    return numbers[6] != 0;
}

// The queries of Wang et al. 2021, whose answers are exact.
Test(pair, no_true_collision_of_the_benchmark_is_missed) {
    const char *folder = test_data("ccd");
    for (int digits = 3; digits <= 12; digits += 3) {
        sup_caution caution = {0, pow(10, -digits), 1};
        int queries = 0, collisions = 0, false_positives = 0;
        for (const char **name = sup_folder_list(test_arena(), folder); *name; name++) {
            const char *path = sup_path_join(test_arena(), folder, *name);
            for (char *text = (char *)test_read(path); *text; queries++) {
                int first = strstr(*name, "edge-edge") ? 2 : 1;
                sup_pair ends[2] = {{first, 4}, {first, 4}};
                bool collides = read_query(&text, ends),
                     stops = sup_pair_sweep(&ends[0], &ends[1], caution) < 1;
                cr_assert(stops || !collides, "missed in %s", *name);
                collisions += collides;
                false_positives += stops && !collides;
            }
        }
        cr_assert_eq(queries, 1824);
        cr_assert_eq(collisions, 283);
        // Always to stop would miss nothing either.
        cr_assert(false_positives < (queries - collisions) / 4, "%d", false_positives);
        cr_log_info("cushion %g: none of %d collisions missed; %d false positives of %d",
                    caution.cushion, collisions, false_positives, queries - collisions);
    }
}
