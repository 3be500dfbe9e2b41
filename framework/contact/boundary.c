// The edges, areas and order of a boundary.
#include "contact/boundary.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

typedef struct placed {
    sup_vec3 center;
    uint32_t index;
} placed;

static int placed_order(const void *first, const void *second, void *axis) {
    const placed *a = first, *b = second;
    double difference = a->center.e[*(int *)axis] - b->center.e[*(int *)axis];
    return difference != 0 ? (difference > 0) - (difference < 0)
                           : (a->index > b->index) - (a->index < b->index);
}

static void split(placed *items, size_t count) {
    if (count <= 8)
        return;
    sup_box box = sup_box_empty();
    for (size_t k = 0; k < count; k++)
        box = sup_box_include(box, items[k].center);
    int axis = 0;
    for (int i = 1; i < 3; i++)
        axis = sup_box_sides(box).e[i] > sup_box_sides(box).e[axis] ? i : axis;
    qsort_r(items, count, sizeof *items, placed_order, &axis);
    size_t left = 8;
    while (2 * left < count)
        left *= 2;
    split(items, left);
    split(items + left, count - left);
}

static void add_cells(sup_boundary *b, sup_arena *scratch, const sup_hull *hull) {
    size_t corners = (size_t)hull->corners;
    placed *items = SUP_NEW(scratch, placed, hull->cell_count);
    for (size_t c = 0; c < hull->cell_count; c++) {
        items[c].index = (uint32_t)c;
        for (size_t k = 0; k < corners; k++)
            items[c].center = sup_vec_add(items[c].center, b->rest[hull->cells[corners * c + k]]);
    }
    split(items, hull->cell_count);
    bool *owned = SUP_NEW(scratch, bool, b->vertex_count);
    for (size_t c = 0; c < hull->cell_count; c++)
        for (size_t k = 0; k < 3; k++) {
            uint32_t v = b->cells[c].vertex[k] =
                hull->cells[corners * items[c].index + sup_size_min(k, corners - 1)];
            b->cells[c].vertices |= (uint8_t)(!owned[v] << k);
            owned[v] = true;
        }
}

// The edges from each vertex to later ones are chained.
static void add_edges(sup_boundary *b, sup_arena *arena, sup_arena *scratch) {
    uint32_t *head = SUP_NEW(scratch, uint32_t, b->vertex_count),
             *next = SUP_NEW(scratch, uint32_t, 3 * b->cell_count);
    sup_edge *edges = SUP_NEW(scratch, sup_edge, 3 * b->cell_count);
    for (size_t side = 0; side < 3 * b->cell_count; side++) {
        sup_cell *cell = &b->cells[side / 3];
        uint32_t u = cell->vertex[side % 3], v = cell->vertex[(side + 1) % 3], low = u < v ? u : v,
                 high = u + v - low, link = head[low];
        while (link && edges[link - 1].vertex[1] != high)
            link = next[link - 1];
        if (!link) {
            edges[b->edge_count] = (sup_edge){{low, high}, .weight = 1};
            next[b->edge_count] = head[low];
            link = head[low] = (uint32_t)++b->edge_count;
            cell->edges |= (uint8_t)(1U << side % 3);
            b->weight[u]--;
            b->weight[v]--;
        }
        cell->edge[side % 3] = link - 1;
        edges[link - 1].weight--;
    }
    b->edges = sup_copy(arena, edges, b->edge_count, sizeof *edges);
}

static sup_vec3 doubled_area(const sup_boundary *b, const sup_cell *cell) {
    sup_vec3 origin = b->rest[cell->vertex[0]];
    return sup_vec_cross(sup_vec_sub(b->rest[cell->vertex[1]], origin),
                         b->corners == 3 ? sup_vec_sub(b->rest[cell->vertex[2]], origin)
                                         : sup_vec(0, 0, 2));
}

static void add_areas(sup_boundary *b, const sup_hull *hull) {
    double total = 0;
    for (const sup_cell *cell = b->cells; cell < b->cells + b->cell_count; cell++) {
        double size = b->corners == 1 ? 1 : sup_vec_norm(doubled_area(b, cell)) / 2,
               share = size * hull->breadth / b->corners;
        total += size;
        for (int k = 0; k < b->corners; k++) {
            b->area[cell->vertex[k]] += share;
            b->weight[cell->vertex[k]] += b->corners == 3 ? 1 : 1 - b->corners;
            if (b->corners == 3)
                b->edges[cell->edge[k]].area += share;
        }
    }
    double each = total / (double)sup_size_max(b->cell_count, 1);
    b->spacing = b->corners == 3 ? sqrt(2 * each) : b->corners == 2 ? each : 2 * hull->radius;
}

sup_boundary sup_boundary_create(sup_arena *arena, const sup_hull *hull) {
    size_t count = hull->vertices.count;
    sup_boundary b = {hull->corners,
                      count,
                      0,
                      hull->cell_count,
                      sup_copy(arena, hull->vertices.points, count, sizeof(sup_vec3)),
                      SUP_NEW(arena, double, count),
                      SUP_NEW(arena, int, count),
                      .cells = SUP_NEW(arena, sup_cell, hull->cell_count),
                      .radius = hull->radius,
                      .bounds = sup_box_empty(),
                      hull->is_thick || hull->corners == 1,
                      hull->excess};
    for (size_t v = 0; v < count; v++) {
        b.weight[v] = b.corners > 1;
        b.bounds = sup_box_include(b.bounds, b.rest[v]);
    }
    sup_arena *scratch = sup_arena_create(arena);
    add_cells(&b, scratch, hull);
    if (b.corners == 3)
        add_edges(&b, arena, scratch);
    add_areas(&b, hull);
    sup_arena_destroy(scratch);
    return b;
}

void sup_boundary_sample(sup_boundary *b, sup_arena *arena, sup_points points, double area) {
    size_t count = b->vertex_count + points.count;
    sup_vec3 *rest = SUP_NEW(arena, sup_vec3, count);
    b->area = SUP_NEW(arena, double, count);
    for (size_t v = 0; v < count; v++) {
        rest[v] = v < b->vertex_count ? b->rest[v] : points.points[v - b->vertex_count];
        b->area[v] = v < b->vertex_count ? 0 : area / (double)points.count;
        b->bounds = sup_box_include(b->bounds, rest[v]);
    }
    for (size_t e = 0; e < b->edge_count; e++)
        b->edges[e].area = 0;
    b->rest = rest;
    b->vertex_count = count;
}

void sup_boundary_sharpen(sup_boundary *b, sup_arena *arena, bool is_solid, double area) {
    const double flat = 1e-7;
    for (size_t v = 0; v < b->vertex_count; v++)
        b->area[v] = b->corners == 3 ? 0 : area;
    sup_vec3 *normals = SUP_NEW(arena, sup_vec3, b->edge_count); // of each edge's owner
    for (size_t side = 0; side < 3 * b->cell_count && b->corners == 3; side++) {
        const sup_cell *cell = &b->cells[side / 3];
        uint32_t e = cell->edge[side % 3];
        sup_edge *edge = &b->edges[e];
        sup_vec3 normal = sup_vec_unit(doubled_area(b, cell)),
                 wing =
                     sup_vec_sub(b->rest[cell->vertex[(side + 2) % 3]], b->rest[edge->vertex[0]]);
        double rise = sup_vec_dot(normals[e], sup_vec_unit(wing));
        bool is_blunt =
            edge->weight == -1 && !(cell->edges >> side % 3 & 1U) &&
            (fabs(rise) < flat ? sup_vec_dot(normals[e], normal) > 0 : is_solid && rise > 0);
        edge->area = is_blunt ? 0 : area / 3;
        normals[e] = normal;
    }
    for (const sup_edge *edge = b->edges; edge < b->edges + b->edge_count; edge++)
        if (edge->area > 0)
            b->area[edge->vertex[0]] = b->area[edge->vertex[1]] = area;
}
