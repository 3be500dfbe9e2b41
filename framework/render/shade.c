// The colour of opaque things, under a sun over the camera's left shoulder and a sky.
#include "render/pass.h"

// The cosine of the angle between a face and a vertex's normal, below which the corner is sharp.
static const double CREASE = 0.82;
static const double SUN = 0.56, SKY = 0.46, BOUNCE = 0.17, GLOSS = 0.16, PATTERN = 0.022;
// What is endless fades into the background, this many diagonals from the focus.
static const double FADE_START = 0.4, FADE_END = 2.6;

static sup_vec3 *vertex_normals(sup_arena *arena, sup_surface surface, const sup_vec3 *vertices) {
    sup_vec3 *normals = SUP_NEW(arena, sup_vec3, surface.vertex_count);
    for (size_t k = 0; k < 3 * surface.triangle_count; k++) {
        const uint32_t *corners = surface.triangles + k / 3 * 3;
        sup_vec3 at = vertices[corners[k % 3]],
                 a = sup_vec_unit(sup_vec_sub(vertices[corners[(k + 1) % 3]], at)),
                 b = sup_vec_unit(sup_vec_sub(vertices[corners[(k + 2) % 3]], at));
        // The chord between the edges stands for the angle.
        normals[corners[k % 3]] = sup_vec_step(normals[corners[k % 3]], sup_vec_distance(a, b),
                                               sup_vec_unit(sup_vec_cross(a, b)));
    }
    for (size_t v = 0; v < surface.vertex_count; v++)
        normals[v] = sup_vec_unit(normals[v]);
    return normals;
}

void sup_shade_prepare(sup_pass *pass, sup_arena *arena) {
    const sup_stage *stage = pass->stage;
    bool lit = false;
    for (size_t t = 0; t < stage->count; t++) {
        const sup_thing *thing = &stage->things[t];
        lit = lit || (thing->kind != SUP_THING_SPLATS && thing->kind != SUP_THING_FIELD);
        pass->seen[t].frame = sup_upright_axes(thing->normal);
        for (int i = 0; i < 3 && sup_vec_norm(thing->across) > 0; i++) {
            pass->seen[t].frame.e[i][0] = thing->across.e[i];
            pass->seen[t].frame.e[i][2] = sup_vec_cross(thing->across, thing->normal).e[i];
        }
        if (thing->kind == SUP_THING_SURFACE && thing->surface.triangle_count)
            pass->seen[t].normals = vertex_normals(arena, thing->surface, pass->seen[t].vertices);
    }
    if (!lit || stage->headlight)
        return;
    sup_vec3 left = sup_camera_turn(pass->camera, sup_vec(-1, 0, 0));
    sup_vec3 sun = sup_vec_unit(
        sup_vec_step(sup_vec_step(stage->up, 0.55, left), 0.6, sup_vec_cross(stage->up, left)));
    pass->sun = sup_mat_apply(pass->camera->axes, sun);
    int texels = (int)sup_clamp(0.5 * pass->camera->height, 48, 512);
    pass->sun_shadow = sup_shadow_create(arena, stage, sun, 0.05, texels);
    pass->sky_shadow = sup_shadow_create(arena, stage, stage->up, 0.4, texels / 2);
}

// What a ray has met, in the camera's axes.
typedef struct hit {
    const sup_thing *thing;
    sup_vec3 point, normal, colour;
    sup_vec3 pattern; // where it is in the thing's pattern
} hit;

static sup_vec3 colour_of(const sup_thing *thing, size_t vertex) {
    const float *own = thing->surface.colours;
    return own ? sup_vec(own[3 * vertex], own[3 * vertex + 1], own[3 * vertex + 2]) : thing->colour;
}

static void hit_triangle(hit *h, const sup_seen *seen, const uint32_t *corners) {
    sup_vec3 from[3];
    for (int k = 0; k < 3; k++)
        from[k] = sup_vec_sub(seen->vertices[corners[k]], h->point);
    sup_vec3 face =
        sup_vec_unit(sup_vec_cross(sup_vec_sub(from[1], from[0]), sup_vec_sub(from[2], from[0])));
    double shares[3], sum = 0;
    for (int k = 0; k < 3; k++)
        sum += shares[k] =
            sup_max(sup_vec_dot(face, sup_vec_cross(from[(k + 1) % 3], from[(k + 2) % 3])), 1e-300);
    h->colour = sup_vec(0, 0, 0);
    for (int k = 0; k < 3; k++) {
        sup_vec3 smooth = seen->normals[corners[k]];
        double share = shares[k] / sum;
        h->normal =
            sup_vec_step(h->normal, share, sup_vec_dot(smooth, face) > CREASE ? smooth : face);
        h->colour = sup_vec_step(h->colour, share, colour_of(h->thing, corners[k]));
        if (h->thing->rest)
            h->pattern = sup_vec_step(h->pattern, share, h->thing->rest[corners[k]]);
    }
    h->normal = sup_vec_scale(sup_vec_dot(face, h->point) > 0 ? -1 : 1, sup_vec_unit(h->normal));
}

static sup_vec3 in_scene(const sup_pass *pass, sup_vec3 point) {
    return sup_vec_add(pass->camera->position, sup_camera_turn(pass->camera, point));
}

static hit hit_at(const sup_pass *pass, uint32_t index, size_t item, sup_vec3 point) {
    const sup_thing *thing = &pass->stage->things[index];
    const sup_seen *seen = &pass->seen[index];
    hit h = {thing, point, .colour = thing->colour};
    if (thing->kind != SUP_THING_SURFACE) {
        sup_vec3 normal = thing->normal, place = in_scene(pass, point);
        if (thing->kind == SUP_THING_SOLID)
            thing->distance(thing->data, place, &normal);
        h.normal = sup_mat_apply(pass->camera->axes, normal);
        sup_vec3 offset =
            sup_mat_apply(sup_mat_transpose(seen->frame), sup_vec_sub(place, thing->point));
        h.pattern = sup_vec(offset.x, offset.z, 0);
    } else if (thing->surface.triangle_count) {
        hit_triangle(&h, seen, thing->surface.triangles + 3 * item);
    } else {
        h.normal = sup_vec_unit(sup_vec_sub(point, seen->vertices[item]));
        h.colour = colour_of(thing, item);
    }
    return h;
}

// From -1 to 1: squares of side 1, averaged over a width.
static double checker(sup_vec3 at, double width) {
    double product = 1;
    for (int i = 0; i < 2; i++) {
        double wave = fabs(at.e[i] + 0.5 - 2 * floor(at.e[i] / 2 + 0.25) - 1) - 0.5;
        product *= sup_clamp(2 * wave / width, -1, 1);
    }
    return product * sup_clamp(2 - 2 * width, 0, 1);
}

// The shares of the sun and the sky that reach a place.
typedef struct exposure {
    const sup_thing *thing;
    double depth, sun, sky;
} exposure;

static sup_vec3 light(const sup_pass *pass, const hit *h, exposure *last) {
    bool casts = h->thing->kind == SUP_THING_SURFACE;
    // Shadows are smooth, so the samples of a pixel that are close together share them.
    if (last->thing != h->thing ||
        fabs(last->depth - h->point.z) > 4 * h->point.z / pass->camera->focal) {
        sup_vec3 place = in_scene(pass, h->point),
                 normal = sup_camera_turn(pass->camera, h->normal);
        *last = (exposure){h->thing, h->point.z,
                           sup_shadow_light(pass->sun_shadow, place, casts ? &normal : NULL),
                           sup_shadow_light(pass->sky_shadow, place, casts ? &normal : NULL)};
    }
    sup_vec3 up = sup_mat_apply(pass->camera->axes, pass->stage->up), eye = sup_vec_unit(h->point);
    double sun = last->sun * sup_max(sup_vec_dot(h->normal, pass->sun), 0),
           rise = sup_vec_dot(h->normal, up), sky = (0.5 + 0.5 * rise) * (0.25 + 0.75 * last->sky);
    double facing = sup_max(-sup_vec_dot(h->normal, eye), 0),
           gleam = sup_max(sup_vec_dot(h->normal, sup_vec_unit(sup_vec_sub(pass->sun, eye))), 0);
    double rim = 1 - facing;
    for (int k = 0; k < 5; k++)
        gleam *= gleam;
    double diffuse = SUN * sun + SKY * sky + BOUNCE * (casts ? 0.5 + facing : 2 - 1.5 * rise),
           mirrored = casts ? GLOSS * (sun * gleam + 0.5 * sky * rim * rim * rim) : 0;
    // A scan's colours have their light in them.
    if (h->thing->surface.colours && !h->thing->surface.triangle_count) {
        diffuse = 0.6 + 0.5 * diffuse;
        mirrored = 0;
    }
    // Light adds up in the squares of colours, which are close to linear.
    sup_vec3 colour;
    for (int c = 0; c < 3; c++)
        colour.e[c] = sqrt(h->colour.e[c] * h->colour.e[c] * diffuse + mirrored);
    return colour;
}

static sup_vec3 shade(const sup_pass *pass, hit h, exposure *last) {
    double fade = 0;
    if (h.thing->kind == SUP_THING_PLANE || h.thing->kind == SUP_THING_SOLID) {
        double away = sup_box_distance(pass->stage->focus, in_scene(pass, h.point)) / pass->span;
        fade = sup_max((away - FADE_START) / (FADE_END - FADE_START), 0);
    }
    if (fade >= 1)
        return pass->stage->background;
    double cosine = sup_vec_dot(h.normal, sup_vec_unit(h.point));
    sup_vec3 colour = pass->stage->headlight ? sup_vec_scale(0.3 + 0.7 * cosine * cosine, h.colour)
                                             : light(pass, &h, last);
    if (h.thing->checker > 0) {
        double pixel = h.point.z / pass->camera->focal / sup_max(fabs(cosine), 1e-9),
               shift = checker(sup_vec_scale(1 / h.thing->checker, h.pattern),
                               pixel / h.thing->checker);
        colour = sup_vec_scale(1 + (h.thing->rest ? 3 : 1) * PATTERN * shift, colour);
    }
    return sup_vec_step(colour, fade * fade * (3 - 2 * fade),
                        sup_vec_sub(pass->stage->background, colour));
}

// Samples that show the same item are shaded once, at their centre.
static sup_vec3 shade_pixel(const sup_pass *pass, const sup_pixel *pixel, int x, int y) {
    float red = 0, green = 0, blue = 0, open = 0;
    unsigned waiting = 0;
    for (int s = 0; s < SUP_SAMPLES; s++) {
        red += pixel->light[0][s];
        green += pixel->light[1][s];
        blue += pixel->light[2][s];
        open += pixel->depth[s] < INFINITY ? 0 : pixel->through[s];
        waiting |= (unsigned)(pixel->depth[s] < INFINITY && !pixel->full) << s;
    }
    sup_vec3 sum =
        sup_vec_step(sup_vec(red, green, blue), pass->cover ? 0 : open, pass->stage->background);
    exposure last = {0};
    while (waiting) {
        int s = __builtin_ctz(waiting);
        double through = 0, count = 0;
        sup_vec3 mean = sup_vec(0, 0, 0);
        for (int k = s; k < SUP_SAMPLES; k++)
            if ((waiting >> k & 1U) && pixel->thing[k] == pixel->thing[s] &&
                pixel->item[k] == pixel->item[s]) {
                waiting &= ~(1U << k);
                through += pixel->through[k];
                count++;
                mean =
                    sup_vec_add(mean, sup_vec(sup_sample_x[k], sup_sample_y[k], pixel->depth[k]));
            }
        mean = sup_vec_scale(1 / count, mean);
        sup_vec3 ray = sup_camera_ray(pass->camera, x + 0.5 + mean.x, y + 0.5 + mean.y);
        sum = sup_vec_step(sum, through,
                           pass->cover ? sup_pass_moments(pass, mean.z)
                                       : shade(pass,
                                               hit_at(pass, pixel->thing[s], pixel->item[s],
                                                      sup_vec_scale(mean.z, ray)),
                                               &last));
    }
    return sup_vec_scale(1.0 / SUP_SAMPLES, sum);
}

void sup_shade_draw(const sup_pass *pass, sup_tile *tile, sup_image image) {
    for (int y = tile->rect.top; y < tile->rect.bottom; y++)
        for (int x = tile->rect.left; x < tile->rect.right; x++) {
            sup_vec3 colour = shade_pixel(pass, sup_tile_pixel(tile, x, y), x, y);
            for (size_t c = 0; c < 3; c++)
                image.pixels[3 * ((size_t)y * (size_t)image.width + (size_t)x) + c] =
                    (float)colour.e[c];
        }
}
