// Fills what the opacity field encloses (Li 2025, 6.2.3.7), and trims the solid to the splats'
// centres. Lengths are in cells.
#include <string.h>

#include "math/sets.h"
#include "solid.h"

// The wall is where the field reaches the threshold.
typedef enum side { OUTSIDE, WALL, INSIDE } side;

enum { RAYS = 26, VOTING_ROUNDS = 3, LEAST_ROOM = 200 };

// A ray gives a node a trust of 2 if it crosses the wall an odd number of times, 1 if an even
// number, and 0 if it escapes. Nine escape from under a dome, which is still filled.
static const float least_trust = 32.5F;
// Of a room's boundary. A third of a dome's is open.
static const float most_open = 0.4F;
// Of a plateau. A flat face is at a half, but that would take too much off the edges.
static const float edge_level = 0.45F;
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

// The crossings of a ray. One from an outer node has none.
enum { NONE, ODD, EVEN };

SUP_VECTORISED static void extend_rays(size_t count, const uint8_t *restrict sides,
                                       const uint8_t *restrict sides_ahead,
                                       const uint8_t *restrict ahead, uint8_t *restrict crossings,
                                       uint8_t *restrict trust) {
#pragma omp simd
    for (size_t v = 0; v < count; v++) {
        uint8_t seen = sides_ahead[v] > sides[v] ? (ahead[v] == ODD ? EVEN : ODD) : ahead[v];
        crossings[v] = seen;
        trust[v] += seen == NONE ? 0 : 3 - seen;
    }
}

// A ray from a node is the ray from the next node, a step longer. It is cast along the slowest axis
// that it moves on, a layer or a row at a time. The outer nodes' rays escape.
static void cast_rays(const filler *f, sup_index3 way, uint8_t *crossings, uint8_t *trust) {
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
                        crossings + v, trust + v);
            continue;
        }
        uint8_t seen = NONE;
        for (size_t k = 0; k < length; k++) {
            size_t w = v + (ahead > 0 ? length - 1 - k : k);
            seen = (f->sides + w)[ahead] > f->sides[w] ? (seen == ODD ? EVEN : ODD) : seen;
            trust[w] += seen == NONE ? 0 : 3 - seen;
        }
    }
}

// The paper asks that six rays all meet the wall, and that one crosses it an odd number of times. A
// hole or a stray splat would then leave a streak, so here 26 rays vote, and neighbours with them.
static void vote(const filler *f) {
    sup_arena *scratch = sup_arena_create(f->arena);
    uint8_t *crossings = SUP_NEW(scratch, uint8_t, f->total),
            *trust = SUP_NEW(scratch, uint8_t, f->total);
    for (int k = 0; k <= RAYS; k++)
        if (k != RAYS / 2)
            cast_rays(f, sup_cell_offset(1, k), crossings, trust);
    float *belief = SUP_NEW(scratch, float, f->total);
    for (size_t v = 0; v < f->total; v++)
        belief[v] = f->sides[v] == WALL ? 0 : (float)trust[v] - least_trust;
    for (int round = 0; round < VOTING_ROUNDS; round++) {
        gather(f, SUM, 1, belief);
        for (size_t v = 0; v < f->total; v++)
            belief[v] = f->sides[v] == WALL ? 0 : belief[v];
    }
    for (size_t v = 0; v < f->total; v++)
        f->sides[v] = belief[v] > 0 && trust[v] > 0 ? INSIDE : f->sides[v];
    sup_arena_destroy(scratch);
}

// Names each connected room of one side by its first node.
static uint32_t *find_rooms(const filler *f, sup_arena *arena, side which) {
    uint32_t *room = SUP_NEW(arena, uint32_t, f->total),
             steps[] = {(uint32_t)f->nodes.e[2], (uint32_t)(f->nodes.e[1] * f->nodes.e[2])};
    for (uint32_t v = 0; v < f->total; v++) {
        room[v] = v > 0 && f->sides[v] == which && f->sides[v - 1] == which ? room[v - 1] : v;
        for (int i = 0; i < 2 && f->sides[v] == which; i++)
            if (v >= steps[i] && f->sides[v - steps[i]] == which && room[v] != room[v - steps[i]])
                sup_set_join(room, v, v - steps[i]);
    }
    for (uint32_t v = 0; v < f->total; v++)
        room[v] = room[room[v]];
    return room;
}

// What cannot be reached from the first node is inside, whatever the rays say.
static void seal(const filler *f) {
    sup_arena *scratch = sup_arena_create(f->arena);
    const uint32_t *room = find_rooms(f, scratch, OUTSIDE);
    for (size_t v = 0; v < f->total; v++)
        if (f->sides[v] == OUTSIDE && room[v] != 0)
            f->sides[v] = INSIDE;
    sup_arena_destroy(scratch);
}

// Rays are misled between leaves, where the room that they find has few walls. And a tiny room is
// only a gap in a wall, with no surface of its own.
static void review_rooms(const filler *f) {
    sup_arena *scratch = sup_arena_create(f->arena);
    const uint32_t *room = find_rooms(f, scratch, INSIDE);
    uint32_t *size = SUP_NEW(scratch, uint32_t, f->total);
    float *enclosure = SUP_NEW(scratch, float, f->total),
          worth[] = {[OUTSIDE] = most_open - 1, [WALL] = most_open, [INSIDE] = 0};
    size_t steps[] = {1, (size_t)f->nodes.e[2], (size_t)f->nodes.e[1] * (size_t)f->nodes.e[2]};
    for (size_t v = 0; v < f->total; v++) {
        size[room[v]]++;
        for (int i = 0; i < 3 && f->sides[v] == INSIDE; i++)
            enclosure[room[v]] += worth[f->sides[v - steps[i]]] + worth[f->sides[v + steps[i]]];
    }
    for (size_t v = 0; v < f->total; v++)
        if (f->sides[v] == INSIDE)
            f->sides[v] = enclosure[room[v]] < 0       ? OUTSIDE
                          : size[room[v]] < LEAST_ROOM ? WALL
                                                       : INSIDE;
    sup_arena_destroy(scratch);
}

// How far a wall's middle may be from its faces.
static int wall_reach(const filler *f) {
    return (int)sup_min(2.5 + 3 * f->survey->thickness / f->survey->cell, 24);
}

// The distance to the nodes of one side, or `reach` if that is less.
static float *distance_to(const filler *f, side which, int reach) {
    float *distance = SUP_NEW(f->arena, float, f->total);
    for (size_t v = 0; v < f->total; v++)
        distance[v] = f->sides[v] == which ? 0 : (float)(reach * reach);
    gather(f, NEAREST, reach, distance);
    for (size_t v = 0; v < f->total; v++)
        distance[v] = sqrtf(distance[v]);
    return distance;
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

// Splats that fill a volume make a plateau in the field, and end where it is about half as high.
// Returns that level near a plateau, and 0 elsewhere.
static float *plateau_level(const filler *f) {
    int reach = wall_reach(f) + 1;
    float *level = SUP_NEW(f->arena, float, f->total), *deep = SUP_NEW(f->arena, float, f->total),
          cube = (float)pow(2 * reach + 1, 3);
    for (size_t v = 0; v < f->total; v++)
        deep[v] = f->sides[v] == WALL ? 1 : 0;
    gather(f, SUM, reach, deep);
    for (size_t v = 0; v < f->total; v++) {
        deep[v] = deep[v] > 0.97F * cube ? 1 : 0;
        level[v] = deep[v] * edge_level * f->survey->field.values[v];
    }
    average(f, reach + 1, level, deep);
    return level;
}

// What encloses nothing, as a leaf, is as thick as its own field. This leaves that in the survey.
static void keep_loose(const filler *f, const sup_raster *depth) {
    sup_splat_set set = f->survey->set,
                  loose = {set.all, 0, SUP_NEW(f->arena, uint32_t, set.count)};
    for (size_t m = 0; m < set.count; m++)
        if (sup_raster_value(depth, set.all->centers[set.members[m]]) < -loose_height)
            loose.members[loose.count++] = set.members[m];
    if (loose.count == set.count)
        return;
    memset(f->survey->field.values, 0, f->total * sizeof(float));
    sup_opacity_add(&f->survey->field, f->arena, loose);
}

// Trimming can leave bubbles in a thick wall.
static void fill_bubbles(const filler *f, float *occupancy) {
    for (size_t v = 0; v < f->total; v++)
        f->sides[v] = occupancy[v] >= 0.5F ? WALL : OUTSIDE;
    seal(f);
    for (size_t v = 0; v < f->total; v++)
        occupancy[v] = f->sides[v] == INSIDE ? 1 : occupancy[v];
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
        review_rooms(&f);
    }
    // The surface starts midway between the outside and the inside.
    int reach = wall_reach(&f);
    const float *to_outside = distance_to(&f, OUTSIDE, reach + 4);
    depth.values = distance_to(&f, INSIDE, 2 * reach + 10);
    for (size_t v = 0; v < total; v++)
        depth.values[v] = (to_outside[v] - depth.values[v]) / 2;
    fit_depth(&f, &depth);
    const float *level = plateau_level(&f);
    keep_loose(&f, &depth);
    for (size_t v = 0; v < total; v++) {
        double ratio = field->values[v] / sup_max(survey->threshold, level[v]),
               own = f.sides[v] == WALL || ratio < 1 ? ratio / (1 + ratio) : 0,
               deep = sup_max(depth.values[v], to_outside[v] - (float)reach - 0.5F);
        occupancy[v] = (float)sup_clamp(sup_max(0.5 + deep / 4, own), 0, 1);
        solid += occupancy[v] >= 0.5F;
        inside += occupancy[v] >= 0.5F && f.sides[v] == INSIDE;
    }
    if (fill)
        fill_bubbles(&f, occupancy);
    return solid ? (double)inside / (double)solid : 0;
}
