// Fills what the opacity field encloses (Li 2025, 6.2.3.7), and trims the solid to the splats'
// centres. Lengths are in cells.
#include <string.h>

#include "math/sets.h"
#include "solid.h"

// The wall is where the field reaches the threshold.
typedef enum side { OUTSIDE, WALL, INSIDE } side;

enum { RAYS = 26 };

// Of the doubt that rays cast on a node: 2 for each that escapes, and 1 for each that crosses the
// wall an even number of times. Nine escape from the rim of a dome, which is still filled.
static const float most_doubt = 18.5F;
// A centre within `skin_reach` of the wall's middle has a say in where the surface lies. One that
// is `loose_height` above the surface belongs to something thin.
static const double skin_reach = 2, loose_height = 0.75;

typedef struct filler {
    sup_survey *survey;
    sup_arena *arena;
    sup_index3 nodes;
    size_t total;
    uint8_t *sides;
    float *spare;
} filler;

SUP_VECTORISED static void add_run(size_t count, const float *restrict from, float *restrict to) {
#pragma omp simd
    for (size_t v = 0; v < count; v++)
        to[v] += from[v];
}

SUP_VECTORISED static void lower_run(size_t count, const float *restrict from, float extra,
                                     float *restrict to) {
#pragma omp simd
    for (size_t v = 0; v < count; v++)
        to[v] = from[v] + extra < to[v] ? from[v] + extra : to[v];
}

// Over the cube of nodes within `reach` of each: the sum of the values, or the least of a value
// plus its squared distance.
typedef enum gathering { SUM, NEAREST } gathering;

static void gather(const filler *f, gathering how, int reach, float *values) {
    size_t step = 1;
    for (int axis = 2; axis >= 0; step *= (size_t)f->nodes.e[axis--]) {
        size_t block = step * (size_t)f->nodes.e[axis];
        for (float *to = values; to < values + f->total; to += block) {
            const float *from = memcpy(f->spare, to, block * sizeof *to);
            for (int k = 1; k <= reach && k < f->nodes.e[axis]; k++) {
                size_t shift = step * (size_t)k;
                if (how == SUM) {
                    add_run(block - shift, from + shift, to);
                    add_run(block - shift, from, to + shift);
                } else {
                    lower_run(block - shift, from + shift, (float)(k * k), to);
                    lower_run(block - shift, from, (float)(k * k), to + shift);
                }
            }
        }
    }
}

// Turns weighted values into their mean within `reach` of each node, or 0 where there is no weight.
static void average(const filler *f, int reach, float *values, float *weights) {
    gather(f, SUM, reach, values);
    gather(f, SUM, reach, weights);
    for (size_t v = 0; v < f->total; v++)
        values[v] = weights[v] > 0 ? values[v] / weights[v] : 0;
}

// A ray's crossings are 0 for none, 1 for an odd number and 2 for an even one.
SUP_VECTORISED static void extend_rays(size_t count, const uint8_t *restrict sides,
                                       const uint8_t *restrict sides_ahead,
                                       const uint8_t *restrict ahead, uint8_t *restrict crossings,
                                       uint8_t *restrict doubt) {
#pragma omp simd
    for (size_t v = 0; v < count; v++) {
        uint8_t seen = sides_ahead[v] > sides[v] ? 1 + (ahead[v] & 1U) : ahead[v];
        crossings[v] = seen;
        doubt[v] += seen == 0 ? 2 : seen - 1;
    }
}

// A ray from a node is the ray from the next node, a step longer. It is cast along the slowest axis
// that it moves on, a layer or a row at a time. The outer nodes' rays escape.
static void cast_rays(const filler *f, sup_index3 way, uint8_t *crossings, uint8_t *doubt) {
    const int *n = f->nodes.e;
    ptrdiff_t ahead = ((ptrdiff_t)way.e[0] * n[1] + way.e[1]) * n[2] + way.e[2];
    size_t rows = (size_t)(n[0] - 2) * (size_t)(n[1] - 2), length = (size_t)n[2] - 2;
    for (size_t r = 0; r < rows; r++) {
        size_t row = ahead > 0 ? rows - 1 - r : r;
        sup_index3 at = {
            {1 + (int)(row / (size_t)(n[1] - 2)), 1 + (int)(row % (size_t)(n[1] - 2)), 1}};
        size_t v = sup_cell_number(f->nodes, at);
        if (way.e[0] || way.e[1]) {
            extend_rays(length, f->sides + v, f->sides + v + ahead, crossings + v + ahead,
                        crossings + v, doubt + v);
            continue;
        }
        uint8_t seen = 0;
        for (size_t k = 0; k < length; k++) {
            size_t w = v + (ahead > 0 ? length - 1 - k : k);
            seen = (f->sides + w)[ahead] > f->sides[w] ? 1 + (seen & 1U) : seen;
            doubt[w] += seen == 0 ? 2 : seen - 1;
        }
    }
}

// The paper asks that six rays all meet the wall, and that one crosses it an odd number of times. A
// hole or a stray splat would then leave a streak, so here 26 rays vote, and neighbours with them.
static void vote(const filler *f) {
    sup_arena *scratch = sup_arena_create(f->arena);
    uint8_t *crossings = SUP_NEW(scratch, uint8_t, f->total),
            *doubt = SUP_NEW(scratch, uint8_t, f->total);
    for (int k = 0; k <= RAYS; k++)
        if (k != RAYS / 2)
            cast_rays(f, sup_cell_offset(1, k), crossings, doubt);
    const int *n = f->nodes.e;
    float *belief = SUP_NEW(scratch, float, f->total);
    size_t v = 0;
    for (int i = 0; i < n[0]; i++)
        for (int j = 0; j < n[1]; j++)
            for (int k = 0; k < n[2]; k++, v++)
                if (!(i && j && k && i < n[0] - 1 && j < n[1] - 1 && k < n[2] - 1))
                    belief[v] = -INFINITY;
                else if (f->sides[v] != WALL)
                    belief[v] = most_doubt - (float)doubt[v];
    gather(f, SUM, 1, belief);
    for (v = 0; v < f->total; v++)
        if (f->sides[v] != WALL && belief[v] > 0)
            f->sides[v] = INSIDE;
    sup_arena_destroy(scratch);
}

// What cannot be reached from the first node is inside, whatever the rays say.
static void seal(const filler *f) {
    sup_arena *scratch = sup_arena_create(f->arena);
    uint32_t *room = SUP_NEW(scratch, uint32_t, f->total),
             steps[] = {1, (uint32_t)f->nodes.e[2], (uint32_t)(f->nodes.e[1] * f->nodes.e[2])};
    for (uint32_t v = 0; v < f->total; v++) {
        room[v] = v > 0 && f->sides[v] == OUTSIDE && f->sides[v - 1] == OUTSIDE ? room[v - 1] : v;
        for (int i = 1; i < 3 && f->sides[v] == OUTSIDE; i++)
            if (v >= steps[i] && f->sides[v - steps[i]] == OUTSIDE && room[v] != room[v - steps[i]])
                sup_set_join(room, v, v - steps[i]);
    }
    for (uint32_t v = 0; v < f->total; v++) {
        room[v] = room[room[v]];
        if (f->sides[v] == OUTSIDE && room[v] != 0)
            f->sides[v] = INSIDE;
    }
    sup_arena_destroy(scratch);
}

// How far a wall's middle may be from its faces.
static int wall_reach(const filler *f) {
    return (int)sup_min(2.5 + 3 * f->survey->thickness / f->survey->cell, 24);
}

// The depth under the middle of the wall between inside and outside.
static void find_depth(const filler *f, float *depth) {
    sup_arena *scratch = sup_arena_create(f->arena);
    int reach = 2 * wall_reach(f) + 4;
    float *to_inside = SUP_NEW(scratch, float, f->total), far = (float)(reach * reach);
    for (size_t v = 0; v < f->total; v++) {
        depth[v] = f->sides[v] == OUTSIDE ? 0 : far;
        to_inside[v] = f->sides[v] == INSIDE ? 0 : far;
    }
    gather(f, NEAREST, reach, depth);
    gather(f, NEAREST, reach, to_inside);
    // Where the inside is out of reach, a wall counts as a whole cell above the surface at least.
    for (size_t v = 0; v < f->total; v++)
        depth[v] = to_inside[v] == far && depth[v] < far
                       ? -(float)reach / 2
                       : (sqrtf(depth[v]) - sqrtf(to_inside[v])) / 2;
    sup_arena_destroy(scratch);
}

// Shifts the surface so that, about each place, it passes through the mean of the centres.
static void fit_depth(const filler *f, sup_raster *depth) {
    sup_arena *scratch = sup_arena_create(f->arena);
    sup_splat_set set = f->survey->set;
    float *shift = SUP_NEW(scratch, float, f->total), *weights = SUP_NEW(scratch, float, f->total);
    for (size_t m = 0; m < set.count; m++) {
        sup_vec3 center = set.all->centers[set.members[m]];
        double miss = sup_raster_value(depth, center), weight = set.all->opacities[set.members[m]];
        if (fabs(miss) < skin_reach) {
            size_t v = sup_node_nearest(depth, center);
            shift[v] += (float)(weight * miss);
            weights[v] += (float)weight;
        }
    }
    average(f, 3, shift, weights);
    for (size_t v = 0; v < f->total; v++)
        depth->values[v] -= shift[v];
    sup_arena_destroy(scratch);
}

// Splats that fill a volume make a plateau in the field, and end where it has fallen to a half.
// Returns that level near a plateau, and 0 elsewhere.
static float *plateau_level(const filler *f) {
    int reach = wall_reach(f) + 1;
    float *level = SUP_NEW(f->arena, float, f->total), *deep = SUP_NEW(f->arena, float, f->total),
          cube = (float)pow(2 * reach + 1, 3);
    for (size_t v = 0; v < f->total; v++)
        deep[v] = f->sides[v] == WALL;
    gather(f, SUM, reach, deep);
    for (size_t v = 0; v < f->total; v++) {
        deep[v] = deep[v] > 0.97F * cube;
        level[v] = deep[v] * f->survey->field.values[v] / 2;
    }
    average(f, 2 * reach, level, deep);
    return level;
}

double sup_survey_fill(sup_survey *survey, sup_arena *arena, bool fill, float *occupancy) {
    sup_raster *field = &survey->field, depth = *field;
    size_t total = sup_cells_count(field->nodes), inside = 0, solid = 0;
    filler f = {survey,
                arena,
                field->nodes,
                total,
                SUP_NEW(arena, uint8_t, total),
                SUP_NEW(arena, float, total)};
    for (size_t v = 0; v < total; v++)
        f.sides[v] = field->values[v] >= survey->threshold ? WALL : OUTSIDE;
    if (fill) {
        vote(&f);
        seal(&f);
    }
    depth.values = occupancy;
    find_depth(&f, depth.values);
    fit_depth(&f, &depth);
    const float *level = plateau_level(&f);
    // What encloses nothing, as a leaf, is as thick as its own field.
    sup_splat_set loose = {survey->set.all, 0, SUP_NEW(arena, uint32_t, survey->set.count)};
    for (size_t m = 0; m < survey->set.count; m++)
        if (sup_raster_value(&depth, loose.all->centers[survey->set.members[m]]) < -loose_height)
            loose.members[loose.count++] = survey->set.members[m];
    if (loose.count < survey->set.count) {
        memset(field->values, 0, total * sizeof *field->values);
        sup_opacity_add(field, arena, loose);
    }
    for (size_t v = 0; v < total; v++) {
        double ratio = field->values[v] / sup_max(survey->threshold, level[v]),
               own = f.sides[v] == WALL || ratio < 1 ? ratio / (1 + ratio) : 0;
        occupancy[v] = (float)sup_clamp(sup_max(0.5 + depth.values[v] / 4, own), 0, 1);
        solid += occupancy[v] >= 0.5F;
        inside += occupancy[v] >= 0.5F && f.sides[v] == INSIDE;
    }
    return solid ? (double)inside / (double)solid : 0;
}
