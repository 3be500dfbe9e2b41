// The separate check of frames finds what is there, and nothing else.
#include <string.h>

#include "cli/program.h"
#include "support/scene.h"

#define BRIEF "gravity: [0, 0, 0]\ntime: {step: 0.1, steps: 2}\n"

// The small cube is 1 mm from the large one, then through its face, and then wholly inside it.
static void run_cubes(const char *keys, const char *format) {
    test_require(test_run("out",
                          "bodies: {large: {geometry: {type: box, min: [0, 0, 0], max: [1, 1, 1]}, "
                          "basis: affine}, small: {geometry: {type: box, min: [1.001, 0.4, 0.4], "
                          "max: [1.201, 0.6, 0.6]}, basis: affine, velocity: [-1.5, 0, 0]}}\n" BRIEF
                          "contact: {pairs: {a: {between: [large, small], ignore: true}}}\n%s\n"
                          "output: {every: 1, formats: [%s]}",
                          keys, format) == SUP_OK);
}

static void expect_crossing_then_inside(void) {
    const char *found = run_intersections(1, "out --no-self").out;
    cr_assert_null(strstr(found, "frame 0"), "%s", found);
    test_contains(found, "frame 1: large crosses small");
    cr_assert_null(strstr(found, "frame 2: large crosses"), "%s", found);
    test_contains(strstr(found, "frame 2"), "points of small are inside large");
    test_contains(found, "2 of 3 frames");
}

Test(intersections, an_ignored_pair_is_found_crossing_and_then_inside) {
    test_skip_if_sanitized();
    run_cubes("", "ply");
    expect_crossing_then_inside();
    run_shell(0, "rm -r out");
    run_cubes("dimensions: 2", "obj");
    expect_crossing_then_inside();
}

Test(intersections, the_depth_that_a_penalty_allows_is_found) {
    test_boxes(1, &(sup_box){{{-1, -1, -1}}, {{2, 0, 2}}});
    test_require(
        test_run("out", "bodies: {block: {geometry: {type: box, min: [0, 1e-9, 0], max: [1, 0.25, "
                        "1]}, basis: affine}}\nobstacles: {floor: {geometry: boxes.obj}}\ncontact: "
                        "{type: penalty, stiffness: 1e10}\ntime: {steps: 1}\noutput: {every: 1, "
                        "formats: [ply]}") == SUP_OK);
    const char *found = run_intersections(1, "out boxes.obj --no-self").out;
    test_contains(found, "frame 1: block crosses boxes");
    test_contains(found, "1 of 2 frames");
}

// The second triangle shares a vertex with the first, and the third moves through the first.
Test(intersections, a_body_crosses_itself_only_away_from_its_neighbours) {
    run_shell(0, "mkdir -p out/a empty");
    for (int k = 0; k < 2; k++)
        test_file(k ? "out/a/frame_0001.obj" : "out/a/frame_0000.obj",
                  sup_format(test_arena(),
                             "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 0\nv .5 .1 1\nv .5 .1 -1\nv .1 .5 "
                             "%g\nv .1 .6 1\nv .2 .5 1\nf 1 2 3\nf 4 5 6\nf 7 8 9\n",
                             k ? -1e-10 : 1e-10));
    const char *found = run_intersections(1, "out").out;
    test_contains(found, "frame 1: a crosses itself in 1 pairs");
    test_contains(found, "1 of 2 frames");
    test_contains(run_intersections(2, "empty").err, "add ply to the scene's output.formats");
}
