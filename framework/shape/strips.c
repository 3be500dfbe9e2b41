// A line along y through every vertex of an outline cuts the plane into strips, and the outline
// cuts each strip into trapezoids. Those that hold material are filled. The two strips beside a
// line share its vertices, so the triangles stay joined however the body deforms.
#include "shape/strips.h"

#include <stdlib.h>

#include "math/grid.h"
#include "math/sort.h"

// Further lines and vertices, as of a lattice with this many cells, let bending show.
enum { CELLS = 3000 };

// Ascending, once settled.
typedef struct numbers {
    size_t count;
    double *at;
} numbers;

typedef struct line {
    numbers heights;
    uint32_t *vertex; // at each height, plus 1; 0 until a triangle uses it
} line;

// The part of a segment that is within one strip.
typedef struct span {
    size_t strip;
    double y[2]; // on the lines to the left and right
} span;

typedef struct filler {
    const sup_solid *solid;
    sup_arena *arena, *scratch;
    double slack; // numbers as near as this are one
    numbers xs;
    line *lines;
    size_t span_count, vertex_count, corner_count;
    span *spans;
    sup_vec3 *vertices;
    uint32_t *corners;
} filler;

static int compare(double a, double b) { return (a > b) - (a < b); }

static int by_place(const void *first, const void *second) {
    const span *a = first, *b = second;
    return a->strip != b->strip ? compare((double)a->strip, (double)b->strip)
                                : compare(a->y[0] + a->y[1], b->y[0] + b->y[1]);
}

// The last place whose number is not above `value`, or else the first.
static size_t place_of(numbers list, double value) {
    size_t low = 0, high = list.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(value < list.at[middle] ? &high : &low) = middle;
    }
    return low;
}

// Adds the lattice's lines along an axis, where none of the numbers is near, and sorts.
static void settle(const filler *f, numbers *list, int axis) {
    sup_lattice lattice = sup_lattice_create(sup_section_bounds(f->solid), CELLS);
    double side = sup_lattice_sides(&lattice).e[axis];
    size_t given = list->count, kept = 0;
    if (given == 0)
        return;
    sup_numbers_sort(given, list->at);
    for (int k = 1; k < lattice.cells.e[axis]; k++) {
        double at = lattice.box.min.e[axis] + k * side;
        if (fabs(list->at[place_of((numbers){given, list->at}, at + 0.4 * side)] - at) > 0.4 * side)
            SUP_PUSH(f->scratch, list->at, list->count, at);
    }
    sup_numbers_sort(list->count, list->at);
    for (size_t k = 0; k < list->count; k++)
        if (kept == 0 || list->at[k] > list->at[kept - 1] + f->slack)
            list->at[kept++] = list->at[k];
    list->count = kept;
}

static void add_spans(filler *f, sup_vec3 left, sup_vec3 right) {
    size_t first = place_of(f->xs, left.x), last = place_of(f->xs, right.x);
    for (size_t strip = first; strip < last; strip++) {
        span s = {strip};
        for (size_t side = 0; side < 2; side++) {
            double share =
                (f->xs.at[strip + side] - f->xs.at[first]) / (f->xs.at[last] - f->xs.at[first]);
            numbers *heights = &f->lines[strip + side].heights;
            s.y[side] = left.y + share * (right.y - left.y);
            SUP_PUSH(f->scratch, heights->at, heights->count, s.y[side]);
        }
        SUP_PUSH(f->scratch, f->spans, f->span_count, s);
    }
}

static void add_corner(filler *f, size_t index, size_t place) {
    line *l = &f->lines[index];
    if (l->vertex[place] == 0) {
        SUP_PUSH(f->arena, f->vertices, f->vertex_count,
                 sup_section_point(f->solid, sup_vec(f->xs.at[index], l->heights.at[place], 0)));
        l->vertex[place] = (uint32_t)f->vertex_count;
    }
    SUP_PUSH(f->arena, f->corners, f->corner_count, l->vertex[place] - 1);
}

// Climbs the trapezoid's two sides, always on the one whose next vertex is lower.
static void fill_between(filler *f, span floor, span roof) {
    size_t strip = floor.strip;
    sup_vec3 middle = sup_vec((f->xs.at[strip] + f->xs.at[strip + 1]) / 2,
                              (floor.y[0] + floor.y[1] + roof.y[0] + roof.y[1]) / 4, 0);
    bool inside = false;
    sup_solid_contains(f->solid, 1, &middle, &inside);
    numbers left = f->lines[strip].heights, right = f->lines[strip + 1].heights;
    size_t l = place_of(left, floor.y[0]), r = place_of(right, floor.y[1]),
           left_top = place_of(left, roof.y[0]), right_top = place_of(right, roof.y[1]);
    while (inside && (l < left_top || r < right_top)) {
        add_corner(f, strip, l);
        add_corner(f, strip + 1, r);
        if (r >= right_top || (l < left_top && left.at[l + 1] < right.at[r + 1]))
            add_corner(f, strip, ++l);
        else
            add_corner(f, strip + 1, ++r);
    }
}

sup_surface sup_strips_fill(const sup_solid *solid, sup_arena *arena, sup_points ends) {
    filler f = {solid, arena, sup_arena_create(arena), 10 * sup_region_slack(solid)};
    for (size_t k = 0; k < ends.count; k++)
        SUP_PUSH(f.scratch, f.xs.at, f.xs.count, ends.points[k].x);
    settle(&f, &f.xs, 0);
    f.lines = SUP_NEW(f.scratch, line, f.xs.count);
    for (size_t k = 0; k < ends.count; k += 2) {
        size_t left = k + (ends.points[k + 1].x < ends.points[k].x);
        add_spans(&f, ends.points[left], ends.points[left ^ 1U]);
    }
    for (line *l = f.lines; l < f.lines + f.xs.count; l++) {
        settle(&f, &l->heights, 1);
        l->vertex = SUP_NEW(f.scratch, uint32_t, l->heights.count);
    }
    if (f.span_count > 0)
        qsort(f.spans, f.span_count, sizeof *f.spans, by_place);
    for (size_t k = 1; k < f.span_count; k++)
        if (f.spans[k - 1].strip == f.spans[k].strip)
            fill_between(&f, f.spans[k - 1], f.spans[k]);
    sup_arena_destroy(f.scratch);
    return (sup_surface){f.vertex_count, f.corner_count / 3, f.vertices, f.corners};
}
