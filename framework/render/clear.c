// What light passes through: splats, as 3DGS draws them (Kerbl et al. 2023), and radiance fields.
// Before a splat is blended into a pixel, the pixel's ray is marched through the fields up to it.
#include <string.h>

#include "math/harmonics.h"
#include "math/splats.h"
#include "render/pass.h"

// The constants of 3DGS: the variance added in square pixels, the limits of a splat's alpha, the
// transmittance at which a pixel is done, and how far out of view the Jacobian is taken.
static const double DILATION = 0.3, LEAST_ALPHA = 1 / 255.0, MOST_ALPHA = 0.99, DONE = 1e-4,
                    GUARD_BAND = 1.3;

enum { BATCH = 8 }; // samples of a field at a time

// A splat in the picture.
typedef struct sup_sprite {
    float x, y, depth, opacity;
    float xx, xy, yy;       // the inverse of its covariance
    float slope_x, slope_y; // of the depth at which a ray finds it densest
    float faintest;         // the exponent at which its alpha is the least that counts
    float colour[3];
} sup_sprite;

static sup_vec3 splat_colour(const sup_splats *splats, size_t index, sup_vec3 eye) {
    size_t count = sup_harmonics_count(splats->degree);
    double Y[SUP_MOST_HARMONICS];
    sup_harmonics_at(sup_vec_unit(sup_vec_sub(splats->centers[index], eye)), Y);
    sup_vec3 colour = sup_vec(0.5, 0.5, 0.5);
    for (size_t c = 0; c < 3; c++) {
        for (size_t m = 0; m < count; m++)
            colour.e[c] += Y[m] * splats->harmonics[3 * (count * index + m) + c];
        colour.e[c] = sup_max(colour.e[c], 0);
    }
    return colour;
}

// The EWA projection (Zwicker et al. 2001). Returns the pixels that the splat shows in.
static sup_rect project(const sup_pass *pass, const sup_splats *splats, size_t index,
                        sup_sprite *sprite) {
    const sup_camera *camera = pass->camera;
    sup_vec3 local = sup_camera_local(camera, splats->centers[index]);
    double opacity = splats->opacities[index];
    if (!(local.z > pass->near && opacity >= LEAST_ALPHA))
        return (sup_rect){0};
    sup_vec3 edge = sup_vec_scale(GUARD_BAND, sup_camera_ray(camera, 0, 0));
    double k = camera->focal / local.z;
    sup_mat3 J = {{{k, 0, -k * sup_clamp(local.x / local.z, edge.x, -edge.x)},
                   {0, k, -k * sup_clamp(local.y / local.z, edge.y, -edge.y)},
                   {0, 0, 1}}};
    sup_mat3 M = sup_mat_mul(J, sup_mat_mul(camera->axes, sup_splat_axes(splats, index)));
    sup_mat3 S = sup_mat_mul(M, sup_mat_transpose(M));
    double a = S.e[0][0] + DILATION, b = S.e[0][1], c = S.e[1][1] + DILATION, det = a * c - b * b,
           faintest = log(LEAST_ALPHA / opacity);
    sup_vec3 at = sup_camera_project(camera, local),
             reach = sup_vec(sqrt(-2 * faintest * a) - 0.5, sqrt(-2 * faintest * c) - 0.5, 0);
    reach = sup_vec(sup_max(reach.x, 0), sup_max(reach.y, 0), 0);
    sup_rect rect =
        sup_rect_around(camera, (sup_box){sup_vec_sub(at, reach), sup_vec_add(at, reach)});
    if (sup_rect_is_empty(rect) || !(det > 0 && isfinite(det)))
        return (sup_rect){0};
    sup_vec3 colour = pass->cover ? sup_pass_moments(pass, local.z)
                                  : splat_colour(splats, index, camera->position);
    *sprite = (sup_sprite){(float)at.x,
                           (float)at.y,
                           (float)at.z,
                           (float)opacity,
                           (float)(c / det),
                           (float)(-b / det),
                           (float)(a / det),
                           (float)((c * S.e[2][0] - b * S.e[2][1]) / det),
                           (float)((a * S.e[2][1] - b * S.e[2][0]) / det),
                           (float)faintest,
                           {(float)colour.x, (float)colour.y, (float)colour.z}};
    return rect;
}

// A stable radix sort. Floats that are not negative are in the order of their bits.
static const uint32_t *sort_by_depth(sup_arena *arena, size_t count, const sup_sprite *sprites) {
    uint64_t *from = SUP_NEW(arena, uint64_t, count), *to = SUP_NEW(arena, uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, &sprites[i].depth, sizeof bits);
        from[i] = (uint64_t)bits << 32U | i;
    }
    for (unsigned shift = 32; shift < 64; shift += 8) {
        size_t start[257] = {0};
        for (size_t i = 0; i < count; i++)
            start[(from[i] >> shift & 255U) + 1]++;
        for (size_t digit = 1; digit < 256; digit++)
            start[digit] += start[digit - 1];
        for (size_t i = 0; i < count; i++)
            to[start[from[i] >> shift & 255U]++] = from[i];
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    uint32_t *order = SUP_NEW(arena, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        order[i] = (uint32_t)from[i];
    return order;
}

static size_t splats_drawn(const sup_pass *pass, const sup_thing *thing) {
    if (thing->kind != SUP_THING_SPLATS)
        return 0;
    return pass->cover ? thing->splats.moving : thing->splats.count;
}

void sup_clear_prepare(sup_pass *pass, sup_arena *arena) {
    const sup_thing *things = pass->stage->things, *end = things + pass->stage->count;
    size_t total = 0, first = 0;
    pass->step = INFINITY;
    for (const sup_thing *thing = things; thing < end; thing++) {
        total += splats_drawn(pass, thing);
        if (thing->kind == SUP_THING_FIELD)
            pass->step = sup_min(pass->step, thing->field.step);
    }
    pass->sprites = SUP_NEW(arena, sup_sprite, total);
    sup_rect *rects = SUP_NEW(arena, sup_rect, total);
    for (const sup_thing *thing = things; thing < end; thing++) {
        size_t count = splats_drawn(pass, thing);
#pragma omp parallel for schedule(static) if (count > 1000)
        for (size_t i = 0; i < count; i++)
            rects[first + i] = project(pass, &thing->splats, i, &pass->sprites[first + i]);
        first += count;
    }
    pass->sprite_bins = sup_bins_create(arena, pass->camera, total, rects,
                                        sort_by_depth(arena, total, pass->sprites));
}

// Lays something behind what the pixel has, at the samples where nothing opaque hides it.
SUP_KERNEL void blend(sup_pixel *pixel, float depth, float alpha, const float *colour) {
    float most = 0, red = colour[0], green = colour[1], blue = colour[2];
#pragma omp simd reduction(max : most)
    for (int s = 0; s < SUP_SAMPLES; s++) {
        float weight = depth < pixel->depth[s] ? alpha * pixel->through[s] : 0;
        pixel->light[0][s] += weight * red;
        pixel->light[1][s] += weight * green;
        pixel->light[2][s] += weight * blue;
        pixel->through[s] -= weight;
        most = most > pixel->through[s] ? most : pixel->through[s];
    }
    pixel->full = most < DONE;
}

// The steps [first, end) of a ray whose middles are in a box. `way` is one step.
static void steps_within(sup_box box, sup_vec3 origin, sup_vec3 way, double *first, double *end) {
    double enter = 0, leave = INFINITY;
    for (int i = 0; i < 3; i++) {
        double a = (box.min.e[i] - origin.e[i]) / way.e[i],
               b = (box.max.e[i] - origin.e[i]) / way.e[i];
        enter = sup_max(sup_min(a, b), enter);
        leave = sup_min(sup_max(a, b), leave);
    }
    *first = ceil(enter - 0.5);
    *end = ceil(leave - 0.5);
}

// What the fields hold at some steps of a ray: density, and density times colour.
typedef struct stretch {
    sup_vec3 origin, way;
    double first, end;
    float density[BATCH], glow[BATCH][3];
} stretch;

// Returns the next step, after the stretch, at which the ray is in the field's bounds.
static double sample_field(const sup_radiance *field, bool coloured, stretch *part) {
    double first = 0, end = 0;
    steps_within(field->bounds, part->origin, part->way, &first, &end);
    sup_vec3 points[BATCH], directions[BATCH], direction = sup_vec_unit(part->way);
    float densities[BATCH], colours[3 * BATCH] = {0};
    size_t count = 0, places[BATCH];
    for (size_t k = 0; part->first + (double)k < sup_min(end, part->end); k++) {
        double step = part->first + (double)k;
        points[count] = sup_vec_step(part->origin, step + 0.5, part->way);
        directions[count] = direction;
        places[count] = k;
        count += step >= first &&
                 (!field->warp.back ||
                  field->warp.back(field->warp.data, &points[count], &directions[count]));
    }
    if (count)
        field->sample(field->data, count, points, directions, densities, coloured ? colours : NULL);
    for (size_t k = 0; k < count; k++) {
        part->density[places[k]] += densities[k];
        for (size_t c = 0; c < 3; c++)
            part->glow[places[k]][c] += densities[k] * colours[3 * k + c];
    }
    return sup_max(first, part->end) < end ? sup_max(first, part->end) : INFINITY;
}

// Takes the ray on through the fields, up to a depth.
static void march(const sup_pass *pass, sup_pixel *pixel, int x, int y, double depth) {
    sup_vec3 ray = sup_camera_ray(pass->camera, x + 0.5, y + 0.5);
    double deeper = pass->step / sup_vec_norm(ray), hidden = 0;
    for (int s = 0; s < SUP_SAMPLES; s++)
        hidden = sup_max(hidden, pixel->depth[s]);
    double end = ceil(sup_min(depth, hidden) / deeper - 0.5);
    sup_vec3 way = sup_camera_turn(pass->camera, sup_vec_scale(deeper, ray));
    while (pixel->marched < end && !pixel->full) {
        stretch part = {pass->camera->position, way, pixel->marched,
                        sup_min(pixel->marched + BATCH, end)};
        pixel->marched = INFINITY;
        for (size_t t = 0; t < pass->stage->count && part.end > part.first; t++)
            if (pass->stage->things[t].kind == SUP_THING_FIELD)
                pixel->marched = sup_min(pixel->marched, sample_field(&pass->stage->things[t].field,
                                                                      !pass->cover, &part));
        for (int k = 0; k < BATCH; k++) {
            if (!(part.density[k] > 0))
                continue;
            double at = (part.first + k + 0.5) * deeper;
            for (int c = 0; c < 3; c++)
                part.glow[k][c] = pass->cover ? (float)sup_pass_moments(pass, at).e[c]
                                              : part.glow[k][c] / part.density[k];
            blend(pixel, (float)at, 1 - expf(-part.density[k] * (float)pass->step), part.glow[k]);
        }
    }
}

// Returns how many pixels the splat has filled.
SUP_KERNEL int draw_sprite(const sup_pass *pass, sup_tile *tile, const sup_sprite *sprite,
                           sup_rect rect) {
    int filled = 0;
    for (int y = rect.top; y < rect.bottom; y++)
        for (int x = rect.left; x < rect.right; x++) {
            sup_pixel *pixel = sup_tile_pixel(tile, x, y);
            float dx = (float)x + 0.5F - sprite->x, dy = (float)y + 0.5F - sprite->y;
            float power =
                -0.5F * (sprite->xx * dx * dx + sprite->yy * dy * dy) - sprite->xy * dx * dy;
            if (pixel->full || power < sprite->faintest)
                continue;
            if (isfinite(pass->step))
                march(pass, pixel, x, y, sprite->depth);
            blend(pixel, sprite->depth + sprite->slope_x * dx + sprite->slope_y * dy,
                  (float)sup_min(sprite->opacity * expf(power), MOST_ALPHA), sprite->colour);
            filled += pixel->full;
        }
    return filled;
}

SUP_VECTORISED void sup_clear_draw(const sup_pass *pass, sup_tile *tile) {
    const sup_bins *bins = &pass->sprite_bins;
    sup_rect rect = tile->rect;
    int open = (rect.right - rect.left) * (rect.bottom - rect.top);
    for (size_t k = bins->start[tile->index]; k < bins->start[tile->index + 1] && open > 0; k++)
        open -= draw_sprite(pass, tile, &pass->sprites[bins->items[k]],
                            sup_rect_within(bins->rects[bins->items[k]], rect));
    for (int y = rect.top; y < rect.bottom && isfinite(pass->step); y++)
        for (int x = rect.left; x < rect.right; x++)
            march(pass, sup_tile_pixel(tile, x, y), x, y, INFINITY);
}
