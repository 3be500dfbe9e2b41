// Bodies that start in each other or touching, and the distance between those that do not.
#include <string.h>

#include "sim/scene.h"
#include "support/scene.h"

// The message that two bodies are refused with, or NULL.
static const char *refusal(const char *top, const char *a, const char *b) {
    const char *yaml = sup_format(test_arena(),
                                  "%s\nbodies:\n  a: {basis: affine, geometry: %s}\n"
                                  "  b: {basis: affine, geometry: %s}",
                                  top, a, b);
    sup_node *scene = sup_scene_check(test_context(), test_arena(), test_yaml(yaml));
    test_require(scene);
    test_context()->status = SUP_OK;
    if (sup_model_create(test_context(), test_arena(), scene))
        return NULL;
    cr_expect_eq(test_context()->status, SUP_BAD_INPUT);
    return test_context()->message;
}

static void expect_accepted(const char *message) { cr_expect_null(message, "%s", message); }

static void expect_within(const char *message, sup_box box) {
    test_contains(message, "the body 'a' and the body 'b' start intersecting, at [");
    char *text = strchr(strstr(message, ", at ["), '[');
    sup_vec3 at;
    for (int i = 0; i < 3; i++)
        at.e[i] = strtod(text + 1, &text);
    cr_expect_lt(sup_box_distance(box, at), 1e-3, "%s", message);
}

#define PLANE "dimensions: 2\n"
#define IPC "contact: ipc\n"

Test(overlap, in_a_plane_bodies_that_cross_nest_or_coincide_are_refused) {
    expect_within(refusal(PLANE, "box", "{type: box, translate: [0.8, 0.7, 5]}"),
                  (sup_box){{{0.8, 0.7, 0.5}}, {{1, 1, 0.5}}});
    test_skip_if_sanitized();
    expect_within(refusal(PLANE IPC, "box", "{type: sphere, radius: 0.002, center: [0.3, 0.4, 0]}"),
                  (sup_box){{{0.298, 0.398, 0.5}}, {{0.302, 0.402, 0.5}}});
    expect_within(refusal(PLANE, "box", "box"), (sup_box){.max = {{1, 1, 1}}});
}

Test(overlap, a_corner_that_is_in_by_a_hair_is_refused) {
    test_skip_if_sanitized();
    expect_within(refusal("", "box", "{type: box, translate: [0.9999, 0.9, 0.9]}"),
                  (sup_box){{{0.9999, 0.9, 0.9}}, {{1, 1, 1}}});
}

Test(overlap, plates_that_cross_are_refused_however_thin) {
    test_skip_if_sanitized();
    expect_within(refusal("", "{type: box, max: [1, 0.0005, 1]}",
                          "{type: box, min: [0.313, -0.477, 0.995], max: [0.3135, 0.523, 1.995]}"),
                  (sup_box){{{0.313, 0, 0.995}}, {{0.3135, 0.0005, 1}}});
}

Test(overlap, touching_is_fine_for_penalty_and_a_barrier_says_what_gap_it_needs) {
    test_skip_if_sanitized();
    const char *lid = "{type: box, translate: [0.3, 1, 0.2]}";
    expect_accepted(refusal("", "box", lid));
    test_contains(refusal(IPC, "box", lid), "'a' and the body 'b' start touching");
    test_contains(test_context()->message, "leave 0.001 m between them");
}

Test(overlap, the_gap_that_is_asked_for_is_enough) {
    test_skip_if_sanitized();
    const char *ball = "{type: sphere, center: [%.9g, 0, 0]}, contact_points: 20",
               *first = sup_format(test_arena(), ball, 0.0),
               *message = refusal(PLANE IPC, first, sup_format(test_arena(), ball, 1.001));
    test_contains(message, "start too close");
    double gap = strtod(strstr(message, "leave ") + strlen("leave "), NULL);
    cr_expect_lt(gap, 0.05);
    expect_accepted(refusal(PLANE IPC, first, sup_format(test_arena(), ball, 1 + gap)));
}

Test(overlap, a_default_hull_is_made_finer_where_it_is_in_the_way) {
    test_skip_if_sanitized();
    expect_accepted(refusal(PLANE IPC,
                            "{type: sdf, difference: [sphere, {type: sphere, radius: 0.4}]}",
                            "{type: sdf, union: [{type: sphere, radius: 0.39999}]}"));
    test_contains(test_notes(), "the body 'a' starts so close");
}

Test(overlap, a_body_may_be_in_a_hollow_one_or_in_one_that_it_ignores) {
    test_skip_if_sanitized();
    const char *ring = "{type: sdf, difference: [{type: sphere}, {type: sphere, radius: 0.3}]}";
    expect_accepted(refusal(PLANE IPC, ring, "{type: sphere, radius: 0.25}"));
    expect_accepted(refusal(PLANE, ring, "{type: sphere, radius: 0.25}"));
    expect_accepted(refusal(
        PLANE "contact: {type: ipc, pairs: {p: {between: [a, b], ignore: true}}}", "box", "box"));
}

Test(overlap, only_a_barrier_refuses_a_body_in_an_obstacle) {
    test_skip_if_sanitized();
    const char *far = "{type: box, translate: [3, 1, 0]}",
               *peg = PLANE "contact: %s\nobstacles: {peg: {geometry: {type: box, min: [0.5, 0.5, "
                            "-1], max: [0.501, 0.501, 2]}}}";
    test_contains(refusal(sup_format(test_arena(), peg, "ipc"), "box", far),
                  "the body 'a' and the obstacle 'peg' start intersecting, at [0.5");
    expect_accepted(refusal(sup_format(test_arena(), peg, "penalty"), "box", far));
}

// Two bars that cross like a plus sign, each turned so that an edge faces the other. No vertex is
// where they are nearest.
Test(overlap, min_distance_is_between_edges_too) {
    test_skip_if_sanitized();
    cr_assert_eq(
        test_run(
            "out",
            IPC "gravity: [0, 0, 0]\ntime: {step: 0.01, steps: 3}\noutput: {formats: []}\nbodies:\n"
                "  a: {geometry: {type: box, min: [-0.37, -0.1, -0.1], max: [0.6, 0.1, 0.1], "
                "rotate: [45, 0, 0]}, basis: affine, contact_points: 20}\n"
                "  b: {geometry: {type: box, min: [-0.1, -0.1, -0.43], max: [0.1, 0.1, 0.6], "
                "rotate: [0, 0, 45], translate: [0, 0.35, 0]}, basis: affine, contact_points: 20, "
                "velocity: [0, -1, 0]}"),
        SUP_OK, "%s", test_context()->message);
    double *distance = NULL;
    cr_assert_eq(test_history("out", "min_distance", &distance), 4);
    for (int k = 0; k < 4; k++)
        EXPECT_NEAR(distance[k], 0.35 - 0.2 * sqrt(2) - 0.01 * k, 2e-6);
}

// The nearest two are first a and b, which move together, then b and c, and then c and the floor.
Test(overlap, min_distance_follows_the_nearest_pair_as_it_changes) {
    test_skip_if_sanitized();
    for (int law = 0; law < 2; law++) {
        const char *out = law ? "ipc" : "penalty";
        cr_assert_eq(
            test_run(out,
                     PLANE "contact: %s\ngravity: [0, 0, 0]\ntime: {step: 0.01, steps: 14}\n"
                           "output: {formats: []}\n" FLOOR "\nbodies:\n"
                           "  a: {geometry: {type: box, translate: [0, 0.5, 0]}, basis: affine}\n"
                           "  b: {geometry: {type: box, translate: [1.1, 0.5, 0]}, basis: affine}\n"
                           "  c: {geometry: {type: box, translate: [2.25, 0.3, 0]}, basis: affine, "
                           "velocity: [-0.8, -2, 0]}",
                     out),
            SUP_OK, "%s", test_context()->message);
        double *distance = NULL;
        cr_assert_eq(test_history(out, "min_distance", &distance), 15);
        for (int k = 0; k < 15; k++)
            EXPECT_NEAR(distance[k], sup_min(0.1, sup_min(0.15 - 0.008 * k, 0.3 - 0.02 * k)), 2e-6);
    }
}
