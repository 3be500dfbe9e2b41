// The pictures of runs, and those of reports.
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <turbojpeg.h>

#include "cli/program.h"
#include "conformance/audit.h"
#include "conformance/planted.h"
#include "plugins/geometry/mesh/base64.h"
#include "sim/sketch.h"
#include "study/falling.h"
#include "support/scene.h"

enum { WIDTH = 96, HEIGHT = 64 };

#define QUICK "basis: affine, quadrature: {type: grid, points: 64}"
#define CUBE "geometry: {type: box, min: [0, 0, 0], max: [1, 1, 1]}, " QUICK
#define SMALL "width: 96, height: 64"
#define FRONT "camera: {position: [0.5, 0.5, 5], target: [0.5, 0.5, 0.5]}"

static const uint8_t *picture(const char *out, int frame) {
    png_image image = {.version = PNG_IMAGE_VERSION};
    uint8_t *pixels = SUP_NEW(test_arena(), uint8_t, (size_t)3 * WIDTH * HEIGHT);
    const char *path =
        test_path(sup_format(test_arena(), "%s/pictures/frame_%04d.png", out, frame));
    cr_assert(png_image_begin_read_from_file(&image, path), "%s", path);
    cr_assert(image.width == WIDTH && image.height == HEIGHT && image.format == PNG_FORMAT_RGB);
    cr_assert(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    return pixels;
}

// The pixels in which one channel stands well above the next.
static sup_box patch_of(const uint8_t *pixels, size_t channel) {
    sup_box box = sup_box_empty();
    for (size_t y = 0; y < HEIGHT; y++)
        for (size_t x = 0; x < WIDTH; x++, pixels += 3)
            if (pixels[channel] > pixels[(channel + 1) % 3] + 40)
                box = sup_box_include(box, sup_vec((double)x, (double)y, 0));
    return box;
}

static int difference(const uint8_t *a, const uint8_t *b) {
    int most = 0;
    for (int k = 0; k < 3 * WIDTH * HEIGHT; k++)
        most = abs(a[k] - b[k]) > most ? abs(a[k] - b[k]) : most;
    return most;
}

Test(pictures, a_thrown_body_stays_in_view_and_falls_down_the_picture) {
    test_require(test_run("out",
                          "gravity: [0, 0, 9.8]\ntime: {step: 0.3, steps: 3}\nbodies: {a: {" CUBE
                          ", velocity: [9, 0, 0], colour: [1, 0, 0]}}\n"
                          "output: {every: 1, formats: [png], picture: {" SMALL "}}") == SUP_OK);
    sup_box all = sup_box_empty();
    for (int frame = 0; frame < 4; frame++) {
        sup_box body = patch_of(picture("out", frame), 0);
        cr_assert(body.min.x > 1 && body.min.y > 1 && body.max.x < WIDTH - 2 &&
                  body.max.y < HEIGHT - 2 && body.max.y > all.max.y && body.max.x > all.max.x);
        all = sup_box_include(sup_box_include(all, body.min), body.max);
    }
    cr_assert(sup_box_sides(all).x > 0.8 * WIDTH || sup_box_sides(all).y > 0.8 * HEIGHT);
    cr_assert_not(sup_file_exists(test_path("out/pictures/frame_0004.png")));
}

Test(pictures, plane_strain_is_seen_face_on_with_its_obstacles_cut) {
    test_require(test_run("out", "dimensions: 2\ntime: {steps: 0}\nbodies: {a: {" CUBE "}}\n" FLOOR
                                 "\noutput: {formats: [png], picture: {" SMALL "}}") == SUP_OK);
    const uint8_t *pixels = picture("out", 0);
    sup_box body = patch_of(pixels, 2);
    EXPECT_NEAR(sup_box_sides(body).x + 1, 0.86 * HEIGHT, 1.1);
    EXPECT_NEAR(sup_box_sides(body).y + 1, 0.86 * HEIGHT, 1.1);
    cr_assert_eq(pixels[(size_t)3 * WIDTH * 58], 255);
    cr_assert_lt(pixels[(size_t)3 * WIDTH * 60], 200);
}

// Each obstacle starts at its place less its motion in two steps, or stands there from the start.
Test(pictures, an_obstacle_is_drawn_where_it_has_moved_to) {
    const char *const cases[][3] = {
        {"3", "{type: sphere, center: [-2.5, 0, 0]}, velocity: [10, 0, 0]",
         "{type: sphere, center: [-0.5, 0, 0]}"},
        {"2",
         "{type: halfspace, point: [0, -0.5, 0]}, spin: {axis: [0, 0, 1], degrees_per_second: -50}",
         "{type: halfspace, point: [0, -0.5, 0], rotate: [0, 0, -10]}"},
        {"3",
         "{type: sdf, formula: 'y + 2 + 0.2*sin(3*x)'}, keyframes: [{time: 0.2, translate: [0, "
         "1.5, 0]}]",
         "{type: sdf, formula: 'y + 0.5 + 0.2*sin(3*x)'}"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        for (int still = 0; still < 2; still++)
            test_require(test_run(still ? "still" : "out",
                                  "bodies: {a: {" CUBE "}}\ndimensions: %s\ngravity: [0, 0, 0]\n"
                                  "obstacles: {o: {geometry: %s}}\ntime: {step: 0.1, steps: 2}\n"
                                  "contact: {pairs: {p: {between: [a, o], ignore: true}}}\n"
                                  "output: {every: 2, formats: [png], picture: {" SMALL ", " FRONT
                                  ", floor: false}}",
                                  cases[k][0], cases[k][1 + still]) == SUP_OK);
        cr_expect_leq(difference(picture("out", 1), picture("still", 1)), 2, "%zu", k);
        cr_expect_gt(difference(picture("out", 0), picture("still", 0)), 30, "%zu", k);
        test_skip_if_sanitized();
    }
}

Test(pictures, each_key_changes_the_picture) {
    test_skip_if_sanitized();
    static const char *const keys[] = {"",
                                       "floor: false",
                                       "light: camera",
                                       "background: [0, 0, 0]",
                                       "camera: {azimuth: 70}",
                                       "camera: {elevation: 70}",
                                       "camera: {field_of_view: 70}",
                                       "camera: {up: [1, 1, 0]}",
                                       "camera: {target: [1, 1, 1]}",
                                       "camera: {position: [0, 1, 4]}"};
    const uint8_t *plain = NULL;
    for (size_t k = 0; k < SUP_COUNT(keys); k++) {
        test_require(test_run("out",
                              "time: {steps: 0}\nbodies: {a: {" CUBE "}}\n" FLOOR
                              "\noutput: {formats: [png], picture: {" SMALL ", %s}}",
                              keys[k]) == SUP_OK);
        plain = k ? plain : picture("out", 0);
        cr_assert(k == 0 || difference(plain, picture("out", 0)) > 20, "%s", keys[k]);
    }
}

Test(pictures, keys_that_make_no_picture_are_refused_or_noted) {
    static const char *const cases[][3] = {
        {"", "camera: {position: [1, 1, 1], azimuth: 3}", "both a position and angles"},
        {"", "camera: {position: [1, 1, 1], target: [1, 1, 1]}", "at its target"},
        {"", "camera: {up: [0, 0, 0]}", "'up' is zero"},
        {"", "width: 100000", "8192"},
        {"colour: [255, 0, 0]", "", "colour"},
        {"appearance: halfspace", "", "an appearance"},
        {"appearance: {type: sphere, center: [9, 9, 9]}", "", "far from its body"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {" CUBE ", %s}}\noutput: {picture: {%s}}",
                              cases[k][0], cases[k][1]),
                     SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][2]);
    }
    test_run("out", "time: {steps: 0}\nbodies: {a: {" CUBE "}}\noutput: {picture: {" SMALL "}}");
    test_contains(test_notes(), "'output.picture' has nothing to act on");
}

// Degree 3, in the unit cube.
static void write_splats(void) {
    static const char *const names[] = {"x",       "y",      "z",      "scale_0", "scale_1",
                                        "scale_2", "rot_0",  "rot_1",  "rot_2",   "rot_3",
                                        "opacity", "f_dc_0", "f_dc_1", "f_dc_2"};
    sup_text text = sup_text_create(test_arena());
    sup_text_add(&text, "ply\nformat ascii 1.0\nelement vertex 400\n");
    for (size_t k = 0; k < 59; k++)
        sup_text_print(&text, "property float %s\n",
                       k < 14 ? names[k] : sup_format(test_arena(), "f_rest_%zu", k - 14));
    sup_text_add(&text, "end_header\n");
    sup_random random = sup_random_create(0, 0);
    for (int k = 0; k < 400 * 59; k++) {
        double u = sup_random_uniform(&random);
        sup_text_print(&text, "%.6f%c",
                       k % 59 < 3     ? u
                       : k % 59 < 6   ? 2 * u - 4
                       : k % 59 == 10 ? 3
                                      : u - 0.5,
                       k % 59 == 58 ? '\n' : ' ');
    }
    test_file("cloud.ply", text.data);
}

// A pin turns the whole body by a third of a turn about the cube's diagonal.
static const uint8_t *turned_splats(const char *crop, const char *ablation, const char *camera,
                                    int frame) {
    test_require(
        test_run(
            "out",
            "gravity: [0, 0, 0]\ntime: {step: 1, steps: %d}\nbodies: {a: {geometry: {type: box, "
            "min: [0, 0, 0], max: [1, 1, 1]}, basis: {type: fem, order: 1, cell: 1},\n"
            "  appearance: {type: splats, path: cloud.ply, cell: 0.1, %s},\n"
            "  pins: {all: {region: {type: sphere, radius: 9}, spin: {axis: [1, 1, 1], center: "
            "[0, 0, 0], degrees_per_second: 120}}}}}\n"
            "output: {every: 1, formats: [png], splats: {%s}, picture: {" SMALL
            ", floor: false, camera: {target: [0.5, 0.5, 0.5], %s}}}",
            frame, crop, ablation, camera) == SUP_OK);
    return picture("out", frame);
}

Test(pictures, a_run_that_turns_splats_shows_the_same_to_the_turned_camera) {
    const char *before = "position: [1, 2, 4], up: [0, 1, 0]",
               *after = "position: [4, 1, 2], up: [0, 0, 1]";
    write_splats();
    const uint8_t *still = turned_splats("", "", before, 0);
    cr_assert_leq(difference(still, turned_splats("", "", after, 1)), 2);
    cr_assert_gt(difference(still, turned_splats("", "harmonics: fixed", after, 1)), 50);
    cr_assert_gt(difference(still, turned_splats("", "covariance: fixed", after, 1)), 50);
    // What is cropped out is drawn all the same, and does not turn.
    const char *crop = "crop: {min: [0, 0, 0], max: [1, 1, 0.6]}";
    cr_assert_leq(difference(still, turned_splats(crop, "", before, 0)), 2);
    cr_assert_gt(difference(still, turned_splats(crop, "", after, 1)), 50);
}

// In the unit cube: red when seen along +x, and of density 1.
static void glow(const void *self, size_t count, const sup_vec3 *points, const sup_vec3 *directions,
                 float *densities, float *colours) {
    for (size_t p = 0; p < count; p++) {
        densities[p] =
            sup_box_distance((sup_box){{{0, 0, 0}}, {{1, 1, 1}}}, points[p]) == 0 ? 1 : 0;
        if (colours)
            memcpy(colours + 3 * p, (float[]){(float)directions[p].x, 0, 0}, 3 * sizeof *colours);
    }
}

Test(pictures, a_field_is_placed_with_its_geometry_and_falls_with_its_body) {
    static sup_geometry_vtable vtable;
    sup_plugin plugin = planted_copy("geometry", "box", &vtable);
    vtable.radiance = glow;
    test_require(sup_registry_add(test_context(), &plugin));
    // One step drops it by 10, into the view, with its own x pointing away from the camera.
    test_require(
        test_run("out",
                 "gravity: [0, -10, 0]\ntime: {step: 1, steps: 1}\nbodies: {a: {geometry: "
                 "{type: %s, min: [0, 0, 0], max: [1, 1, 1], scale: 2, rotate: [0, 90, 0], "
                 "translate: [-0.5, 9.5, 0]}, " QUICK "}}\noutput: {every: 1, formats: [png], "
                 "picture: {" SMALL ", floor: false, " FRONT "}}",
                 plugin.name) == SUP_OK);
    size_t middle = (size_t)3 * (WIDTH * HEIGHT / 2 + WIDTH / 2);
    cr_assert_eq(picture("out", 0)[middle + 1], 255);
    cr_assert_eq(picture("out", 1)[middle], 255);
    EXPECT_NEAR(picture("out", 1)[middle + 1], 255 / M_E, 1);
}

// Stripes along the bar.
static void stripes(const void *self, size_t count, const sup_vec3 *points,
                    const sup_vec3 *directions, float *densities, float *colours) {
    for (size_t p = 0; p < count; p++) {
        densities[p] =
            sup_box_distance((sup_box){{{0, 0, 0}}, {{2, 0.5, 0.5}}}, points[p]) == 0 ? 200 : 0;
        for (size_t c = 0; c < 3 && colours; c++)
            colours[3 * p + c] = (float)(0.5 + 0.5 * sin(60 * points[p].y));
    }
}

Test(pictures, the_order_of_the_warp_changes_a_bent_field_a_little) {
    test_skip_if_sanitized();
    static sup_geometry_vtable vtable;
    sup_plugin plugin = planted_copy("geometry", "box", &vtable);
    vtable.radiance = stripes;
    test_require(sup_registry_add(test_context(), &plugin));
    static const char *const warps[] = {"linear", "quadratic"};
    for (size_t k = 0; k < 2; k++)
        test_require(
            test_run(warps[k],
                     "time: {step: 1, steps: 1}\nbodies: {a: {geometry: {type: %s, min: [0, 0, 0], "
                     "max: [2, 0.5, 0.5]}, basis: {type: qgmls, kernels: 1}, quadrature: {points: "
                     "100}, material: {young: 3e5}, pins: {wall: {region: " LEFT "}}}}\noutput: "
                     "{every: 1, formats: [png], picture: {" SMALL ", light: camera, warp: %s}}",
                     plugin.name, warps[k]) == SUP_OK);
    cr_assert_eq(difference(picture("linear", 0), picture("quadratic", 0)), 0);
    cr_assert_gt(difference(picture("linear", 1), picture("quadratic", 1)), 0);
}

Test(pictures, a_mesh_shows_the_colours_of_its_file) {
    test_file("tet.ply",
              "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
              "property float z\nproperty uchar red\nproperty uchar green\n"
              "property uchar blue\nelement face 4\nproperty list uchar int vertex_indices\n"
              "end_header\n0 0 0 0 255 0\n1 0 0 0 255 0\n0 1 0 255 0 0\n0 0 1 0 255 0\n"
              "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n");
    test_require(test_run("out", "time: {steps: 0}\nbodies: {a: {geometry: tet.ply, " QUICK
                                 "}}\noutput: {formats: [png], picture: {" SMALL "}}") == SUP_OK);
    sup_box red = patch_of(picture("out", 0), 0), green = patch_of(picture("out", 0), 1);
    cr_assert(red.min.y < green.min.y && red.max.y < green.max.y && red.max.y > red.min.y + 10);
}

#define FILM                                                                                       \
    "bodies: {a: {" CUBE "}}\ntime: {step: 0.05, steps: 4}\noutput: {every: 1, formats: [%s], "    \
    "picture: {width: 51, height: 33}}"

Test(pictures, a_film_has_every_frame_at_the_pace_of_real_time) {
    if (!test_has_ffmpeg())
        cr_skip_test("ffmpeg is absent");
    test_require(test_run("-y a:b $(c); 'd'", FILM, "mp4") == SUP_OK);
    test_contains(
        run_shell(0, "ffprobe -v error -count_frames -of csv -show_entries "
                     "stream=width,height,r_frame_rate,nb_read_frames ./-y*/pictures/film.mp4")
            .out,
        "52,34,20/1,5");
}

Test(pictures, an_ffmpeg_that_is_absent_or_fails_is_named) {
    setenv("PATH", test_path(""), 1);
    cr_assert_eq(test_run("out", FILM, "mp4"), SUP_BAD_INPUT);
    test_contains(test_context()->message, "needs the program ffmpeg");
    cr_assert_not(sup_file_exists(test_path("out/config.yaml")));
    chmod(test_file("ffmpeg", "#!/bin/sh\necho \"no encoder for ${11}\" >&2\nexit 1\n"), 0700);
    cr_assert_eq(test_run("out", FILM, "{type: mp4, rate: 7}"), SUP_FAILED);
    test_contains(test_context()->message, "ffmpeg did not make the film: no encoder for 7.0");
    test_contains(test_read(test_path("out/metrics.json")), "\"failed\"");
    cr_assert(sup_file_exists(test_path("out/a/probes.npy")));
}

static const char *gallery_of_report(void) {
    const char *page = test_read(test_path("out/report.html")), *start = strstr(page, "<h2>Motion");
    cr_assert_not_null(start);
    return sup_format(test_arena(), "%.*s", (int)(strstr(page, "<h2>How") - start), start);
}

Test(pictures, a_report_has_the_same_strips_from_the_cache) {
    test_skip_if_sanitized();
    const char *keys = "variants: {a <b>: {}, slow: {gravity.1: -1}}\nreference: {gravity.1: -5}";
    const char *const *basis = OVERRIDES("bodies.cube.basis={type: rkpm, modes: 2, nodes: 30}",
                                         "bodies.cube.quadrature.points=200");
    test_require(falling_run(keys, basis) == SUP_OK);
    const char *first = gallery_of_report();
    cr_assert_eq(count_of(first, "<img"), 3);
    test_contains(first, "<span>0.4 s</span>");
    test_contains(first, "<figcaption>reference; a &lt;b&gt;; slow</figcaption>");
    test_contains(first, "<span>weight 1</span><span>weight 2</span></div>");
    run_shell(0, "rm -r out");
    test_require(falling_run(keys, basis) == SUP_OK);
    test_contains(test_notes(), "3 of 3 runs came from the cache");
    cr_assert_str_eq(gallery_of_report(), first);
}

// The last row of a panel with pixels that are much redder than blue, or with -1 the reverse.
static double last_row(const char *gallery, int sign, int panel) {
    const char *digits = strstr(gallery, "base64,") + strlen("base64,");
    sup_bytes jpeg = {0};
    cr_assert(sup_base64_decode(
        test_arena(), sup_format(test_arena(), "%.*s", (int)strcspn(digits, "\""), digits), &jpeg));
    int width = 0, height = 0, unused = 0;
    tjhandle decoder = tjInitDecompress();
    tjDecompressHeader3(decoder, jpeg.data, jpeg.size, &width, &height, &unused, &unused);
    uint8_t *pixel = SUP_NEW(test_arena(), uint8_t, 3 * (size_t)width * (size_t)height);
    cr_assert_eq(tjDecompress2(decoder, jpeg.data, jpeg.size, pixel, 0, 0, 0, TJPF_RGB, 0), 0);
    tjDestroy(decoder);
    double last = NAN;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++, pixel += 3)
            if (5 * x / width == panel && sign * (pixel[0] - pixel[2]) > 50)
                last = y;
    return last;
}

Test(pictures, a_strip_outlines_the_reference_at_the_same_time) {
    // Only the reference falls, and it records twice as often.
    test_require(falling_run("reference: {gravity.1: -30, time: {step: 0.05, steps: 8}}",
                             OVERRIDES("gravity.1=-1e-9", "dimensions=2")) == SUP_OK);
    const char *gallery = gallery_of_report();
    double start = last_row(gallery, -1, 4), drop = last_row(gallery, 1, 4) - start;
    EXPECT_NEAR(last_row(gallery, 1, 0), start, 2);
    EXPECT_NEAR(last_row(gallery, -1, 2), start, 1);
    // After n steps it has dropped 30 h^2 n (n + 1) / 2. It and its side of 2 fill the panel.
    EXPECT_NEAR(drop, 0.86 * 200 * 2.7 / 4.7, 2);
    EXPECT_NEAR(last_row(gallery, 1, 2) - start, drop * 20 / 72, 2);
}

Test(pictures, a_sketch_keeps_the_motion_and_is_refused_when_cut_short) {
    test_require(falling_run("variants: {a: {}}", NULL) == SUP_OK);
    sup_sketch sketch = {0};
    sup_bytes bytes = {0};
    const char *folder = test_path("out/runs/a/cube"), *path = test_path("out/runs/a/cube/.sketch");
    test_require(sup_sketch_read(test_context(), test_arena(), folder, &sketch) &&
                 sup_file_read(test_context(), test_arena(), path, &bytes));
    cr_assert_eq(sketch.frames, FALLING_STEPS + 1);
    EXPECT_NEAR(sup_sketch_frame(&sketch, test_arena(), 4)[7].y, sketch.rest.vertices[7].y - 1,
                1e-5);
    for (size_t size = 0; size < bytes.size; size = 2 * size + 1) {
        test_require(sup_file_write(test_context(), path, bytes.data, size));
        cr_assert_not(sup_sketch_read(test_context(), test_arena(), folder, &sketch));
    }
}

Test(pictures, particles_show_only_once_they_are_born) {
    test_file(
        "tap.yaml",
        "scene:\n  gravity: [0, 0, 0]\n  time: {step: 0.1, steps: 4}\n"
        "  bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.2, 0.2, 0.2]}, basis: "
        "{type: mpm, cell: 0.1}, material: {young: 10}, colour: [1, 0, 0], velocity: [2, 0, 0], "
        "emitter: {from: 0.15, until: 0.2}}}\n"
        "  output: {every: 1, formats: [png], picture: {" SMALL ", " FRONT "}}\n"
        "variants: {a: {}}\n");
    SUPPLE(0, "run", test_path("tap.yaml"), "--out", test_path("out"));
    sup_sketch sketch = {0};
    test_require(sup_sketch_read(test_context(), test_arena(), test_path("out/runs/a/a"), &sketch));
    EXPECT_NEAR(sketch.grain.spacing, 0.05, 1e-9);
    for (int frame = 0; frame < 5; frame += 1 + (frame == 1)) {
        cr_assert_eq(sup_box_size(patch_of(picture("out/runs/a", frame), 0)) > 0, frame > 1);
        cr_assert_eq(!isnan(sup_sketch_frame(&sketch, test_arena(), (size_t)frame)->x), frame > 1);
    }
    test_contains(test_read(test_path("out/report.html")), "own pictures");
}

#define PSNR "table: {metrics: [psnr]}\n"
#define GREY(level) "{output.picture.background: [" level ", " level ", " level "]}"

Test(pictures, psnr_compares_the_frames_after_the_first) {
    // The cube is in view only at the start, and the backgrounds differ by a fifth.
    test_require(falling_run(PSNR "variants: {same: " GREY("0.2") ", other: " GREY(
                                 "0.4") "}\nreference: " GREY("0.2"),
                             OVERRIDES("gravity.1=-1000", "output.formats=[png]",
                                       "output.picture={" SMALL ", floor: false, " FRONT "}")) ==
                 SUP_OK);
    EXPECT_NEAR(result_number(0, "psnr"), 100, 0);
    EXPECT_NEAR(result_number(1, "psnr"), 20 * log10(5), 1e-12);
    test_contains(test_read(test_path("out/table.md")), "13.98");
    cr_assert_eq(count_of(gallery_of_report(), "<figcaption>reference</figcaption>"), 1);
}

Test(pictures, psnr_refuses_pictures_that_cannot_be_compared) {
    const char *keys = PSNR "reference: {output.picture.width: 32}";
    cr_assert_eq(falling_run(keys, NULL), SUP_BAD_INPUT);
    test_contains(test_context()->message, "add 'png' to output.formats");
    cr_assert_eq(falling_run(keys, OVERRIDES("output.formats=[png]")), SUP_BAD_INPUT);
    test_contains(test_context()->message, "a 'position' and a 'target'");
    cr_assert_eq(falling_run(keys, OVERRIDES("output.formats=[png]", "output.picture={" FRONT "}")),
                 SUP_BAD_INPUT);
    test_contains(test_context()->message, "another camera, width or height");
}

// A quarter of a turn in the one step takes it from the front to the side, and it climbs 30
// degrees.
Test(pictures, an_orbiting_camera_sees_what_a_still_one_sees_from_the_same_place) {
    const char *scene =
        "gravity: [0, 0, 0]\ntime: {step: 2, steps: 1}\n"
        "bodies: {a: {geometry: {type: box, max: [1, 0.5, 2]}, " QUICK "}}\n"
        "output: {every: 1, formats: [png], picture: {" SMALL ", camera: {target: [1, 0, 0], %s}}}";
    test_require(
        test_run("moving", scene,
                 "position: [1, 0, 6], orbit: {azimuth: 45, elevation: 15, distance: 1}") ==
        SUP_OK);
    test_require(test_run("still", scene, "position: [7.92820323, 4, 0]") == SUP_OK);
    cr_assert_leq(difference(picture("moving", 1), picture("still", 1)), 2);
    cr_assert_gt(difference(picture("moving", 0), picture("still", 0)), 50);
}

Test(pictures, an_obstacle_shows_only_while_it_is_there_and_never_if_it_is_hidden) {
    const char *scene =
        "gravity: [0, 0, 0]\ntime: {step: 0.1, steps: 3}\n"
        "bodies: {a: {geometry: box, basis: {type: mpm, cell: 0.5}, material: {young: 1}}}\n"
        "obstacles: {b: {geometry: {type: sphere, center: [0.5, 0.5, 3], radius: 0.2}, "
        "velocity: [0.1, 0, 0], %s}}\n"
        "output: {every: 1, formats: [png, obj, vtu, ply, splats], picture: {" SMALL ", " FRONT
        ", floor: false}}";
    test_require(test_run("brief", scene, "from: 0.1, until: 0.3") == SUP_OK);
    test_require(test_run("hidden", scene, "hidden: true") == SUP_OK);
    for (int frame = 0; frame < 4; frame++) {
        bool is_there = frame == 1 || frame == 2;
        cr_assert_eq(difference(picture("brief", frame), picture("hidden", frame)) > 0, is_there);
        const char *name = sup_format(test_arena(), "brief/obstacles/b/frame_%04d.obj", frame);
        cr_assert_eq(strstr(test_read(test_path(name)), "\nf ") != NULL, is_there);
    }
    cr_assert_not(sup_path_is_folder(test_path("hidden/obstacles")));
}
