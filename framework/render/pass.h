// Between the files of the renderer. A pass works through the picture tile by tile: it finds the
// nearest opaque thing at each sample of each pixel, blends what is clear in front of that, from
// near to far, and shades what still shows.
#ifndef SUP_RENDER_PASS_H
#define SUP_RENDER_PASS_H

#include "core/memory.h"
#include "render/render.h"

enum { SUP_TILE = 16, SUP_SAMPLES = 8 };

// From a pixel's centre. No two share a row or a column.
static const double sup_sample_x[SUP_SAMPLES] = {0.0625,  -0.0625, 0.3125, -0.1875,
                                                 -0.3125, -0.4375, 0.1875, 0.4375},
                    sup_sample_y[SUP_SAMPLES] = {-0.1875, 0.1875,  0.0625, -0.3125,
                                                 0.3125,  -0.0625, 0.4375, -0.4375};

// The pixels from (left, top) up to, and without, (right, bottom).
typedef struct sup_rect {
    int left, top, right, bottom;
} sup_rect;

static inline bool sup_rect_is_empty(sup_rect r) { return r.left >= r.right || r.top >= r.bottom; }

static inline sup_rect sup_rect_within(sup_rect a, sup_rect b) {
    return (sup_rect){a.left > b.left ? a.left : b.left, a.top > b.top ? a.top : b.top,
                      a.right < b.right ? a.right : b.right,
                      a.bottom < b.bottom ? a.bottom : b.bottom};
}

// The pixels that x and y of a box touch; none if it holds NaN.
sup_rect sup_rect_around(const sup_camera *camera, sup_box box);

// Tile t shows items[start[t] ... start[t + 1] - 1].
typedef struct sup_bins {
    sup_rect *rects; // of each item
    size_t *start;
    uint32_t *items;
} sup_bins;

// Each tile gets its items in the given order, or if that is NULL, in their own.
sup_bins sup_bins_create(sup_arena *arena, const sup_camera *camera, size_t count, sup_rect *rects,
                         const uint32_t *order);

typedef struct sup_pixel {
    // The nearest opaque thing, and its triangle or ball. The depth is infinite if there is none.
    float depth[SUP_SAMPLES];
    uint32_t thing[SUP_SAMPLES], item[SUP_SAMPLES];
    // What is clear in front of it: the light that it adds, and the share that it lets through.
    float light[3][SUP_SAMPLES], through[SUP_SAMPLES];
    double marched; // the steps that the ray has taken through fields
    bool full;      // nothing farther counts
} sup_pixel;

typedef struct sup_tile {
    size_t index;
    sup_rect rect;
    sup_pixel pixels[SUP_TILE][SUP_TILE];
} sup_tile;

static inline sup_pixel *sup_tile_pixel(sup_tile *tile, int x, int y) {
    return &tile->pixels[y - tile->rect.top][x - tile->rect.left];
}

// What a pass keeps of a thing. Vertices and normals are in the camera's axes.
typedef struct sup_seen {
    sup_vec3 *vertices, *normals;
    sup_mat3 frame; // of a plane, for its pattern
    sup_bins bins;
} sup_seen;

// A light, and what stands in its way.
typedef struct sup_shadow sup_shadow;

typedef struct sup_pass {
    const sup_stage *stage;
    const sup_camera *camera;
    bool cover;                 // for sup_render_cover
    double middle, span;        // the depth of the focus, and its diagonal
    double near;                // nothing nearer is drawn
    sup_seen *seen;             // of each thing
    struct sup_sprite *sprites; // of all the splats
    sup_bins sprite_bins;
    double step;  // through fields; infinite if there are none
    sup_vec3 sun; // towards it, in the camera's axes
    const sup_shadow *sun_shadow, *sky_shadow;
} sup_pass;

// What sup_render_cover shows of something at this depth.
static inline sup_vec3 sup_pass_moments(const sup_pass *pass, double depth) {
    double d = (depth - pass->middle) / pass->span;
    return sup_vec(1, d, d * d);
}

// Never so small that it slips between the samples.
static inline double sup_ball_radius(const sup_pass *pass, const sup_thing *thing, double depth) {
    return sup_max(thing->radius, 0.5 * depth / pass->camera->focal);
}

void sup_opaque_prepare(sup_pass *pass, sup_arena *arena);
void sup_opaque_draw(const sup_pass *pass, sup_tile *tile);

void sup_clear_prepare(sup_pass *pass, sup_arena *arena);
void sup_clear_draw(const sup_pass *pass, sup_tile *tile);

// Sets the normals and the lights.
void sup_shade_prepare(sup_pass *pass, sup_arena *arena);
void sup_shade_draw(const sup_pass *pass, sup_tile *tile, sup_image image);

// The light is far off along `towards`. The blur of a shadow is `softness` times the way that it
// has come, and the map has up to `texels` along a side. NULL if nothing casts one.
const sup_shadow *sup_shadow_create(sup_arena *arena, const sup_stage *stage, sup_vec3 towards,
                                    double softness, int texels);
// The share of the light that reaches a point. `normal` is NULL unless the point is on something
// that casts a shadow itself.
double sup_shadow_light(const sup_shadow *shadow, sup_vec3 point, const sup_vec3 *normal);

#endif
