// An implicit k-d tree, split at medians, and farthest-point sampling.
#include "math/neighbours.h"

#include "core/memory.h"

enum { LEAF = 8 };

// Hoare's selection: puts the point of rank `middle` along an axis in its place.
static void select_rank(const sup_tree *tree, int axis, ptrdiff_t low, ptrdiff_t high,
                        ptrdiff_t middle) {
    uint32_t *order = tree->order;
    while (low < high) {
        double pivot = tree->points[order[middle]].e[axis];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (tree->points[order[i]].e[axis] < pivot)
                i++;
            while (tree->points[order[j]].e[axis] > pivot)
                j--;
            if (i <= j) {
                uint32_t swapped = order[i];
                order[i++] = order[j];
                order[j--] = swapped;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

// Parts a run of points at `middle` along its longest axis, and returns that axis.
static int halve(const sup_tree *tree, size_t begin, size_t middle, size_t end) {
    sup_box box = sup_box_empty();
    for (size_t i = begin; i < end; i++)
        box = sup_box_include(box, tree->points[tree->order[i]]);
    sup_vec3 sides = sup_box_sides(box);
    int axis = sides.y > sides.x;
    axis = sides.z > sides.e[axis] ? 2 : axis;
    select_rank(tree, axis, (ptrdiff_t)begin, (ptrdiff_t)end - 1, (ptrdiff_t)middle);
    return axis;
}

static void cluster(const sup_tree *tree, size_t size, size_t begin, size_t end) {
    if (size == 0 || end - begin <= size)
        return;
    size_t middle = begin + (end - begin + size - 1) / size / 2 * size;
    halve(tree, begin, middle, end);
    cluster(tree, size, begin, middle);
    cluster(tree, size, middle, end);
}

uint32_t *sup_points_cluster(sup_arena *arena, size_t count, const sup_vec3 *points, size_t size) {
    sup_tree tree = {count, points, SUP_NEW(arena, uint32_t, count)};
    for (size_t i = 0; i < count; i++)
        tree.order[i] = (uint32_t)i;
    cluster(&tree, size, 0, count);
    return tree.order;
}

static void split(sup_tree *tree, size_t begin, size_t end) {
    if (end - begin <= LEAF)
        return;
    size_t middle = (begin + end) / 2;
    tree->axis[middle] = (uint8_t)halve(tree, begin, middle, end);
    split(tree, begin, middle);
    split(tree, middle + 1, end);
}

sup_tree sup_tree_create(sup_arena *arena, size_t count, const sup_vec3 *points) {
    sup_tree tree = {count, points, SUP_NEW(arena, uint32_t, count),
                     SUP_NEW(arena, uint8_t, count)};
    for (size_t i = 0; i < count; i++)
        tree.order[i] = (uint32_t)i;
    split(&tree, 0, count);
    return tree;
}

typedef struct search {
    sup_vec3 point;
    size_t wanted, found;
    uint32_t *index;
    double *squared;
} search;

static void consider(const sup_tree *tree, search *s, uint32_t index) {
    sup_vec3 offset = sup_vec_sub(tree->points[index], s->point);
    double squared = sup_vec_dot(offset, offset);
    if (s->found == s->wanted && squared >= s->squared[s->found - 1])
        return;
    size_t place = s->found < s->wanted ? s->found++ : s->found - 1;
    for (; place > 0 && s->squared[place - 1] > squared; place--) {
        s->squared[place] = s->squared[place - 1];
        s->index[place] = s->index[place - 1];
    }
    s->squared[place] = squared;
    s->index[place] = index;
}

static void visit(const sup_tree *tree, search *s, size_t begin, size_t end) {
    if (end - begin <= LEAF) {
        for (size_t i = begin; i < end; i++)
            consider(tree, s, tree->order[i]);
        return;
    }
    size_t middle = (begin + end) / 2;
    int axis = tree->axis[middle];
    double side = s->point.e[axis] - tree->points[tree->order[middle]].e[axis];
    visit(tree, s, side < 0 ? begin : middle + 1, side < 0 ? middle : end);
    consider(tree, s, tree->order[middle]);
    if (s->found < s->wanted || side * side < s->squared[s->found - 1])
        visit(tree, s, side < 0 ? middle + 1 : begin, side < 0 ? end : middle);
}

size_t sup_tree_nearest(const sup_tree *tree, sup_vec3 point, size_t wanted, uint32_t *index,
                        double *distance) {
    search s = {point, wanted, 0, index, distance};
    if (wanted > 0)
        visit(tree, &s, 0, tree->count);
    for (size_t i = 0; i < s.found; i++)
        distance[i] = sqrt(distance[i]);
    return s.found;
}

// The tree's order puts close points in runs; a run that the new point cannot come nearer to is
// passed over, which is nearly all of them after the first few picks.
enum { RUN = 64 };

typedef struct run {
    sup_box box;
    double gap;        // the largest squared distance from a point of the run to those picked
    uint32_t farthest; // that point
} run;

static void update_run(const sup_tree *tree, run *r, size_t begin, sup_vec3 picked, double *gap) {
    double to_box = 0;
    for (int i = 0; i < 3; i++) {
        double outside = picked.e[i] - sup_clamp(picked.e[i], r->box.min.e[i], r->box.max.e[i]);
        to_box += outside * outside;
    }
    if (to_box >= r->gap)
        return;
    r->gap = 0;
    for (size_t i = begin; i < sup_size_min(begin + RUN, tree->count); i++) {
        sup_vec3 offset = sup_vec_sub(tree->points[tree->order[i]], picked);
        gap[i] = sup_min(gap[i], sup_vec_dot(offset, offset));
        if (gap[i] > r->gap)
            *r = (run){r->box, gap[i], tree->order[i]};
    }
}

size_t sup_farthest_points(sup_arena *arena, size_t count, const sup_vec3 *points, size_t first,
                           size_t wanted, uint32_t *picked) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_tree tree = sup_tree_create(scratch, count, points);
    size_t run_count = (count + RUN - 1) / RUN, found = 0;
    run *runs = SUP_NEW(scratch, run, run_count);
    double *gap = SUP_NEW(scratch, double, count);
    for (size_t i = 0; i < count; i++) {
        run *r = &runs[i / RUN];
        *r = (run){sup_box_include(i % RUN ? r->box : sup_box_empty(), points[tree.order[i]]),
                   INFINITY};
        gap[i] = INFINITY;
    }
    for (run next = {.gap = (double)count, .farthest = (uint32_t)first};
         found < wanted && next.gap > 0;) {
        sup_vec3 point = points[picked[found++] = next.farthest];
        next.gap = 0;
        for (size_t r = 0; r < run_count; r++) {
            update_run(&tree, &runs[r], r * RUN, point, gap);
            next = runs[r].gap > next.gap ? runs[r] : next;
        }
    }
    sup_arena_destroy(scratch);
    return found;
}

sup_surface sup_surface_painted(sup_surface surface, sup_surface from, sup_arena *arena) {
    if (!from.colours)
        return surface;
    sup_tree tree = sup_tree_create(arena, from.vertex_count, from.vertices);
    float *colours = SUP_NEW(arena, float, 3 * surface.vertex_count);
    for (size_t v = 0; v < surface.vertex_count; v++) {
        uint32_t nearest = 0;
        double distance = 0;
        sup_tree_nearest(&tree, surface.vertices[v], 1, &nearest, &distance);
        for (size_t c = 0; c < 3; c++)
            colours[3 * v + c] = from.colours[3 * (size_t)nearest + c];
    }
    surface.colours = colours;
    return surface;
}
