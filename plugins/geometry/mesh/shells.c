// Tells a shell that is inside out from the wall of a cavity: both enclose a negative volume, but
// only the cavity lies within other material.
#include <stdlib.h>

#include "core/memory.h"
#include "math/bvh.h"
#include "math/surface.h"
#include "math/triangle.h"
#include "repair.h"

enum { PROBES = 32 };

// A shell that is closed enough to have a volume, or else all the others together: scraps of one
// cracked surface may each be concave.
typedef struct group {
    sup_surface surface;
    size_t shell; // SIZE_MAX for the scraps
    double volume;
    sup_box bounds;
    sup_bvh bvh; // built when it is first needed
    bool turn;
} group;

// Openings of length L are spanned by an area of at most L^2 / 4 pi.
static bool is_scrap(const sup_shell *shell) {
    return shell->open_length * shell->open_length / (4 * SUP_PI) >
           0.25 * sup_surface_area(shell->surface);
}

static group group_create(sup_surface surface, size_t shell) {
    group made = {surface, shell, .bounds = sup_surface_bounds(surface)};
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        made.volume += sup_vec_dot(sup_vec_sub(triangle.corners[0], sup_box_center(made.bounds)),
                                   sup_triangle_area(triangle)) /
                       3;
    }
    // The sign of a flat sheet's volume is rounding error.
    if (fabs(made.volume) < 1e-12 * pow(sup_box_size(made.bounds), 3))
        made.volume = 0;
    return made;
}

static size_t make_groups(sup_arena *scratch, size_t count, const sup_shell *shells,
                          group **groups) {
    uint32_t *scraps = NULL;
    size_t group_count = 0, scrap_corners = 0;
    for (size_t s = 0; s < count; s++) {
        sup_surface surface = shells[s].surface;
        if (!is_scrap(&shells[s]))
            SUP_PUSH(scratch, *groups, group_count, group_create(surface, s));
        else
            for (size_t i = 0; i < 3 * surface.triangle_count; i++)
                SUP_PUSH(scratch, scraps, scrap_corners, surface.triangles[i]);
    }
    if (scraps) {
        sup_surface all = shells[0].surface;
        all.triangle_count = scrap_corners / 3;
        all.triangles = scraps;
        SUP_PUSH(scratch, *groups, group_count, group_create(all, SIZE_MAX));
    }
    return group_count;
}

static int larger_first(const void *first, const void *second) {
    const group *a = first, *b = second;
    if (fabs(a->volume) != fabs(b->volume))
        return fabs(a->volume) > fabs(b->volume) ? -1 : 1;
    return (a->shell > b->shell) - (a->shell < b->shell);
}

static bool encloses(sup_arena *scratch, group *outer, sup_vec3 point) {
    if (sup_box_distance(outer->bounds, point) > 0)
        return false;
    if (!outer->bvh.nodes)
        outer->bvh = sup_bvh_create(scratch, outer->surface);
    return fabs(sup_bvh_winding(&outer->bvh, point)) >= 0.5;
}

// The group about groups[index], or NULL if a part of it is outside all the larger ones.
static const group *find_parent(sup_arena *scratch, group *groups, size_t index) {
    sup_surface surface = groups[index].surface;
    size_t corners = 3 * surface.triangle_count, probes = sup_size_min(corners, PROBES), outer = 0;
    for (size_t probe = 0; probe < probes; probe++) {
        sup_vec3 point = surface.vertices[surface.triangles[corners * probe / probes]];
        outer = index;
        while (outer > 0 && !encloses(scratch, &groups[outer - 1], point))
            outer--;
        if (outer == 0)
            return NULL;
    }
    return &groups[outer - 1];
}

void sup_shells_orient(sup_arena *scratch, size_t count, sup_shell *shells) {
    group *groups = NULL;
    size_t group_count = make_groups(scratch, count, shells, &groups);
    if (!groups)
        return;
    qsort(groups, group_count, sizeof *groups, larger_first);
    bool mixed = false, turn_scraps = false;
    for (size_t g = 0; g < group_count; g++) {
        // What lies within another keeps the side that it had relative to it.
        mixed = mixed || (groups[g].volume < 0) != (groups[0].volume < 0);
        const group *parent = NULL;
        if (mixed)
            parent = groups[g].shell == SIZE_MAX ? groups : find_parent(scratch, groups, g);
        groups[g].turn = parent ? parent->turn : groups[g].volume < 0;
        if (groups[g].shell == SIZE_MAX)
            turn_scraps = groups[g].turn;
    }
    for (size_t s = 0; s < count; s++)
        shells[s].turn = turn_scraps;
    for (size_t g = 0; g < group_count; g++)
        if (groups[g].shell != SIZE_MAX)
            shells[groups[g].shell].turn = groups[g].turn;
}
