// Soft shadows without noise, from the moments of depth as the light sees it, blurred to several
// widths (variance soft shadow mapping: Yang et al. 2010).
#include "render/pass.h"

enum { MOST_LEVELS = 7 };
static const double FAR = 200; // of the light, in diagonals of the focus

struct sup_shadow {
    sup_camera camera;
    double span, texel, softness;
    int levels;
    sup_image maps[MOST_LEVELS]; // each blurred twice as far as the last, and the first by a texel
};

static sup_box include_points(sup_box box, const sup_camera *camera, size_t count,
                              const sup_vec3 *points) {
    for (size_t p = 0; p < count; p++)
        box = sup_box_include(box, sup_camera_local(camera, points[p]));
    return box;
}

// What casts shadows, in the camera's axes.
static sup_box casters(const sup_stage *stage, const sup_camera *camera) {
    sup_box box = sup_box_empty();
    for (const sup_thing *t = stage->things; t < stage->things + stage->count; t++) {
        if (t->kind == SUP_THING_SURFACE)
            box = include_points(box, camera, t->surface.vertex_count, t->surface.vertices);
        if (t->kind == SUP_THING_SPLATS)
            box = include_points(box, camera, t->splats.moving, t->splats.centers);
        for (int k = 0; k < 8 && t->kind == SUP_THING_FIELD; k++) {
            const sup_vec3 ends[] = {t->field.bounds.min, t->field.bounds.max};
            sup_vec3 corner = sup_vec(ends[k / 4].x, ends[k / 2 % 2].y, ends[k % 2].z);
            box = include_points(box, camera, 1, &corner);
        }
    }
    return box;
}

// By the binomial weights, `gap` texels apart along one axis.
static void blur(sup_image from, bool down, int gap, float *to) {
    static const float weights[] = {0.0625F, 0.25F, 0.375F, 0.25F, 0.0625F};
    ptrdiff_t row = 3 * (ptrdiff_t)from.width;
    for (ptrdiff_t y = 0; y < from.height; y++)
        for (ptrdiff_t k = 0; k < 5; k++) {
            ptrdiff_t source = down ? y + (k - 2) * gap : y, shift = down ? 0 : 3 * (k - 2) * gap;
            ptrdiff_t end = source < 0 || source >= from.height ? 0 : shift > 0 ? row - shift : row;
            for (ptrdiff_t x = shift < 0 ? -shift : 0; x < end; x++)
                to[y * row + x] += weights[k] * from.pixels[source * row + x + shift];
        }
}

const sup_shadow *sup_shadow_create(sup_arena *arena, const sup_stage *stage, sup_vec3 towards,
                                    double softness, int texels) {
    double span = sup_vec_norm(sup_box_sides(stage->focus));
    sup_camera camera = {.position =
                             sup_vec_step(sup_box_center(stage->focus), FAR * span, towards),
                         .axes = sup_camera_axes(sup_vec_scale(-1, towards), stage->up)};
    sup_box box = casters(stage, &camera);
    double widest = 0.5 * softness * span, margin = 2 * widest + 0.03 * span;
    for (int i = 0; i < 2; i++) {
        box.min.e[i] = sup_max(box.min.e[i], -span) - margin;
        box.max.e[i] = sup_min(box.max.e[i], span) + margin;
    }
    sup_vec3 sides = sup_box_sides(box), middle = sup_box_center(box);
    if (!(sides.x > 0 && sides.y > 0))
        return NULL;
    // Texels keep their size and place as things move, or shadows would flicker.
    double texel = (span + 2 * margin) / texels;
    middle = sup_vec(texel * round(middle.x / texel), texel * round(middle.y / texel), 0);
    camera.position = sup_vec_add(camera.position, sup_camera_turn(&camera, middle));
    camera.focal = FAR * span / texel;
    camera.width = 2 * (int)(sides.x / texel / 2 + 2);
    camera.height = 2 * (int)(sides.y / texel / 2 + 2);
    sup_shadow *shadow = SUP_NEW(arena, sup_shadow, 1);
    *shadow = (sup_shadow){camera, span, texel, softness,
                           (int)sup_clamp(log2(widest / texel) + 1.5, 2, MOST_LEVELS)};
    sup_image map = sup_render_cover(arena, stage, &camera);
    for (int k = 0; k < 2 * shadow->levels; k++) {
        float *blurred = SUP_NEW(arena, float, 3 * (size_t)map.width * (size_t)map.height);
        blur(map, k % 2, 1 << k / 2, blurred);
        map.pixels = blurred;
        shadow->maps[k / 2] = map;
    }
    return shadow;
}

// Bilinear. The place is within the centres of the outer texels.
static sup_vec3 look_up(sup_image map, sup_vec3 at) {
    size_t left = (size_t)(at.x - 0.5), top = (size_t)(at.y - 0.5);
    double u = at.x - 0.5 - (double)left, v = at.y - 0.5 - (double)top;
    const float *upper = map.pixels + 3 * (top * (size_t)map.width + left),
                *lower = upper + 3 * (size_t)map.width;
    sup_vec3 moments;
    for (int c = 0; c < 3; c++)
        moments.e[c] = (1 - v) * ((1 - u) * upper[c] + u * upper[3 + c]) +
                       v * ((1 - u) * lower[c] + u * lower[3 + c]);
    return moments;
}

// The share of the light that is blocked, by Chebyshev's bound, and how far off the blockers are.
static double blocked(sup_vec3 moments, double depth, bool casts, double *gap) {
    if (moments.x < 1e-6)
        return *gap = 0;
    double mean = moments.y / moments.x, behind = sup_max(depth - mean, 0),
           variance = casts ? sup_max(moments.z / moments.x - mean * mean, 0) + 1e-6 : 0,
           share = behind * behind / (variance + behind * behind + 1e-12);
    *gap = behind / sup_max(share, 0.2);
    return moments.x * (casts ? share : 1);
}

double sup_shadow_light(const sup_shadow *shadow, sup_vec3 point, const sup_vec3 *normal) {
    if (!shadow)
        return 1;
    if (normal)
        point = sup_vec_step(point, 1.5 * shadow->texel, *normal);
    const sup_camera *camera = &shadow->camera;
    sup_vec3 at = sup_camera_project(camera, sup_camera_local(camera, point));
    double inside =
        sup_min(sup_min(at.x, camera->width - at.x), sup_min(at.y, camera->height - at.y));
    if (!(inside > 1 && at.z > 0))
        return 1;
    double depth = at.z / shadow->span - FAR, gap = 0, last = shadow->levels - 1;
    if (blocked(look_up(shadow->maps[shadow->levels - 1], at), depth, normal, &gap) == 0 && !normal)
        return 1;
    // The blur is never quite nothing, and the levels double it.
    double width = 1 + 0.7 * shadow->softness * gap * shadow->span / shadow->texel,
           level = sup_min(log2(width), last - 1e-9);
    sup_vec3 sharp = look_up(shadow->maps[(int)level], at),
             soft = look_up(shadow->maps[(int)level + 1], at);
    sup_vec3 moments = sup_vec_step(sharp, level - floor(level), sup_vec_sub(soft, sharp));
    return 1 - sup_min((inside - 1) / 4, 1) * blocked(moments, depth, normal, &gap);
}
