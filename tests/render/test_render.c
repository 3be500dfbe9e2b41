// The renderer against closed forms.
#include <omp.h>
#include <string.h>

#include "conformance/audit.h"
#include "experiments/pie_nerf/bend.h"
#include "math/grid.h"
#include "math/splats.h"
#include "render/warp.h"
#include "support/support.h"

enum { WIDTH = 70, HEIGHT = 50, PIXELS = WIDTH * HEIGHT };
static const double FOCAL = 100, Y0 = 0.28209479177387814;

// At the origin, with the scene's own axes.
static sup_camera plain_camera(void) {
    return (sup_camera){WIDTH, HEIGHT, FOCAL, .axes = sup_mat_identity()};
}

// On black, and lit from the camera.
static sup_stage stage_of(size_t count, sup_thing *things) {
    return (sup_stage){count, things, .up = {{0, -1, 0}}, {{{-1, -1, 4}}, {{1, 1, 6}}}, true};
}

static sup_image draw(size_t count, sup_thing *things) {
    sup_stage stage = stage_of(count, things);
    sup_camera camera = plain_camera();
    return sup_render(test_arena(), &stage, &camera);
}

static double covered(size_t count, sup_thing *things) {
    sup_stage stage = stage_of(count, things);
    sup_camera camera = plain_camera();
    sup_image image = sup_render_cover(test_arena(), &stage, &camera);
    double sum = 0;
    for (size_t p = 0; p < PIXELS; p++)
        sum += image.pixels[3 * p];
    return sum;
}

static const float *pixel(sup_image image, int x, int y) {
    return image.pixels + 3 * (size_t)(y * image.width + x);
}

static double difference(sup_image a, sup_image b) {
    double most = 0;
    for (int k = 0; k < 3 * a.width * a.height; k++)
        most = sup_worse(most, fabsf(a.pixels[k] - b.pixels[k]));
    return most;
}

// Of degree 1, with only its constant colour set.
static sup_thing splat(sup_vec3 center, sup_vec3 scale, sup_mat3 R, float opacity,
                       sup_vec3 colour) {
    float *own = SUP_NEW(test_arena(), float, 20);
    for (int i = 0; i < 3; i++) {
        own[i] = (float)scale.e[i];
        own[8 + i] = (float)((colour.e[i] - 0.5) / Y0);
    }
    sup_matrix_quaternion(R, own + 3);
    own[7] = opacity;
    return (sup_thing){SUP_THING_SPLATS,
                       .splats = {1, 1, 1, sup_copy(test_arena(), &center, 1, sizeof center), own,
                                  own + 3, own + 7, own + 8}};
}

// It fills the view at one depth.
static sup_thing veil(double depth, float opacity, sup_vec3 colour) {
    return splat(sup_vec(0, 0, depth), sup_vec(1e3, 1e3, 1e-6), sup_mat_identity(), opacity,
                 colour);
}

static sup_thing quad(const sup_vec3 corners[4], sup_vec3 colour) {
    static const uint32_t halves[] = {0, 1, 2, 0, 2, 3};
    return (sup_thing){SUP_THING_SURFACE,
                       colour,
                       {4, 2, sup_copy(test_arena(), corners, 4, sizeof *corners), halves}};
}

static sup_thing wall(double z, sup_vec3 colour) {
    return quad((sup_vec3[]){{{-9, -9, z}}, {{9, -9, z}}, {{9, 9, z}}, {{-9, 9, z}}}, colour);
}

// A box of green fog, of density 2, which is blue too when seen along +x.
static void fog(const void *data, size_t count, const sup_vec3 *points, const sup_vec3 *directions,
                float *densities, float *colours) {
    const sup_box *box = data;
    for (size_t p = 0; p < count; p++) {
        densities[p] = sup_box_distance(*box, points[p]) == 0 ? 2 : 0;
        if (colours)
            memcpy(colours + 3 * p, (float[]){0, 1, (float)directions[p].x}, 3 * sizeof *colours);
    }
}

static sup_thing fog_in(sup_box box) {
    return (sup_thing){SUP_THING_FIELD,
                       .field = {box, 0.005, fog, sup_copy(test_arena(), &box, 1, sizeof box)}};
}

static void expect_footprint(sup_thing thing, sup_vec3 at, double xx, double xy, double yy) {
    sup_image image = draw(1, &thing);
    xx += 0.3;
    yy += 0.3;
    for (int p = 0; p < PIXELS; p++) {
        int column = p % WIDTH, row = p / WIDTH;
        double x = column + 0.5 - at.x, y = row + 0.5 - at.y,
               alpha = *thing.splats.opacities *
                       exp(-(yy * x * x - 2 * xy * x * y + xx * y * y) / (2 * (xx * yy - xy * xy)));
        EXPECT_NEAR(*pixel(image, column, row), alpha < 1 / 255.0 ? 0 : fmin(alpha, 0.99), 2e-5);
    }
}

Test(render, a_gaussian_has_the_footprint_of_its_projected_covariance) {
    // On the axis, at 20 pixels to the metre: deviations of 8 and 2 pixels, turned by 30 degrees.
    double c = cos(SUP_PI / 6), s = 0.5;
    expect_footprint(splat(sup_vec(0, 0, 5), sup_vec(0.4, 0.1, 0.7),
                           sup_mat_rotation(sup_vec(0, 0, SUP_PI / 6)), 1, sup_vec(1, 0, 0)),
                     sup_vec(35, 25, 0), 64 * c * c + 4 * s * s, 60 * c * s,
                     64 * s * s + 4 * c * c);
    // Off the axis at a slope t, a ball's covariance is stretched to I + t t^T.
    expect_footprint(splat(sup_vec(1, -0.5, 5), sup_vec(0.2, 0.2, 0.2), sup_mat_identity(), 0.7F,
                           sup_vec(1, 0, 0)),
                     sup_vec(55, 15, 0), 16 * 1.04, 16 * -0.02, 16 * 1.01);
    // A speck has the dilation alone.
    expect_footprint(
        splat(sup_vec(0.01, 0.02, 5), sup_vec(0, 0, 0), sup_mat_identity(), 0.9F, sup_vec(1, 0, 0)),
        sup_vec(35.2, 25.4, 0), 0, 0, 0);
}

Test(render, a_splat_s_colour_is_its_harmonics_along_the_ray_to_its_centre) {
    sup_thing thing = veil(4, 0.5F, sup_vec(0.5, 0.5, 0.5));
    ((sup_vec3 *)thing.splats.centers)->x = 3;
    float *harmonics = (float *)thing.splats.harmonics;
    harmonics[6] = 1;  // red, along z
    harmonics[10] = 1; // green, against x
    harmonics[11] = 9; // blue would be negative
    const float *colour = pixel(draw(1, &thing), 35, 25);
    EXPECT_NEAR(colour[0], 0.5 * (0.5 + sqrt(3) * Y0 * 0.8), 1e-5);
    EXPECT_NEAR(colour[1], 0.5 * (0.5 - sqrt(3) * Y0 * 0.6), 1e-5);
    EXPECT_NEAR(colour[2], 0, 0);
}

static sup_thing random_splats(sup_random *random, size_t count) {
    sup_vec3 *centers = SUP_NEW(test_arena(), sup_vec3, count);
    float *scales = SUP_NEW(test_arena(), float, 56 * count), *rotations = scales + 3 * count,
          *opacities = rotations + 4 * count, *harmonics = opacities + count;
    for (size_t s = 0; s < count; s++) {
        centers[s] = sup_random_point(random, stage_of(0, NULL).focus);
        sup_matrix_quaternion(sup_random_rotation(random), rotations + 4 * s);
        opacities[s] = (float)sup_random_uniform(random);
    }
    for (size_t k = 0; k < 3 * count; k++)
        scales[k] = (float)(0.05 * exp(sup_random_normal(random)));
    for (size_t k = 0; k < 48 * count; k++)
        harmonics[k] = (float)(0.25 * sup_random_normal(random));
    return (sup_thing){SUP_THING_SPLATS, .splats = {count, count, 3, centers, scales, rotations,
                                                    opacities, harmonics}};
}

static sup_vec3 turn(const void *R, size_t index, sup_vec3 X, sup_mat3 *F) {
    *F = *(const sup_mat3 *)R;
    return sup_mat_apply(*F, X);
}

Test(render, turned_splats_look_the_same_from_the_turned_camera_unless_ablated) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        sup_random random = sup_random_create(seed, 0);
        sup_thing thing = random_splats(&random, 300), moved = thing;
        sup_image still = draw(1, &thing);
        sup_mat3 R = sup_random_rotation(&random);
        sup_stage stage = stage_of(1, &moved);
        sup_camera camera = plain_camera();
        camera.axes = sup_mat_transpose(R);
        for (int ablation = 0; ablation < 4; ablation++) {
            moved.splats =
                sup_splats_move(test_arena(), &thing.splats,
                                &(sup_splat_motion){1, sup_mat_identity(), .move = turn, &R,
                                                    ablation == 1   ? SUP_COVARIANCE_RIGID
                                                    : ablation == 2 ? SUP_COVARIANCE_FIXED
                                                                    : SUP_COVARIANCE_FULL,
                                                    ablation == 3});
            // Rounding can tip a splat over the least alpha, which is one level of a byte.
            double apart = difference(still, sup_render(test_arena(), &stage, &camera));
            cr_assert(ablation < 2 ? apart < 1.5 / 255 : apart > 0.2, "%d: %g", ablation, apart);
        }
    }
}

Test(render, every_kind_hides_what_is_behind_it_whatever_the_order_of_the_list) {
    // Half a metre of fog, a red veil, a quarter more of fog, a blue wall, and then what is hidden.
    sup_thing things[] = {fog_in((sup_box){{{-9, -9, 4}}, {{9, 9, 5}}}),
                          veil(4.5, 0.4F, sup_vec(1, 0, 0)),
                          wall(4.75, sup_vec(0, 0, 1)),
                          veil(4.9, 0.9F, sup_vec(1, 1, 1)),
                          veil(3, 0.5F, sup_vec(0, 0, 0)),
                          wall(6, sup_vec(1, 1, 1))};
    double front = exp(-1), back = exp(-0.5);
    for (size_t k = 0; k < SUP_COUNT(things); k++) {
        const float *colour = pixel(draw(SUP_COUNT(things), things), 35, 25);
        EXPECT_NEAR(colour[0], 0.5 * front * 0.4, 1e-3);
        EXPECT_NEAR(colour[1], 0.5 * (1 - front + front * 0.6 * (1 - back)), 1e-3);
        EXPECT_NEAR(colour[2], 0.5 * front * 0.6 * back, 3e-3);
        sup_thing first = things[0];
        memmove(things, things + 1, sizeof things - sizeof first);
        things[SUP_COUNT(things) - 1] = first;
    }
}

Test(render, a_wall_cuts_a_slanted_splat_where_the_two_cross) {
    sup_thing things[] = {splat(sup_vec(0, 0, 5), sup_vec(2, 2, 1e-4),
                                sup_mat_rotation(sup_vec(0, SUP_PI / 4, 0)), 0.9F,
                                sup_vec(1, 0, 0)),
                          wall(5, sup_vec(0, 0, 1))};
    sup_image image = draw(2, things);
    EXPECT_NEAR(*pixel(image, 34, 25), 0, 0);
    EXPECT_NEAR(*pixel(image, 35, 25), 0.9, 1e-3);
}

Test(render, triangles_and_balls_cover_their_area_in_parts_of_pixels) {
    sup_random random = sup_random_create(1, 0);
    for (int trial = 0; trial < 10; trial++) {
        sup_mat3 R = sup_mat_rotation(sup_vec(0, 0, 7 * sup_random_uniform(&random)));
        sup_vec3 corners[4];
        for (int k = 0; k < 4; k++)
            corners[k] = sup_mat_apply(R, sup_vec(k % 3 ? 1 : -1, k / 2 ? 0.02 : -0.01, 5));
        sup_thing sliver = quad(corners, sup_vec(1, 1, 1));
        EXPECT_NEAR(covered(1, &sliver), 40 * 0.6, 1.5);
    }
    sup_thing ball = {SUP_THING_SURFACE, .surface = {1, 0, &(sup_vec3){{0, 0, 5}}}, 1};
    EXPECT_NEAR(covered(1, &ball), SUP_PI * FOCAL * FOCAL / 24, 2);
    sup_thing whole = wall(5, sup_vec(1, 1, 1));
    EXPECT_NEAR(covered(1, &whole), PIXELS, 0);
    // A floor that passes under the camera, and ends 10 pixels below the horizon.
    sup_thing ground =
        quad((sup_vec3[]){{{-99, 1, -9}}, {{99, 1, -9}}, {{99, 1, 10}}, {{-99, 1, 10}}},
             sup_vec(1, 1, 1));
    EXPECT_NEAR(covered(1, &ground), 15 * WIDTH, 1e-3);
}

Test(render, colours_of_vertices_are_interpolated_in_perspective) {
    sup_thing slope = quad((sup_vec3[]){{{-1, -1, 3}}, {{3, -1, 7}}, {{3, 1, 7}}, {{-1, 1, 3}}},
                           sup_vec(0, 0, 0));
    slope.surface.colours = (const float[]){0, 1, 0, 1, 1, 0, 1, 1, 0, 0, 1, 0};
    const float *colour = pixel(draw(1, &slope), 35, 25);
    double x = 4 * 0.005 / 0.995;
    EXPECT_NEAR(colour[0] / colour[1], (x + 1) / 4, 1e-4);
    EXPECT_NEAR(colour[1], 0.3 + 0.7 * 0.995 * 0.995 / 2, 1e-3);
}

static double ball_distance(const void *data, sup_vec3 point, sup_vec3 *normal) {
    *normal = sup_vec_unit(sup_vec_sub(point, sup_vec(0, 0, 5)));
    return sup_vec_distance(point, sup_vec(0, 0, 5)) - 1;
}

Test(render, a_solid_known_by_its_distance_looks_like_its_surface) {
    sup_thing ball = {SUP_THING_SURFACE, {{1, 1, 1}}, {1, 0, &(sup_vec3){{0, 0, 5}}}, 1},
              solid = {SUP_THING_SOLID, {{1, 1, 1}}, .distance = ball_distance};
    sup_image a = draw(1, &ball), b = draw(1, &solid);
    for (int x = 0; x < WIDTH; x++)
        EXPECT_NEAR(*pixel(a, x, 25), *pixel(b, x, 25), abs(abs(x - 35) - 20) < 3 ? 0.4 : 0.01);
}

static bool on_one_side(const void *data, size_t a, size_t b) {
    const sup_vec3 *rest = data;
    return (rest[a].x > 0) == (rest[b].x > 0);
}

// Anchors fill a box, whose halves in x move by their own affine maps.
static sup_thing warped(sup_box box, const sup_mat3 F[2], const sup_vec3 shift[2]) {
    sup_lattice lattice = sup_lattice_create(box, 1000);
    size_t count = sup_cells_count(lattice.cells);
    sup_vec3 *rest = SUP_NEW(test_arena(), sup_vec3, 2 * count), *now = rest + count;
    sup_mat3 *gradients = SUP_NEW(test_arena(), sup_mat3, count);
    for (size_t k = 0; k < count; k++) {
        rest[k] = sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, k)));
        gradients[k] = F[rest[k].x > 0];
        now[k] = sup_vec_add(shift[rest[k].x > 0], sup_mat_apply(gradients[k], rest[k]));
    }
    sup_thing thing = fog_in(box);
    thing.field.warp = sup_warp_create(
        test_arena(),
        &(sup_anchors){count, rest, now, gradients, 0.2,
                       sup_anchors_link(test_arena(), count, rest, on_one_side, rest)},
        2, &thing.field.bounds);
    return thing;
}

Test(render, a_field_follows_an_affine_motion_and_turns_its_colours_with_it) {
    // The x of the field becomes z, and is halved.
    sup_mat3 F = {{{0, 0, -1.5}, {0, 1, 0}, {0.5, 0, 0}}};
    sup_box cube = {{{-0.5, -0.5, -0.5}}, {{0.5, 0.5, 0.5}}};
    sup_thing moved = warped(cube, (sup_mat3[]){F, F}, (sup_vec3[]){{{0, 0, 5}}, {{0, 0, 5}}}),
              built = fog_in((sup_box){{{-0.75, -0.5, 4.75}}, {{0.75, 0.5, 5.25}}});
    sup_image a = draw(1, &moved), b = draw(1, &built);
    for (size_t p = 0; p < PIXELS; p++)
        EXPECT_NEAR(a.pixels[3 * p + 1], b.pixels[3 * p + 1], 0.011); // a step of fog
    EXPECT_NEAR(pixel(a, 35, 25)[2], 1 - exp(-1), 1e-3);
}

Test(render, a_field_that_is_pulled_apart_leaves_no_ghost_in_the_gap) {
    sup_box cube = {{{-0.5, -0.5, -0.5}}, {{0.5, 0.5, 0.5}}};
    sup_thing moved = warped(cube, (sup_mat3[]){sup_mat_identity(), sup_mat_identity()},
                             (sup_vec3[]){{{0, 0, 5}}, {{1, 0, 5}}});
    sup_image image = draw(1, &moved);
    EXPECT_NEAR(pixel(image, 33, 25)[1], 1 - exp(-2), 1e-2);
    EXPECT_NEAR(pixel(image, 36, 25)[1], 0, 0);
}

// The inverse of this motion is known, and its F is linear, so the fit of its gradient is exact.
Test(render, the_quadratic_warp_undoes_a_quadratic_motion) {
    sup_lattice lattice = sup_lattice_create((sup_box){{{-1, -1, -1}}, {{1, 1, 1}}}, 216);
    sup_vec3 rest[216], now[216];
    sup_mat3 F[216];
    for (size_t k = 0; k < 216; k++) {
        sup_vec3 X = rest[k] =
            sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, k)));
        now[k] = sup_vec(X.x - 0.3 * X.x * X.y, X.y + 0.4 * X.z * X.z, X.z);
        F[k] = (sup_mat3){{{1 - 0.3 * X.y, -0.3 * X.x, 0}, {0, 1, 0.8 * X.z}, {0, 0, 1}}};
    }
    sup_anchors anchors = {216, rest, now,
                           F,   0.6,  sup_anchors_link(test_arena(), 216, rest, NULL, NULL)};
    sup_random random = sup_random_create(0, 0);
    double worst[2] = {0};
    for (int order = 1; order <= 2; order++) {
        sup_warp warp = sup_warp_create(test_arena(), &anchors, order, &(sup_box){0});
        for (int trial = 0; trial < 200; trial++) {
            sup_vec3 X = sup_random_point(&random, lattice.box), direction = {{0, 0, 1}},
                     x = sup_vec(X.x - 0.3 * X.x * X.y, X.y + 0.4 * X.z * X.z, X.z);
            cr_assert(warp.back(warp.data, &x, &direction));
            worst[order - 1] = sup_worse(worst[order - 1], sup_vec_distance(x, X));
        }
    }
    cr_assert_gt(worst[0], 5e-3);
    EXPECT_NEAR(worst[1], 0, 1e-4);
}

Test(render, quadratic_warping_beats_linear_under_a_known_bend) {
    bend half_turn = {SUP_PI / BAR_LENGTH, 48};
    const uint8_t *truth = bend_draw(test_arena(), half_turn, 0, 0);
    double linear = bend_psnr(half_turn, bend_draw(test_arena(), half_turn, 1, 0.1), truth),
           quadratic = bend_psnr(half_turn, bend_draw(test_arena(), half_turn, 2, 0.1), truth);
    cr_assert_gt(quadratic, linear + 6, "%g and %g dB", quadratic, linear); // half the error
}

Test(render, every_kind_of_body_shades_the_floor_under_it) {
    sup_vec3 above = sup_vec(0, 0.3, 5), white = sup_vec(1, 1, 1);
    sup_thing casters[] = {{SUP_THING_SURFACE, white, {1, 0, &above}, 0.4},
                           quad((sup_vec3[]){{{-0.5, 0.5, 4.5}},
                                             {{0.5, 0.5, 4.5}},
                                             {{0.5, 0.5, 5.5}},
                                             {{-0.5, 0.5, 5.5}}},
                                white),
                           splat(above, sup_vec(0.4, 0.05, 0.4), sup_mat_identity(), 1, white),
                           fog_in((sup_box){{{-0.5, -0.5, 4.5}}, {{0.5, 0.5, 5.5}}})};
    sup_thing things[2] = {{SUP_THING_PLANE, white, .point = {{0, 1, 0}}, {{0, -1, 0}}}};
    sup_stage stage = stage_of(1, things);
    stage.headlight = false;
    sup_camera camera = plain_camera();
    sup_image bare = sup_render(test_arena(), &stage, &camera);
    stage.count = 2;
    for (size_t k = 0; k < SUP_COUNT(casters); k++) {
        things[1] = casters[k];
        sup_image image = sup_render(test_arena(), &stage, &camera);
        cr_assert_lt(*pixel(image, 40, 43), 0.85 * *pixel(bare, 40, 43), "%zu", k);
        EXPECT_NEAR(*pixel(image, 1, 48), *pixel(bare, 1, 48), 0.02);
    }
    things[1] = casters[2];
    things[1].splats.moving = 0;
    EXPECT_NEAR(*pixel(sup_render(test_arena(), &stage, &camera), 40, 43), *pixel(bare, 40, 43), 0);
}

Test(render, the_image_is_the_same_on_any_threads_and_passes_over_what_is_not_finite) {
    sup_random random = sup_random_create(2, 0);
    sup_thing things[] = {
        random_splats(&random, 1200),
        fog_in((sup_box){{{0, 0, 4}}, {{1, 1, 5}}}),
        wall(5.5, sup_vec(1, 0, 0)),
        veil(NAN, 1, sup_vec(1, 1, 1)),
        wall(NAN, sup_vec(1, 1, 1)),
        splat(sup_vec(0, 0, 5), sup_vec(INFINITY, 1, 1), sup_mat_identity(), 1, sup_vec(1, 1, 1))};
    omp_set_num_threads(1);
    sup_image one = draw(3, things);
    omp_set_num_threads(3);
    EXPECT_NEAR(difference(one, draw(SUP_COUNT(things), things)), 0, 0);
}

Test(render, the_camera_just_keeps_any_points_in_view) {
    sup_random random = sup_random_create(3, 0);
    for (int trial = 0; trial < 200; trial++) {
        sup_vec3 points[20], center = sup_vec_scale(1e6, sup_random_direction(&random));
        sup_mat3 shape = sup_random_matrix(&random, exp(3 * sup_random_normal(&random)));
        for (size_t p = 0; p < SUP_COUNT(points); p++)
            points[p] = sup_vec_add(center, sup_mat_apply(shape, sup_random_direction(&random)));
        sup_vec3 far = sup_vec_step(center, 10 * sqrt(sup_mat_dot(shape, shape)),
                                    sup_random_direction(&random));
        sup_shot shot = {WIDTH,
                         HEIGHT,
                         sup_random_direction(&random),
                         360 * sup_random_uniform(&random),
                         trial % 5 ? 20 : 90,
                         0,
                         trial % 3 == 1 ? &far : NULL,
                         trial % 3 == 2 ? points : NULL};
        sup_camera camera = sup_camera_frame(&shot, SUP_COUNT(points), points);
        double farthest = 0;
        for (size_t p = 0; p < SUP_COUNT(points); p++) {
            sup_vec3 at = sup_camera_project(&camera, sup_camera_local(&camera, points[p]));
            cr_assert_gt(at.z, 0);
            farthest =
                fmax(farthest, fmax(fabs(2 * at.x / WIDTH - 1), fabs(2 * at.y / HEIGHT - 1)));
        }
        EXPECT_NEAR(farthest, 0.86, 1e-3);
        sup_vec3 up = sup_mat_apply(camera.axes, shot.up);
        cr_assert(fabs(up.x) < 1e-9 && up.y < 1e-9 && sup_mat_det(camera.axes) > 0.999);
    }
}
