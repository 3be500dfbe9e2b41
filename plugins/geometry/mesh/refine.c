// Halves long edges. The two triangles of an edge share its midpoint, so no crack opens.
#include "refine.h"

#include <string.h>

#include "keys.h"
#include "math/triangle.h"

// A surface with an edge over a third of its size is cut until none is over a sixteenth.
enum { COARSE = 3, FINE = 16, ENOUGH_TRIANGLES = 10000 };

static double edge_length(sup_surface surface, size_t half) {
    return sup_vec_distance(surface.vertices[surface.triangles[half]],
                            surface.vertices[surface.triangles[sup_half_edge_next(half)]]);
}

static double longest_edge(sup_surface surface) {
    double longest = 0;
    for (size_t half = 0; half < 3 * surface.triangle_count; half++)
        longest = sup_max(longest, edge_length(surface, half));
    return longest;
}

// Edge k runs from corners[k], and has the vertex middles[k] on it unless that is 0. Cuts from the
// longest such edge to the opposite corner, and returns the end of the triangles written.
static uint32_t *cut(const sup_vec3 *vertices, const uint32_t corners[3], const uint32_t middles[3],
                     uint32_t *triangles) {
    int k = -1;
    double longest = 0;
    for (int i = 0; i < 3; i++) {
        double length = sup_vec_distance(vertices[corners[i]], vertices[corners[(i + 1) % 3]]);
        if (middles[i] && length > longest) {
            longest = length;
            k = i;
        }
    }
    if (k < 0)
        return (uint32_t *)memcpy(triangles, corners, 3 * sizeof *corners) + 3;
    int next = (k + 1) % 3, last = (k + 2) % 3;
    triangles = cut(vertices, (uint32_t[]){corners[k], middles[k], corners[last]},
                    (uint32_t[]){0, 0, middles[last]}, triangles);
    return cut(vertices, (uint32_t[]){middles[k], corners[next], corners[last]},
               (uint32_t[]){0, middles[next], 0}, triangles);
}

static sup_surface halve_edges(sup_arena *arena, sup_surface old, double limit) {
    size_t halves = 3 * old.triangle_count, count = old.vertex_count;
    const uint32_t *edge = sup_first_half_edge(arena, old.triangles, old.triangle_count);
    uint32_t *middles = SUP_NEW(arena, uint32_t, halves);
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, count + halves);
    memcpy(vertices, old.vertices, count * sizeof *vertices);
    float *colours = old.colours ? SUP_NEW(arena, float, 3 * (count + halves)) : NULL;
    if (colours)
        memcpy(colours, old.colours, 3 * count * sizeof *colours);
    for (size_t half = 0; half < halves; half++) {
        middles[half] = middles[edge[half]];
        if (edge[half] != half || edge_length(old, half) <= limit)
            continue;
        middles[half] = (uint32_t)count;
        size_t from = old.triangles[half], to = old.triangles[sup_half_edge_next(half)];
        for (size_t c = 0; c < 3 && colours; c++)
            colours[3 * count + c] = (colours[3 * from + c] + colours[3 * to + c]) / 2;
        vertices[count++] = sup_vec_scale(0.5, sup_vec_add(vertices[from], vertices[to]));
    }
    uint32_t *triangles = SUP_NEW(arena, uint32_t, 4 * halves), *end = triangles;
    for (size_t half = 0; half < halves; half += 3)
        end = cut(vertices, old.triangles + half, middles + half, end);
    return (sup_surface){count, (size_t)(end - triangles) / 3, vertices, triangles, colours};
}

sup_surface sup_surface_refine(sup_arena *arena, sup_surface surface) {
    double size = sup_box_size(sup_surface_bounds(surface));
    if (longest_edge(surface) <= size / COARSE)
        return surface;
    while (surface.triangle_count < ENOUGH_TRIANGLES && longest_edge(surface) > size / FINE)
        surface = halve_edges(arena, surface, size / FINE);
    return surface;
}
