// A patterned bar, as a radiance field, bent into a circular arc whose inverse map is known.
#ifndef SUP_EXPERIMENTS_BEND_H
#define SUP_EXPERIMENTS_BEND_H

#include "math/grid.h"
#include "render/warp.h"

static const double BAR_LENGTH = 2, BAR_SIDE = 0.4;

typedef struct bend {
    double curvature;
    int pixels; // along each side of the picture
} bend;

// The bar lies along x about the origin. It is dense, with a soft skin a fiftieth of its side deep.
static inline void bend_sample(const void *data, size_t count, const sup_vec3 *points,
                               const sup_vec3 *directions, float *densities, float *colours) {
    for (size_t p = 0; p < count; p++) {
        sup_vec3 X = points[p];
        double depth =
            sup_min(BAR_LENGTH / 2 - fabs(X.x), BAR_SIDE / 2 - sup_max(fabs(X.y), fabs(X.z)));
        densities[p] = (float)(200 * sup_clamp(50 * depth / BAR_SIDE, 0, 1));
        for (size_t c = 0; c < 3 && colours && depth > 0; c++)
            colours[3 * p + c] = (float)(0.5 + 0.45 * sin(60 * X.e[c] + 20 * X.e[(c + 1) % 3]));
    }
}

static inline bool bend_back(const void *data, sup_vec3 *point, sup_vec3 *direction) {
    double radius = 1 / ((const bend *)data)->curvature, below = radius - point->y;
    *point = sup_vec(radius * atan2(point->x, below), radius - hypot(point->x, below), point->z);
    return true; // the colours do not depend on the direction
}

// Anchors `gap` apart, with the reach that a scene gives them.
static inline sup_anchors bend_anchors(sup_arena *arena, bend b, double gap) {
    sup_vec3 half = sup_vec(BAR_LENGTH / 2, BAR_SIDE / 2, BAR_SIDE / 2);
    sup_lattice lattice = sup_lattice_create((sup_box){sup_vec_scale(-1, half), half},
                                             BAR_LENGTH * BAR_SIDE * BAR_SIDE / pow(gap, 3));
    size_t count = sup_cells_count(lattice.cells);
    sup_vec3 *rest = SUP_NEW(arena, sup_vec3, 2 * count), *now = rest + count;
    sup_mat3 *F = SUP_NEW(arena, sup_mat3, count);
    for (size_t k = 0; k < count; k++) {
        rest[k] = sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, k)));
        double s = sin(b.curvature * rest[k].x), c = cos(b.curvature * rest[k].x),
               stretch = 1 - b.curvature * rest[k].y;
        now[k] = sup_vec(stretch * s / b.curvature, (1 - stretch * c) / b.curvature, rest[k].z);
        F[k] = (sup_mat3){{{stretch * c, -s, 0}, {stretch * s, c, 0}, {0, 0, 1}}};
    }
    return (sup_anchors){count,
                         rest,
                         now,
                         F,
                         1.1 * sup_vec_norm(sup_lattice_sides(&lattice)),
                         sup_anchors_link(arena, count, rest, NULL, NULL)};
}

// By the warp of an order, or with order 0 by the exact inverse.
static inline const uint8_t *bend_draw(sup_arena *arena, bend b, int order, double gap) {
    sup_box room = {{{-1.2, -0.3, -0.3}}, {{1.2, 1.2, 0.3}}};
    sup_thing bar = {SUP_THING_FIELD,
                     .field = {room, BAR_LENGTH / 400, bend_sample, NULL, {bend_back, &b}}};
    if (order > 0) {
        sup_anchors anchors = bend_anchors(arena, b, gap);
        bar.field.warp = sup_warp_create(arena, &anchors, order, &bar.field.bounds);
    }
    sup_stage stage = {1, &bar, {{1, 1, 1}}, {{0, 1, 0}}, room, true};
    sup_shot shot = {b.pixels,
                     b.pixels,
                     stage.up,
                     .field_of_view = 30,
                     &(sup_vec3){{1.2, 2, 4}},
                     &(sup_vec3){{0, 0.3, 0}}};
    sup_camera camera = sup_camera_frame(&shot, 1, &room.max);
    return sup_image_bytes(arena, sup_render(arena, &stage, &camera));
}

static inline double bend_psnr(bend b, const uint8_t *picture, const uint8_t *truth) {
    size_t count = 3 * (size_t)b.pixels * (size_t)b.pixels;
    double squares = 0;
    for (size_t k = 0; k < count; k++)
        squares += pow((picture[k] - truth[k]) / 255.0, 2);
    return 10 * log10((double)count / squares);
}

#endif
