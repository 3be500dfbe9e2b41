// Joins nodes, cuts cells into tetrahedra, turns or drops the unsound ones, and finds the boundary.
#include "split.h"

#include <string.h>

#include "../mesh/keys.h"
#include "math/triangle.h"

// A tetrahedron is flat if its volume is below this share of the cube of its size.
static const double flat_share = 1e-13;

// The corners round each face. A triangle repeats its last, and a face of zeros ends the list.
static const uint8_t faces_of[][7][4] = {
    [SUP_TETRAHEDRON] = {{0, 2, 1, 1}, {0, 1, 3, 3}, {0, 3, 2, 2}, {1, 2, 3, 3}},
    [SUP_PYRAMID] = {{0, 3, 2, 1}, {0, 1, 4, 4}, {1, 2, 4, 4}, {2, 3, 4, 4}, {3, 0, 4, 4}},
    [SUP_WEDGE] = {{0, 2, 1, 1}, {3, 4, 5, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
    [SUP_HEXAHEDRON] = {
        {0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};

typedef struct splitter {
    sup_arena *arena;
    const sup_vec3 *nodes;
    sup_split result;
    size_t count;
    uint32_t *corners, *places;
} splitter;

static void swap(uint32_t *a, uint32_t *b) {
    uint32_t first = *a;
    *a = *b;
    *b = first;
}

static void add_tet(splitter *s, const sup_cell *cell, const uint32_t given[4]) {
    s->corners = sup_reserve(s->arena, s->corners, 4 * (s->count + 1), sizeof *s->corners);
    uint32_t *corners = memcpy(s->corners + 4 * s->count, given, 4 * sizeof *given);
    sup_mat3 edges = sup_tet_edges(&(sup_tets){.vertices = s->nodes, .corners = corners}, 0);
    double volume = sup_mat_det(edges) / 6;
    bool is_flat = !(fabs(volume) > flat_share * pow(sup_mat_dot(edges, edges), 1.5));
    s->result.flat += is_flat && cell->shape == SUP_TETRAHEDRON;
    if (is_flat)
        return;
    s->result.inverted += volume < 0 && cell->shape == SUP_TETRAHEDRON;
    if (volume < 0)
        swap(&corners[2], &corners[3]);
    SUP_PUSH(s->arena, s->places, s->count, cell->place);
}

static size_t least_of(size_t count, const uint32_t *nodes) {
    size_t least = 0;
    for (size_t k = 1; k < count; k++)
        least = nodes[k] < nodes[least] ? k : least;
    return least;
}

// A cone from the cell's lowest node over the faces that lack it. Every face is then cut from its
// own lowest node, so neighbours agree (Dompierre, Labbe, Vallet and Camarero 1999).
static void divide(splitter *s, const sup_cell *cell) {
    uint32_t apex = cell->corners[least_of(cell->shape, cell->corners)];
    for (const uint8_t(*face)[4] = faces_of[cell->shape]; (*face)[0] != (*face)[1]; face++) {
        uint32_t ring[4];
        for (size_t k = 0; k < 4; k++)
            ring[k] = cell->corners[(*face)[k]];
        size_t low = least_of(4, ring);
        for (size_t k = 1; k < 3 && ring[low] != apex; k++)
            add_tet(s, cell,
                    (uint32_t[]){apex, ring[low], ring[(low + k) % 4], ring[(low + k + 1) % 4]});
    }
    s->result.divided++;
}

// For each of `count` lists of `size` nodes, which it sorts, the first list of the same nodes.
static uint32_t *first_alike(sup_arena *arena, uint32_t *lists, size_t count, size_t size) {
    for (size_t k = 0; k < count * size; k++)
        swap(&lists[k], &lists[k + least_of(size - k % size, lists + k)]);
    return sup_first_equal(arena, lists, count, size * sizeof *lists);
}

// Returns the vertices that the corners use, in their order, and numbers the corners anew.
static sup_vec3 *keep_used(sup_arena *arena, const sup_vec3 *vertices, size_t *vertex_count,
                           uint32_t *corners, size_t corner_count) {
    sup_arena *scratch = sup_arena_create(arena);
    uint32_t *place = SUP_NEW(scratch, uint32_t, *vertex_count), kept = 0; // plus one
    for (size_t c = 0; c < corner_count; c++)
        place[corners[c]] = 1;
    for (size_t v = 0; v < *vertex_count; v++)
        place[v] = place[v] ? ++kept : 0;
    sup_vec3 *used = SUP_NEW(arena, sup_vec3, kept);
    for (size_t c = 0; c < corner_count; c++) {
        used[place[corners[c]] - 1] = vertices[corners[c]];
        corners[c] = place[corners[c]] - 1;
    }
    *vertex_count = kept;
    sup_arena_destroy(scratch);
    return used;
}

static const uint32_t *first_at_same_place(splitter *s, const sup_cells *mesh) {
    sup_vec3 *places = SUP_NEW(s->arena, sup_vec3, mesh->node_count);
    // Adding zero makes -0 the same bytes as 0. A node that is not used matches none that is.
    for (size_t n = 0; n < mesh->node_count; n++)
        places[n] =
            mesh->used[n] ? sup_vec_add(mesh->nodes[n], sup_vec(0, 0, 0)) : sup_vec(INFINITY, 0, 0);
    const uint32_t *first = sup_first_equal(s->arena, places, mesh->node_count, sizeof *places);
    for (size_t n = 0; n < mesh->node_count; n++)
        s->result.merged += mesh->used[n] && first[n] != n;
    return first;
}

sup_split sup_cells_split(sup_arena *arena, const sup_cells *mesh, const double *tags) {
    splitter s = {sup_arena_create(arena), mesh->nodes};
    const uint32_t *node = first_at_same_place(&s, mesh);
    for (size_t c = 0; c < mesh->count; c++) {
        sup_cell cell = mesh->cells[c];
        for (size_t k = 0; k < cell.shape; k++)
            cell.corners[k] = node[cell.corners[k]];
        cell.shape == SUP_TETRAHEDRON ? add_tet(&s, &cell, cell.corners) : divide(&s, &cell);
    }
    uint32_t *corners = SUP_NEW(arena, uint32_t, 4 * s.count);
    double *own_tags = tags ? SUP_NEW(arena, double, s.count) : NULL;
    const uint32_t *first = first_alike(
        s.arena, sup_copy(s.arena, s.corners, 4 * s.count, sizeof *corners), s.count, 4);
    sup_tets *tets = &s.result.tets;
    *tets = (sup_tets){mesh->node_count, 0, NULL, corners, own_tags};
    for (size_t t = 0; t < s.count; t++) {
        if (first[t] != t)
            continue;
        if (tags)
            own_tags[tets->count] = tags[s.places[t]];
        memcpy(corners + 4 * tets->count++, s.corners + 4 * t, 4 * sizeof *corners);
    }
    s.result.repeated = s.count - tets->count;
    tets->vertices = keep_used(arena, mesh->nodes, &tets->vertex_count, corners, 4 * tets->count);
    sup_arena_destroy(s.arena);
    return s.result;
}

// Face 4 t + k is face k of tetrahedron t. It winds outward.
static void copy_face(const sup_tets *tets, size_t face, uint32_t *corners) {
    for (size_t k = 0; k < 3; k++)
        corners[k] = tets->corners[face / 4 * 4 + faces_of[SUP_TETRAHEDRON][face % 4][k]];
}

static bool is_buried(const sup_tets_tree *tree, sup_triangle face) {
    sup_vec3 area = sup_triangle_area(face);
    return sup_tets_hold(tree, sup_vec_step(sup_triangle_centroid(face),
                                            1e-5 * sqrt(sup_vec_norm(area)), sup_vec_unit(area)));
}

sup_surface sup_tets_boundary(sup_arena *arena, const sup_tets_tree *tree, size_t *buried) {
    const sup_tets *tets = &tree->tets;
    size_t count = 4 * tets->count;
    sup_arena *scratch = sup_arena_create(arena);
    uint32_t *faces = SUP_NEW(scratch, uint32_t, 3 * count);
    for (size_t f = 0; f < count; f++)
        copy_face(tets, f, faces + 3 * f);
    const uint32_t *first = first_alike(scratch, faces, count, 3);
    bool *is_shared = SUP_NEW(scratch, bool, count);
    for (size_t f = 0; f < count; f++)
        is_shared[first[f]] = is_shared[f] = first[f] != f;
    sup_surface surface = {tets->vertex_count, 0, tets->vertices, faces};
    for (size_t f = 0; f < count; f++) {
        if (is_shared[f])
            continue;
        copy_face(tets, f, faces + 3 * surface.triangle_count);
        ++*(is_buried(tree, sup_triangle_of(surface, surface.triangle_count))
                ? buried
                : &surface.triangle_count);
    }
    size_t corners = 3 * surface.triangle_count;
    surface.vertices = keep_used(arena, tets->vertices, &surface.vertex_count, faces, corners);
    surface.triangles = sup_copy(arena, faces, corners, sizeof *faces);
    sup_arena_destroy(scratch);
    return surface;
}
