// The nerf geometry, on photographs of an ellipsoid that are made here, and on fields set by hand.
#include <png.h>
#include <string.h>
#include <turbojpeg.h>

#include "config/yaml.h"
#include "core/random.h"
#include "core/threads.h"
#include "device/rig.h"
#include "fixtures.h"
#include "plugins/geometry/nerf/train.h"
#include "shape/solid.h"
#include "support/checks.h"

enum { WIDTH = 40, HEIGHT = 32, PIXELS = WIDTH * HEIGHT };

static const sup_vec3 center = {{0.15, -0.1, 0.05}}, radii = {{0.85, 0.65, 0.55}};
#define VOLUME (4 * SUP_PI / 3 * radii.x * radii.y * radii.z)
#define QUICK "steps: 50, resolution: 16"

typedef enum backdrop { MASKED, WHITE, ROOM } backdrop;

typedef struct camera {
    sup_vec3 eye, right, up, back;
    double fx, fy, cx, cy, k1;
} camera;

// On a spiral over a sphere, upright about `up` and looking at the origin.
static camera camera_of(int view, int count, sup_vec3 up) {
    double z = 1 - 2 * (view + 0.5) / count, turn = view * SUP_PI * (3 - sqrt(5));
    camera c = {.back = sup_vec(sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z),
                WIDTH / 2.0 / tan(0.35),
                WIDTH / 2.0 / tan(0.35),
                WIDTH / 2.0,
                HEIGHT / 2.0};
    c.eye = sup_vec_scale(4, c.back);
    c.right = sup_vec_unit(sup_vec_cross(up, c.back));
    c.up = sup_vec_cross(c.back, c.right);
    return c;
}

static double paint(sup_vec3 p, int channel) {
    return 0.5 + 0.35 * sin(5 * p.e[channel] + 3 * p.e[(channel + 1) % 3]);
}

// The distance to where a ray enters (side -1) or leaves an ellipsoid, or NaN.
static double meet(sup_vec3 origin, sup_vec3 direction, sup_vec3 sizes, double side) {
    sup_mat3 unit = sup_mat_diagonal(1 / sizes.x, 1 / sizes.y, 1 / sizes.z);
    sup_vec3 o = sup_mat_apply(unit, sup_vec_sub(origin, center)),
             d = sup_mat_apply(unit, direction);
    double a = sup_vec_dot(d, d), b = sup_vec_dot(o, d);
    return (-b + side * sqrt(b * b - a * (sup_vec_dot(o, o) - 1))) / a;
}

// Each pixel is the mean of four rays.
static const uint8_t *photograph(camera c, backdrop behind) {
    uint8_t *pixels = SUP_NEW(test_arena(), uint8_t, 4 * (size_t)PIXELS);
    for (int p = 0; p < PIXELS; p++) {
        double sums[3] = {0}, hits = 0;
        for (int k = 0, row = p / WIDTH; k < 4; k++) {
            double x = (p % WIDTH + (k % 2 ? 0.25 : 0.75) - c.cx) / c.fx,
                   y = (row + (k < 2 ? 0.25 : 0.75) - c.cy) / c.fy, s = 1,
                   bend = c.k1 * (x * x + y * y);
            for (int i = 0; i < 4; i++)
                s -= (s + bend * s * s * s - 1) / (1 + 3 * bend * s * s);
            sup_vec3 d =
                sup_vec_sub(sup_vec_step(sup_vec_scale(s * x, c.right), -s * y, c.up), c.back);
            double t = meet(c.eye, d, radii, -1);
            sup_vec3 wall = sup_vec_step(c.eye, meet(c.eye, d, sup_vec(6, 6, 6), 1), d);
            for (int i = 0; i < 3 && (!isnan(t) || behind != MASKED); i++)
                sums[i] += !isnan(t)         ? paint(sup_vec_step(c.eye, t, d), i)
                           : behind == WHITE ? 1
                                             : paint(sup_vec_scale(0.15, wall), 2 - i);
            hits += !isnan(t) || behind != MASKED;
        }
        for (int i = 0; i < 4 && hits > 0; i++)
            pixels[4 * p + i] = (uint8_t)lround(255 * (i < 3 ? sums[i] / hits : hits / 4));
    }
    return pixels;
}

static void write_png(const char *name, const uint8_t *pixels) {
    png_image png = {NULL, PNG_IMAGE_VERSION, WIDTH, HEIGHT, PNG_FORMAT_RGBA};
    cr_assert(png_image_write_to_file(&png, test_path(name), 0, pixels, 0, NULL));
}

static void write_jpeg(const char *name, const uint8_t *pixels) {
    tjhandle encoder = tjInitCompress();
    unsigned char *data = NULL;
    unsigned long size = 0;
    cr_assert_eq(
        tjCompress2(encoder, pixels, WIDTH, 0, HEIGHT, TJPF_RGBA, &data, &size, TJSAMP_444, 98, 0),
        0);
    fixture_file(name, data, size);
    tjFree(data);
    tjDestroy(encoder);
}

static void add_frame(sup_text *json, camera c, const char *keys) {
    sup_text_print(json, "%s\n{%s, \"transform_matrix\": [",
                   json->data[json->size - 1] == '[' ? "" : ",", keys);
    for (int i = 0; i < 3; i++)
        sup_text_print(json, "[%.9f, %.9f, %.9f, %.9f], ", c.right.e[i], c.up.e[i], c.back.e[i],
                       c.eye.e[i]);
    sup_text_add(json, "[0, 0, 0, 1]]}");
}

// set/transforms_PART.json and its images, set/PART_0.png and on.
static const char *write_blender(const char *part, int count, backdrop behind) {
    sup_arena *arena = test_arena();
    test_require(sup_folder_create(test_context(), test_path("set")));
    sup_text json = sup_text_create(arena);
    sup_text_add(&json, "{\"camera_angle_x\": 0.7, \"frames\": [");
    for (int v = 0; v < count; v++) {
        camera c = camera_of(v, count, sup_vec(0, 0, 1));
        write_png(sup_format(arena, "set/%s_%d.png", part, v), photograph(c, behind));
        add_frame(&json, c, sup_format(arena, "\"file_path\": \"./%s_%d\"", part, v));
    }
    sup_text_add(&json, "]}");
    test_file(sup_format(arena, "set/transforms_%s.json", part), json.data);
    return json.data;
}

// With -y up and a lens for each frame, stated for images of twice the size. One image is missing.
static void write_capture(int count, backdrop behind) {
    sup_arena *arena = test_arena();
    test_require(sup_folder_create(test_context(), test_path("set/images")));
    sup_text json = sup_text_create(arena);
    sup_text_add(&json,
                 "{\"w\": 80, \"h\": 64.0, \"k1\": 0.8, \"cx\": 46, \"cy\": 29, \"fl_x\": 1, "
                 "\"aabb_scale\": 8, \"frames\": [");
    for (int v = 0; v < count; v++) {
        camera c = camera_of(v, count, sup_vec(0, -1, 0));
        c = (camera){c.eye, c.right, c.up, c.back, 44 + 3 * (v % 3), 52 - v % 5, 23, 14.5, 0.8};
        if (v != 3)
            write_jpeg(sup_format(arena, "set/images/%d.JPG", v), photograph(c, behind));
        add_frame(&json, c,
                  sup_format(arena,
                             "\"file_path\": \"images\\\\%d.JPG\", \"fl_x\": %g, \"fl_y\": %g", v,
                             2 * c.fx, 2 * c.fy));
    }
    sup_text_add(&json, "]}");
    test_file("set/transforms.json", json.data);
}

static sup_bytes bytes_of(const char *name) {
    sup_bytes bytes;
    test_require(sup_file_read(test_context(), test_arena(), test_path(name), &bytes));
    return bytes;
}

static bool same_files(const char *a, const char *b) {
    sup_bytes first = bytes_of(a), second = bytes_of(b);
    return first.size == second.size && memcmp(first.data, second.data, first.size) == 0;
}

static sup_trained read_saved(const char *name) {
    sup_trained trained;
    test_require(sup_stored_read(test_context(), test_arena(), name, bytes_of(name), &trained));
    return trained;
}

static sup_contents contents_of(const sup_shape *shape) {
    return shape->vtable->contents(shape->instance.self, test_arena());
}

// The volume that lies in the shape or in the ellipsoid but not in both, over the ellipsoid's.
static double mismatch(const sup_shape *shape, double *volume) {
    enum { POINTS = 40000 };
    sup_random random = sup_random_create(1, 0);
    double wrong = 0, each = 2.4 * 2.4 * 2.4 / POINTS;
    *volume = 0;
    for (int k = 0; k < POINTS; k++) {
        sup_vec3 p = sup_random_point(&random, (sup_box){{{-1.2, -1.2, -1.2}}, {{1.2, 1.2, 1.2}}}),
                 o = sup_vec_sub(p, center);
        bool inside = fixture_inside(shape, p.x, p.y, p.z);
        wrong += inside != (sup_vec_norm(sup_vec(o.x / radii.x, o.y / radii.y, o.z / radii.z)) < 1);
        *volume += each * inside;
    }
    return wrong * each / VOLUME;
}

// Draws through the vtable alone, and compares with a photograph.
static double psnr_of_radiance(const sup_shape *shape, camera c) {
    enum { STEPS = 200 };
    const uint8_t *truth = photograph(c, WHITE);
    double sum = 0, step = 2.4 / STEPS;
    for (int p = 0; p < PIXELS; p++) {
        int row = p / WIDTH;
        sup_vec3 across = sup_vec_scale((p % WIDTH + 0.5 - c.cx) / c.fx, c.right),
                 d = sup_vec_unit(
                     sup_vec_sub(sup_vec_step(across, (c.cy - row - 0.5) / c.fy, c.up), c.back)),
                 points[STEPS], directions[STEPS];
        float densities[STEPS], colours[STEPS][3];
        for (int k = 0; k < STEPS; k++)
            points[k] = sup_vec_step(c.eye, 2.8 + k * step, directions[k] = d);
        shape->vtable->radiance(shape->instance.self, STEPS, points, directions, densities,
                                colours[0]);
        for (int i = 0; i < 3; i++) {
            double colour = 1;
            for (int k = STEPS; k-- > 0;)
                colour = colours[k][i] + exp(-densities[k] * step) * (colour - colours[k][i]);
            sum += pow(colour - truth[4 * p + i] / 255.0, 2) / (3 * PIXELS);
        }
    }
    return -10 * log10(sum);
}

// A pixel is 0.073 long at the object, and a surface half a pixel out would add 17% to its volume.
Test(nerf, a_blender_set_gives_the_shape_and_shows_new_views) {
    test_skip_if_sanitized();
    write_blender("train", 32, MASKED);
    const sup_shape *shape = fixture_shape("{path: set, steps: 250, resolution: 32, save: a.nerf}");
    double volume = 0, psnr = read_saved("a.nerf").record.psnr;
    cr_assert_lt(mismatch(shape, &volume), 0.1);
    EXPECT_NEAR(volume / VOLUME, 1, 0.05);
    cr_assert_gt(psnr, 30);
    test_contains(test_notes(), sup_format(test_arena(), "%.2f dB on 4 held-out views", psnr));
    double drawn = 0;
    for (int v = 0; v < 32; v += 8)
        drawn += psnr_of_radiance(shape, camera_of(v, 32, sup_vec(0, 0, 1))) / 4;
    EXPECT_NEAR(drawn, psnr, 1);
    sup_contents contents = contents_of(shape);
    cr_assert(contents.count == 32 && contents.up.z == 1);
    test_contains(contents.facts[0], "(every 8th) of 40 x 32 pixels");
    cr_assert_eq(sup_solid_create(test_context(), test_arena(), shape, 3)->part_count, 1);
}

Test(nerf, a_capture_on_white_is_read_with_its_lenses) {
    test_skip_if_sanitized();
    write_capture(33, WHITE);
    const sup_shape *shape =
        fixture_shape("{path: set/transforms.json, steps: 250, resolution: 32, save: a.nerf}");
    double volume = 0;
    cr_assert_lt(mismatch(shape, &volume), 0.1);
    cr_assert_gt(read_saved("a.nerf").record.psnr, 30);
    test_contains(test_notes(), "left out: 1, such as 'images\\3.JPG'");
    cr_assert(contents_of(shape).count == 32 && contents_of(shape).up.y == -1);
}

Test(nerf, a_room_about_the_object_stays_out_of_the_body) {
    test_skip_if_sanitized();
    write_capture(65, ROOM);
    fixture_shape("{path: set, steps: 300, resolution: 40, save: a.nerf}");
    test_contains(test_notes(), "has a background");
    double volume = 0;
    cr_assert_lt(mismatch(fixture_shape("a.nerf"), &volume), 0.1);
    cr_assert_gt(read_saved("a.nerf").record.psnr, 30);
}

static void count_steps(void *user, const char *task, size_t done, size_t total) {
    *(int *)user += strstr(task, "training") && done == total;
}

static sup_hash hash_of(const char *yaml) {
    sup_hash hash = {0};
    test_require(sup_node_hash(test_context(), test_config("geometry", yaml), &hash));
    return hash;
}

Test(nerf, it_trains_once_for_the_same_inputs_and_alike_on_any_threads) {
    write_blender("train", 9, ROOM);
    int trainings = 0;
    sup_context_listen(test_context(),
                       &(sup_listener){sizeof(sup_listener), &trainings, .progress = count_steps});
    omp_set_num_threads(1);
    fixture_shape("{path: set, " QUICK ", save: kept/a.nerf}");
    fixture_shape("{path: set/transforms_train.json, " QUICK ", threshold: 0.5}");
    cr_assert_eq(trainings, 1);

    const char *entry = sup_folder_list(test_arena(), test_path("cache/fields"))[0];
    test_require(sup_file_write(test_context(), entry, test_read(entry), 1000));
    omp_set_num_threads(3);
    fixture_shape("{path: set, " QUICK ", save: b.nerf}");
    cr_assert(trainings == 2 && same_files("kept/a.nerf", "b.nerf"));

    // A held-out image changes the keys and the score, and nothing of the field.
    omp_set_num_threads(1);
    sup_hash before = hash_of("set");
    write_png("set/train_8.png", photograph(camera_of(0, 9, sup_vec(1, 0, 0)), WHITE));
    cr_assert_neq(hash_of("set").low, before.low);
    fixture_shape("{path: set, " QUICK ", save: b.nerf}");
    sup_trained a = read_saved("kept/a.nerf"), b = read_saved("b.nerf");
    cr_assert(trainings == 3 && a.record.psnr != b.record.psnr);
    b.record.psnr = a.record.psnr;
    sup_bytes again = sup_stored_write(test_arena(), &b);
    fixture_file("c.nerf", again.data, again.size);
    cr_assert(same_files("kept/a.nerf", "c.nerf"));
}

Test(nerf, with_a_device_it_says_that_the_cpu_trains_it) {
    test_skip_if_sanitized();
    write_blender("train", 9, ROOM);
    test_use_device();
    fixture_shape("{path: set, " QUICK "}");
    test_contains(test_notes(), "nerf: there is no device code for training");
}

Test(nerf, a_test_file_is_held_out_and_bounds_limit_the_field) {
    const char *listing = write_blender("train", 9, MASKED);
    write_blender("test", 3, MASKED);
    const sup_shape *shape = fixture_shape(
        "{path: set, " QUICK ", save: a.nerf, bounds: {min: [-2, -2, -2], max: [0.5, 2, 2]}}");
    test_contains(contents_of(shape).facts[0], "3 held-out views (the test file's)");
    test_contains(contents_of(shape).facts[1], "50 steps on 9 views");
    cr_assert_leq(read_saved("a.nerf").field.grid.box.max.x, 0.5);

    for (int v = 0; v < 3; v++)
        write_png(sup_format(test_arena(), "set/test_%d.png", v),
                  photograph(camera_of(v, 3, sup_vec(0, 0, 1)), ROOM));
    fixture_shape("{path: set, " QUICK "}");
    test_contains(test_notes(), "set shows its held-out views poorly");

    test_file("set/transforms_test.json", listing);
    sup_views views;
    test_require(sup_views_read(test_context(), test_arena(), test_path("set"), &views));
    cr_assert(views.count == 9 && views.training == 7 && !views.has_test_file);
}

Test(nerf, a_lens_follows_opencv_and_shrinking_an_image_keeps_its_rays) {
    write_blender("train", 1, MASKED);
    sup_view view = {test_path("set/train_0.png"),
                     .axes = sup_mat_identity(),
                     {{1.1, 1.3}, {0.45, 0.55}, {0.1, -0.2, 0.3}, {0.01, -0.02}}};
    // By hand: r^2 = 0.13, so the radial factor is 1.0102791.
    double at[2];
    cr_assert(sup_view_project(&view, sup_vec(0.6, 0.4, -2), at));
    EXPECT_NEAR(at[0], 0.45 + 1.1 * (0.30308373 - 0.0012 - 0.0062), 1e-12);
    EXPECT_NEAR(at[1], 0.55 + 1.3 * (-0.20205582 + 0.0021 + 0.0024), 1e-12);
    cr_assert_not(sup_view_project(&view, sup_vec(0.6, 0.4, 2), at));

    sup_view small = view;
    test_require(sup_view_load(test_context(), test_arena(), &view, WIDTH) &&
                 sup_view_load(test_context(), test_arena(), &small, 14));
    cr_assert(small.width == 13 && small.height == 10);
    for (int p = 0; p < 130; p++) {
        int column = p % 13, row = p / 13, alpha = 0;
        sup_vec3 direction = sup_view_direction(&small, column, row);
        cr_assert(sup_view_project(&view, direction, at));
        EXPECT_NEAR(hypot(at[0] * WIDTH - 3 * column - 1.5, at[1] * HEIGHT - 3 * row - 1.5), 0,
                    1e-3);
        for (int k = 0; k < 9; k++)
            alpha += view.pixels[4 * ((3 * row + k / 3) * WIDTH + 3 * column + k % 3) + 3];
        EXPECT_NEAR(small.pixels[4 * p + 3], alpha / 9.0, 0.5);
    }
}

// Of zeros over the cube from -1 to 1.
static sup_radiance_field full_field(double shell, double cells) {
    sup_field_grid grid =
        sup_field_grid_create((sup_box){{{-1, -1, -1}}, {{1, 1, 1}}}, shell, cells);
    size_t count = sup_cells_count(grid.nodes);
    return sup_field_create(test_arena(), grid,
                            memset(SUP_NEW(test_arena(), uint8_t, count), 1, count));
}

static float loss_of(const sup_radiance_field *field, uint64_t seed, sup_field_ray *ray) {
    sup_random random = sup_random_create(seed, 0);
    sup_vec3 from = sup_vec_scale(3, sup_vec_unit(sup_random_point(&random, field->grid.box))),
             to = sup_random_point(&random, field->grid.box);
    sup_surroundings about = {{{{-9, -9, -9}}, {{9, 9, 9}}}};
    sup_ray_march(field, &about, from, sup_vec_unit(sup_vec_sub(to, from)), 0.3, ray);
    return sup_ray_loss(ray, (uint8_t[]){120, 10, 70, 150}, (float[]){0.9F, 0.2F, 0.5F}, 0.05F);
}

Test(nerf, the_gradient_of_a_ray_agrees_with_finite_differences) {
    sup_field_ray ray = {SUP_NEW(test_arena(), sup_ray_sample, SUP_MOST_RAY_SAMPLES)};
    for (uint64_t seed = 0; seed < 24; seed++) {
        sup_radiance_field field = full_field(seed % 2 ? 0.5 : 0, 6);
        size_t rows = field.row_count;
        sup_random random = sup_random_create(seed, 1);
        for (size_t k = SUP_ROW; k < rows * SUP_ROW; k++)
            field.rows[k / SUP_ROW].e[k % SUP_ROW] =
                (float)sup_random_uniform(&random) - (k % SUP_ROW == SUP_LOG_DEPTH ? 2.0F : 0.5F);
        sup_field_chart(test_arena(), &field);
        sup_gathered sum = {SUP_NEW(test_arena(), sup_row, rows),
                            SUP_NEW(test_arena(), float, rows)};
        loss_of(&field, seed, &ray);
        for (size_t share = 0; share < 2; share++)
            sup_ray_scatter(&field, &ray, share, 2, sum);
        double largest = 0;
        for (size_t k = 0; k < rows * SUP_ROW; k++) {
            size_t r = k / SUP_ROW, e = k % SUP_ROW;
            if (sum.weights[r] == 0 || (e % 4 == 3 && e != SUP_LOG_DEPTH))
                continue;
            float *value = &field.rows[r].e[e], was = *value, h = 0.02F;
            *value = was + h;
            double above = loss_of(&field, seed, &ray);
            *value = was - h;
            double slope = (above - loss_of(&field, seed, &ray)) / (2 * h);
            *value = was;
            EXPECT_NEAR(sum.gradients[r].e[e], slope, 2e-5 + 1e-3 * fabs(slope));
            largest = sup_max(largest, fabs(slope));
        }
        cr_assert_gt(largest, 1e-3);
    }
}

// A skin from radius 0.5 to 0.7, with a window and with its inside unseen, and a speck beside it.
// Its density is 10 at radius 0.7, and falls e-fold in each further 0.05.
static sup_bytes write_hollow_ball(double cells) {
    sup_trained ball = {full_field(0, cells), .record = {8, 1, .psnr = 30, {{0, 0, 1}}}};
    const sup_field_grid *grid = &ball.field.grid;
    uint8_t *clear = SUP_NEW(test_arena(), uint8_t, sup_cells_count(grid->nodes));
    for (size_t n = 0; n < sup_cells_count(grid->nodes); n++) {
        sup_vec3 p = sup_field_point(grid, sup_cell_index(grid->nodes, n));
        double r = sup_vec_norm(p), depth = log(10 * grid->cell) + (0.7 - r) / 0.05;
        bool speck = sup_vec_distance(p, sup_vec(0.8, 0.8, 0.8)) < 0.09,
             open = r < 0.5 || (p.z < 0 && hypot(p.x, p.y) < 0.12);
        if (ball.field.links[n])
            ball.field.rows[ball.field.links[n]].e[SUP_LOG_DEPTH] =
                (float)(speck  ? 2
                        : open ? -9
                               : sup_max(depth, -9));
        clear[n] = r > 0.6 && !(p.z < 0 && hypot(p.x, p.y) < 0.12);
    }
    ball.clear = clear;
    sup_bytes bytes = sup_stored_write(test_arena(), &ball);
    fixture_file("ball", bytes.data, bytes.size);
    return bytes;
}

static double density_at(const sup_shape *shape, sup_vec3 point) {
    float density = NAN;
    shape->vtable->radiance(shape->instance.self, 1, &point, NULL, &density, NULL);
    return density;
}

static double volume_of(const sup_shape *shape) {
    return sup_solid_create(test_context(), test_arena(), shape, 3)->volume;
}

Test(nerf, the_body_is_filled_cleared_of_floaters_and_cropped) {
    write_hollow_ball(40);
    const sup_shape *shape = fixture_shape("{path: ball, threshold: 10}");
    double whole = 4 * SUP_PI / 3 * pow(0.7, 3);
    EXPECT_NEAR(volume_of(shape) / whole, 1, 0.02);
    EXPECT_NEAR(density_at(shape, sup_vec(0, 0.72, 0)), 10 * exp(-0.4), 0.05);
    cr_assert_not(fixture_inside(shape, 0, 0, -0.85), "it is unseen, but nothing encloses it");
    cr_assert(!fixture_inside(shape, 0.8, 0.8, 0.8) &&
              density_at(shape, sup_vec(0.8, 0.8, 0.8)) == 0);
    test_contains(contents_of(shape).warnings[0], "floaters are dropped: 1");

    shape = fixture_shape("{path: ball, threshold: 3.679}");
    EXPECT_NEAR(volume_of(shape) / whole, pow(0.75 / 0.7, 3), 0.025);
    shape = fixture_shape("{path: ball, threshold: 10, crop: {min: [0, -1, -1], max: [1, 1, 1]}}");
    EXPECT_NEAR(volume_of(shape) / whole, 0.5, 0.01);
    cr_assert(shape->bounds.min.x == 0 && density_at(shape, sup_vec(-0.01, 0.6, 0)) == 0);
}

Test(nerf, a_floor_is_only_as_thick_as_the_cameras_can_tell) {
    sup_trained floor = {full_field(0, 20), .record.up = {{0, 0, 1}}};
    const sup_field_grid *grid = &floor.field.grid;
    uint8_t *clear = SUP_NEW(test_arena(), uint8_t, sup_cells_count(grid->nodes));
    for (size_t n = 0; n < sup_cells_count(grid->nodes); n++) {
        clear[n] = sup_field_point(grid, sup_cell_index(grid->nodes, n)).z > 0.05;
        if (floor.field.links[n] && clear[n])
            floor.field.rows[floor.field.links[n]].e[SUP_LOG_DEPTH] = -9;
    }
    floor.clear = clear;
    sup_bytes bytes = sup_stored_write(test_arena(), &floor);
    fixture_file("floor", bytes.data, bytes.size);
    const sup_shape *shape = fixture_shape("floor");
    cr_assert(fixture_inside(shape, 0, 0, 0) && fixture_inside(shape, 0, 0, -0.2));
    cr_assert(!fixture_inside(shape, 0, 0, 0.1) && !fixture_inside(shape, 0, 0, -0.3));
}

Test(nerf, a_saved_field_conforms_and_falls) {
    write_hollow_ball(20);
    test_conforms(fixture_shape("ball")->instance.plugin,
                  KEYS(sup_format(test_arena(), "path=%s", test_path("ball"))));
    sup_system *system = test_system("time: {step: 0.01}\nbodies: {a: {geometry: ball, basis: "
                                     "affine, quadrature: {points: 200}}}");
    test_steps(system, 1);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(0, 0, 0)).y, -9.8e-4, 1e-7);
}

static void refused(const char *keys, const char *cause) {
    cr_assert_null(fixture_try(sup_format(test_arena(), "{type: nerf, %s}", keys)), "%s", cause);
    cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    test_contains(test_context()->message, cause);
}

Test(nerf, a_damaged_field_is_refused) {
    sup_bytes whole = write_hollow_ball(6);
    for (size_t size = 8; size < whole.size; size += size < 200 ? 1 : 997) {
        fixture_file("cut", whole.data, size);
        refused("path: cut", "cut: the file is cut off");
    }
    for (size_t at = 8; at < whole.size; at += at < 200 ? 1 : 997) {
        uint8_t *changed = sup_copy(test_arena(), whole.data, whole.size, 1);
        changed[at] ^= (uint8_t)(1U << at % 8);
        fixture_file("changed", changed, whole.size);
        refused("path: changed", at < 16 ? "this program reads format 1" : "changed: the file is");
    }
}

Test(nerf, keys_that_cannot_be_met_are_refused) {
    write_hollow_ball(12);
    refused("path: ball, steps: 100", "ball is trained already; remove 'steps'");
    refused("path: ball, threshold: 1e9", "reaches a density of 1e+09 nowhere");
    refused("path: ball, crop: {min: [2, 2, 2], max: [3, 3, 3]}", "nowhere within the crop");
    refused("path: ball, crop: {min: [0, 2, 0], max: [1, 1, 1]}", "not below 'max' in y");
    test_file("notes.txt", "mine");
    refused("path: ball, save: notes.txt", "notes.txt exists and is not a trained field");
    cr_assert_str_eq(test_read(test_path("notes.txt")), "mine");
}

static void write_edited(const char *text, const char *old, const char *new) {
    const char *at = strstr(text, old);
    cr_assert_not_null(at, "%s", old);
    test_file("set/transforms_train.json",
              sup_format(test_arena(), "%.*s%s%s", (int)(at - text), text, new, at + strlen(old)));
}

Test(nerf, a_faulty_listing_is_refused_by_name) {
    static const char *const faults[][3] = {
        {"\"frames\"", "\"views\"", "no list of 'frames'"},
        {"0.7,", "0.7;", "transforms_train.json:1: this is not JSON"},
        {"0.7", "40", "frame 0: it needs a focal length"},
        {"camera_angle_x", "angle", "it needs a focal length"},
        {"0.7", "\"wide\"", "'camera_angle_x' is not a number"},
        {"0.7", "0.7, \"w\": 32, \"h\": 40", "another shape, 40 x 32"},
        {"0.7", "0.7, \"camera_model\": \"OPENCV_FISHEYE\"", "'OPENCV_FISHEYE' is not supported"},
        {"0.7", "0.7, \"is_fisheye\": true", "'is_fisheye' is not supported"},
        {"0.7", "0.7, \"aabb_scale\": 0", "must be above 0"},
        {"0.7", "0.7, \"aabb_scale\": 1, \"offset\": [9, 0, 0]", "outside the cube"},
        {"file_path", "image", "it needs a 'file_path'"},
        {"train_1", "gone",
         "it has 2 images, and needs at least 3; 1 are missing, such as './gone'"},
        {"[[", "[[1, ", "four rows of four numbers"},
        {"[[", "[[1, 1, 1, 1], [1, 1, 1, 1], [1, 1, 1, 1]], \"old\": [[", "not at right angles"}};
    const char *listing = write_blender("train", 3, MASKED);
    for (size_t k = 0; k < SUP_COUNT(faults); k++) {
        write_edited(listing, faults[k][0], faults[k][1]);
        refused("path: set", faults[k][2]);
        test_contains(test_context()->message, "transforms_train.json");
    }
    for (size_t size = 0; size < strlen(listing); size += 7) {
        fixture_file("set/transforms_train.json", listing, size);
        refused("path: set", "transforms_train.json:");
    }
    refused("path: .", "the folder has no transforms.json");
}

Test(nerf, cameras_and_images_that_show_nothing_are_refused) {
    write_blender("train", 6, MASKED);
    for (int v = 0; v < 6; v++)
        write_png(sup_format(test_arena(), "set/train_%d.png", v),
                  SUP_NEW(test_arena(), uint8_t, 4 * (size_t)PIXELS));
    refused("path: set, " QUICK, "training found nothing");
    for (int still = 0; still < 2; still++) {
        sup_text json = sup_text_create(test_arena());
        sup_text_add(&json, "{\"camera_angle_x\": 0.7, \"frames\": [");
        for (int v = 0; v < 6; v++) {
            camera c = camera_of(v, 6, sup_vec(0, 0, 1));
            c.eye = still ? center : sup_vec_scale(-1, c.eye);
            add_frame(&json, c, sup_format(test_arena(), "\"file_path\": \"train_%d\"", v));
        }
        sup_text_add(&json, "]}");
        test_file("set/transforms_train.json", json.data);
        refused("path: set", still ? "cameras are at one point" : "look away from each other");
    }
}

Test(nerf, a_damaged_image_is_refused_by_name) {
    write_blender("train", 3, MASKED);
    write_jpeg("photo", photograph(camera_of(0, 1, sup_vec(0, 0, 1)), ROOM));
    sup_bytes images[] = {bytes_of("set/train_1.png"), bytes_of("photo")};
    for (size_t k = 0; k < SUP_COUNT(images); k++)
        for (size_t size = 4; size < images[k].size - 20; size += 41) {
            fixture_file("set/train_1.png", images[k].data, size);
            refused("path: set", "train_1.png: the image is damaged or cut off");
        }
    uint8_t *frame = memmem(images[1].data, images[1].size, "\xFF\xC0", 2);
    memset(frame + 5, 0xF0, 4);
    fixture_file("set/train_1.png", images[1].data, images[1].size);
    refused("path: set", "it cannot hold 61680 x 61680 pixels");
    test_file("set/train_1.png", "GIF89a");
    refused("path: set", "train_1.png: the image is neither PNG nor JPEG");
}

Test(nerf, it_claims_only_its_own_files) {
    const char *listing = write_blender("train", 3, MASKED);
    sup_text wide = sup_text_create(test_arena());
    sup_text_add(&wide, "\xFF\xFE");
    for (const char *c = listing; *c; c++)
        sup_text_append(&wide, (char[]){*c, 0}, 2);
    const char *renamed = fixture_file("set/cameras.txt", wide.data, wide.size);
    const sup_plugin *nerf = sup_reader_find(test_context(), test_path("set/"));
    cr_assert(nerf && nerf == sup_reader_find(test_context(), renamed));
    cr_assert_str_eq(nerf->name, "nerf");
    sup_views views;
    test_require(sup_views_read(test_context(), test_arena(), renamed, &views));
    cr_assert_eq(views.count, 3);
    cr_assert_neq(sup_reader_find(test_context(), test_file("transforms.json", "{\"bodies\": {}}")),
                  nerf);
    cr_assert_neq(sup_reader_find(test_context(), test_path("set/train_0.png")), nerf);
}

Test(nerf, the_real_sets_hold_what_their_sources_say) {
    static const struct {
        const char *name;
        size_t count, training, missing;
        int width, height;
    } sets[] = {{"nerf/lego_NC", 100, 87, 0, 100, 100},
                {"nerf/fox_NC", 50, 43, 17, 270, 480},
                {"nerf/fox_NC/transforms.original.json", 50, 43, 17, 270, 480}};
    sup_views views[3];
    for (size_t k = 0; k < SUP_COUNT(sets); k++) {
        sup_views *v = &views[k];
        test_require(sup_views_read(test_context(), test_arena(), test_data(sets[k].name), v) &&
                     sup_view_load(test_context(), test_arena(), v->all, 1000));
        cr_assert(v->count == sets[k].count && v->training == sets[k].training &&
                  v->missing == sets[k].missing && v->up.z == 1);
        cr_assert(v->all->width == sets[k].width && v->all->height == sets[k].height);
    }
    EXPECT_NEAR(sup_vec_distance(sup_view_direction(views[1].all, 0, 0),
                                 sup_view_direction(views[2].all, 0, 0)),
                0, 1e-6);
}

Test(nerf, lego_passes_24_db_after_a_short_training) {
    test_skip_if_sanitized();
    fixture_shape(sup_format(test_arena(), "{path: '%s', steps: 200, resolution: 48, save: a.nerf}",
                             test_data("nerf/lego_NC")));
    cr_assert_gt(read_saved("a.nerf").record.psnr, 24);
}
