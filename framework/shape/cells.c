// How the cells of a hull join.
#include "shape/cells.h"

#include <string.h>

sup_rings sup_hull_rings(const sup_hull *hull, sup_arena *arena) {
    size_t corners = (size_t)hull->corners;
    sup_rings rings = {SUP_NEW(arena, uint32_t, hull->vertices.count + 2),
                       SUP_NEW(arena, uint32_t, corners * hull->cell_count)};
    for (size_t k = 0; k < corners * hull->cell_count; k++)
        rings.start[hull->cells[k] + 2]++;
    for (size_t v = 0; v < hull->vertices.count; v++)
        rings.start[v + 2] += rings.start[v + 1];
    for (uint32_t c = 0; c < hull->cell_count; c++)
        for (size_t k = 0; k < corners; k++)
            rings.cells[rings.start[hull->cells[corners * c + k] + 1]++] = c;
    return rings;
}

sup_sides sup_hull_sides(const sup_hull *hull, sup_rings rings, sup_arena *arena) {
    size_t room = 3 * hull->cell_count / 2 + 1;
    sup_sides sides = {0, SUP_NEW(arena, sup_side, room)};
    uint32_t *last = SUP_NEW(arena, uint32_t, hull->vertices.count); // side to it, counted from 1
    for (uint32_t a = 0; a < hull->vertices.count; a++) {
        size_t first = sides.count,
               needed = first + 2 * (size_t)(rings.start[a + 1] - rings.start[a]);
        if (needed > room)
            sides.list = sup_reserve(arena, sides.list, room = needed + room / 8, sizeof(sup_side));
        for (uint32_t r = rings.start[a]; r < rings.start[a + 1]; r++)
            for (int k = 0; k < hull->corners; k++) {
                uint32_t cell = rings.cells[r], b = sup_hull_cell(hull, cell)[k];
                if (b <= a)
                    continue;
                if (last[b] <= first) {
                    sides.list[sides.count++] = (sup_side){{a, b}, 1, {cell, cell}};
                    last[b] = (uint32_t)sides.count;
                } else if (++sides.list[last[b] - 1].cell_count == 2) {
                    sides.list[last[b] - 1].cell[1] = cell;
                }
            }
    }
    return sides;
}

uint32_t *sup_hull_compact(sup_hull *hull, sup_arena *arena) {
    uint32_t *place = SUP_NEW(arena, uint32_t, hull->vertices.count), count = 0;
    size_t kept = 0;
    for (size_t c = 0; c < hull->cell_count; c++) {
        const uint32_t *v = sup_hull_cell(hull, c);
        if (v[0] == v[1] || (hull->corners == 3 && (v[2] == v[0] || v[2] == v[1])))
            continue;
        for (int k = 0; k < hull->corners; k++)
            place[hull->cells[kept++] = v[k]] = 1;
    }
    for (size_t v = 0; v < hull->vertices.count; v++) {
        hull->vertices.points[count] = hull->vertices.points[v];
        place[v] = place[v] ? count++ : UINT32_MAX;
    }
    for (size_t k = 0; k < kept; k++)
        hull->cells[k] = place[hull->cells[k]];
    hull->vertices.count = count;
    hull->cell_count = kept / (size_t)hull->corners;
    return place;
}

static uint64_t hash_of(sup_vec3 point) {
    uint64_t hash = 0;
    for (int i = 0; i < 3; i++) {
        double number = point.e[i] == 0 ? 0 : point.e[i];
        uint64_t bits = 0;
        memcpy(&bits, &number, sizeof bits);
        hash = (hash ^ bits ^ bits >> 32U) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 29U;
    }
    return hash;
}

void sup_hull_weld(sup_hull *hull, sup_arena *arena) {
    sup_arena *scratch = sup_arena_create(arena);
    const sup_vec3 *x = hull->vertices.points;
    size_t slots = 2 * hull->vertices.count + 1;
    uint32_t *table = SUP_NEW(scratch, uint32_t, slots),
             *first = SUP_NEW(scratch, uint32_t, hull->vertices.count);
    for (uint32_t v = 0; v < hull->vertices.count; v++) {
        size_t slot = hash_of(x[v]) % slots;
        while (table[slot] && sup_vec_distance(x[table[slot] - 1], x[v]) > 0)
            slot = (slot + 1) % slots;
        table[slot] = table[slot] ? table[slot] : v + 1;
        first[v] = table[slot] - 1;
    }
    for (size_t k = 0; k < (size_t)hull->corners * hull->cell_count; k++)
        hull->cells[k] = first[hull->cells[k]];
    sup_hull_compact(hull, scratch);
    sup_arena_destroy(scratch);
}

bool sup_hull_is_closed(const sup_hull *hull, sup_arena *arena) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_rings rings = sup_hull_rings(hull, scratch);
    sup_sides sides = sup_hull_sides(hull, rings, scratch);
    bool is_closed = hull->cell_count > 0;
    for (size_t k = 0; k < sides.count && hull->corners == 3; k++)
        is_closed = is_closed && sides.list[k].cell_count % 2 == 0;
    for (size_t v = 0; v < hull->vertices.count && hull->corners == 2; v++)
        is_closed = is_closed && (rings.start[v + 1] - rings.start[v]) % 2 == 0;
    sup_arena_destroy(scratch);
    return is_closed;
}
