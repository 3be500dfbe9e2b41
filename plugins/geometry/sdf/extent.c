// Branch and bound, for each face of a box in turn: the cell that reaches furthest is halved, and
// the halves that miss the set are dropped.
#include "extent.h"

#include "core/text.h"

enum { MOST_CUTS = 6000 };

// Stands for infinity: beyond any map's coordinates.
static const double FAR = 0x1p27;

typedef struct search {
    sup_tested set;
    sup_box found; // about the points that the set was seen to hold
    int axis;
    double sign;
    sup_box *heap; // the cell that reaches furthest is first
    size_t count;
} search;

static double *face_of(const search *s, sup_box *box, bool far) {
    return &((s->sign > 0) == far ? &box->max : &box->min)->e[s->axis];
}

static double top_of(const search *s, sup_box box) { return s->sign * *face_of(s, &box, true); }

static bool precedes(const search *s, sup_box a, sup_box b) {
    return top_of(s, a) != top_of(s, b) ? top_of(s, a) > top_of(s, b)
                                        : sup_box_size(a) < sup_box_size(b);
}

static void offer(search *s, sup_box cell) {
    if (s->set.misses(s->set.self, cell))
        return;
    sup_vec3 center = sup_box_center(cell);
    if (sup_box_distance(s->found, center) > 0 && s->set.holds(s->set.self, center))
        s->found = sup_box_include(s->found, center);
    size_t place = s->count++;
    for (; place > 0 && precedes(s, cell, s->heap[(place - 1) / 2]); place = (place - 1) / 2)
        s->heap[place] = s->heap[(place - 1) / 2];
    s->heap[place] = cell;
}

static sup_box take(search *s) {
    sup_box first = s->heap[0], last = s->heap[--s->count];
    size_t place = 0;
    for (size_t child = 1; child < s->count; place = child, child = 2 * place + 1) {
        child += child + 1 < s->count && precedes(s, s->heap[child + 1], s->heap[child]);
        if (!precedes(s, s->heap[child], last))
            break;
        s->heap[place] = s->heap[child];
    }
    s->heap[place] = last;
    return first;
}

static bool misses_beyond(const search *s, sup_box cell, double height) {
    *face_of(s, &cell, false) = s->sign * height;
    return s->set.misses(s->set.self, cell);
}

// Takes slabs off the cells that are left, which finds a flat face exactly.
static double shave(search *s) {
    double bound = -INFINITY;
    while (s->count > 0 && top_of(s, s->heap[0]) > bound) {
        sup_box cell = take(s);
        double low = sup_max(bound, s->sign * *face_of(s, &cell, false)), high = top_of(s, cell);
        if (misses_beyond(s, cell, low))
            continue;
        for (int pass = 0; pass < 80 && high - low > 1e-15 * fabs(high); pass++)
            *(misses_beyond(s, cell, (low + high) / 2) ? &high : &low) = (low + high) / 2;
        bound = high;
    }
    return bound;
}

// False if nothing is left.
static bool push_face(search *s, sup_box *box) {
    s->count = 0;
    offer(s, *box);
    for (int cut = 0; cut < MOST_CUTS && s->count > 0; cut++) {
        double seen = top_of(s, s->found);
        if (seen > FAR / 2 || top_of(s, s->heap[0]) - seen < 1e-3 * sup_box_size(s->found))
            break;
        sup_box low = take(s), high = low;
        sup_vec3 sides = sup_box_sides(low);
        int axis = s->axis;
        for (int i = 0; i < 3; i++)
            axis = sides.e[i] > sides.e[axis] ? i : axis;
        low.max.e[axis] = high.min.e[axis] = sup_box_center(low).e[axis];
        offer(s, low);
        offer(s, high);
    }
    double bound = shave(s), near_zero = 1e-13 * sup_box_size(s->found);
    if (bound < top_of(s, *box))
        *face_of(s, box, true) =
            fabs(bound) < near_zero ? 0 : sup_number_round(s->sign * bound, 13);
    return isfinite(bound);
}

sup_box sup_extent_find(sup_arena *arena, sup_tested set, sup_box box) {
    sup_arena *scratch = sup_arena_create(arena);
    search s = {set, sup_box_empty(), .heap = SUP_NEW(scratch, sup_box, MOST_CUTS + 2)};
    bool endless = !isfinite(sup_box_size(box)), any = true;
    sup_box tight = box;
    for (int i = 0; i < 3; i++) {
        tight.min.e[i] = isfinite(box.min.e[i]) ? box.min.e[i] : -FAR;
        tight.max.e[i] = isfinite(box.max.e[i]) ? box.max.e[i] : FAR;
        any = any && tight.min.e[i] <= tight.max.e[i];
    }
    // From afar, most of the first round's cuts go on closing in.
    for (int face = 0; any && face < (endless ? 12 : 6); face++) {
        s.axis = face / 2 % 3;
        s.sign = face % 2 ? -1 : 1;
        any = push_face(&s, &tight);
    }
    sup_arena_destroy(scratch);
    if (!any)
        return sup_box_empty();
    for (int i = 0; i < 3; i++) {
        tight.min.e[i] = tight.min.e[i] > -FAR / 2 ? tight.min.e[i] : box.min.e[i];
        tight.max.e[i] = tight.max.e[i] < FAR / 2 ? tight.max.e[i] : box.max.e[i];
    }
    bool loose = isfinite(sup_box_size(tight)) && sup_box_size(tight) > 4 * sup_box_size(s.found);
    return endless && loose ? box : tight;
}
