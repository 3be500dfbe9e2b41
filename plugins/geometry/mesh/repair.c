// Welds a mesh, drops the triangles that add nothing, and winds neighbours alike.
#include "repair.h"

#include "keys.h"
#include "math/sets.h"
#include "math/triangle.h"

// Vertices count as one if they share a cell of this fraction of the mesh's size.
static const double weld_cell = 1e-6;

typedef struct topology {
    sup_arena *scratch;
    sup_surface given;
    size_t count;     // of the triangles kept
    uint32_t *source; // which given triangle each is
    uint32_t *welded; // [count][3], each corner as the first vertex of its cell
    uint32_t *edge;   // of each half-edge, as sup_first_half_edge names it
    uint32_t *uses;   // how many half-edges each edge has
    bool *turn;       // of each triangle
} topology;

static const uint32_t *weld(sup_arena *scratch, sup_surface given) {
    sup_box bounds = sup_surface_bounds(given);
    double cell = sup_max(weld_cell * sup_box_size(bounds), 1e-300);
    int32_t *cells = SUP_NEW(scratch, int32_t, 3 * given.vertex_count);
    for (size_t i = 0; i < 3 * given.vertex_count; i++) {
        // The odd shift keeps round numbers off the walls between cells.
        double at = (given.vertices[i / 3].e[i % 3] - bounds.min.e[i % 3]) / cell + 0.3819660113;
        cells[i] = (int32_t)floor(sup_clamp(at, -1, 2 / weld_cell));
    }
    return sup_first_equal(scratch, cells, given.vertex_count, 3 * sizeof *cells);
}

static uint32_t *singletons(sup_arena *scratch, size_t count) {
    uint32_t *parent = SUP_NEW(scratch, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        parent[i] = (uint32_t)i;
    return parent;
}

// Sorts three corners, and returns which way they ran: 1 or 2, or 0 if two are the same.
static unsigned sort_corners(uint32_t *corners) {
    unsigned way = 1;
    for (int pass = 0; pass < 3; pass++) {
        uint32_t *pair = corners + pass % 2, first = pair[0];
        if (first > pair[1]) {
            pair[0] = pair[1];
            pair[1] = first;
            way = 3 - way;
        }
    }
    return corners[0] == corners[1] || corners[1] == corners[2] ? 0 : way;
}

// Of equal triangles one is kept. Two back to back are a wall between touching solids, and both
// go, unless all that they are joined to is two-sided too.
static void keep_triangles(topology *mesh) {
    enum { BOTH_WAYS = 3 };
    size_t count = mesh->given.triangle_count;
    const uint32_t *cell = weld(mesh->scratch, mesh->given), *given = mesh->given.triangles;
    uint32_t *sorted = SUP_NEW(mesh->scratch, uint32_t, 3 * count);
    uint32_t *piece = singletons(mesh->scratch, mesh->given.vertex_count);
    uint8_t *ways = SUP_NEW(mesh->scratch, uint8_t, count);
    for (size_t i = 0; i < 3 * count; i++) {
        sorted[i] = cell[given[i]];
        sup_set_join(piece, sorted[i], sorted[i - i % 3]);
    }
    for (size_t t = 0; t < count; t++)
        ways[t] = sort_corners(sorted + 3 * t);
    const uint32_t *first = sup_first_equal(mesh->scratch, sorted, count, 3 * sizeof *sorted);
    for (size_t t = 0; t < count; t++)
        ways[first[t]] |= ways[t];
    bool *one_sided = SUP_NEW(mesh->scratch, bool, mesh->given.vertex_count);
    for (size_t t = 0; t < count; t++)
        if (ways[t] && ways[first[t]] != BOTH_WAYS)
            one_sided[sup_set_find(piece, sorted[3 * t])] = true;
    mesh->source = SUP_NEW(mesh->scratch, uint32_t, count);
    mesh->welded = SUP_NEW(mesh->scratch, uint32_t, 3 * count);
    for (size_t t = 0; t < count; t++) {
        if (first[t] != t || !ways[t] ||
            (ways[t] == BOTH_WAYS && one_sided[sup_set_find(piece, sorted[3 * t])]))
            continue;
        for (size_t k = 0; k < 3; k++)
            mesh->welded[3 * mesh->count + k] = cell[given[3 * t + k]];
        mesh->source[mesh->count++] = (uint32_t)t;
    }
}

// Spreads one winding over the patch of `seed`, and then takes whichever side more of its area had
// in the file. A patch ends at an edge of three or more faces, where no neighbour is the true one.
static void wind_patch(topology *mesh, const uint32_t *across, bool *seen, uint32_t *patch,
                       uint32_t seed) {
    size_t count = 0;
    double areas[2] = {0};
    patch[count++] = seed;
    seen[seed] = true;
    for (size_t i = 0; i < count; i++) {
        size_t t = patch[i];
        areas[mesh->turn[t]] +=
            sup_vec_norm(sup_triangle_area(sup_triangle_of(mesh->given, mesh->source[t])));
        for (size_t half = 3 * t; half < 3 * t + 3; half++) {
            uint32_t other = across[half] / 3;
            if (mesh->uses[mesh->edge[half]] != 2 || seen[other])
                continue;
            mesh->turn[other] = mesh->turn[t] != (mesh->welded[half] == mesh->welded[across[half]]);
            seen[other] = true;
            patch[count++] = other;
        }
    }
    for (size_t i = 0; areas[1] > areas[0] && i < count; i++)
        mesh->turn[patch[i]] = !mesh->turn[patch[i]];
}

static void wind_neighbours(topology *mesh) {
    uint32_t *across = SUP_NEW(mesh->scratch, uint32_t, 3 * mesh->count);
    mesh->edge = sup_first_half_edge(mesh->scratch, mesh->welded, mesh->count);
    mesh->uses = SUP_NEW(mesh->scratch, uint32_t, 3 * mesh->count);
    for (uint32_t half = 0; half < 3 * mesh->count; half++) {
        mesh->uses[mesh->edge[half]]++;
        across[half] = mesh->edge[half];
        across[mesh->edge[half]] = half;
    }
    mesh->turn = SUP_NEW(mesh->scratch, bool, mesh->count);
    bool *seen = SUP_NEW(mesh->scratch, bool, mesh->count);
    uint32_t *patch = SUP_NEW(mesh->scratch, uint32_t, mesh->count);
    for (uint32_t t = 0; t < mesh->count; t++)
        if (!seen[t])
            wind_patch(mesh, across, seen, patch, t);
}

static void write_triangle(const topology *mesh, size_t t, uint32_t *corners) {
    const uint32_t *given = mesh->given.triangles + 3 * (size_t)mesh->source[t];
    corners[0] = given[0];
    corners[1] = given[1 + mesh->turn[t]];
    corners[2] = given[2 - mesh->turn[t]];
}

static void wind_shells(topology *mesh) {
    uint32_t *joined = singletons(mesh->scratch, mesh->count);
    for (uint32_t half = 0; half < 3 * mesh->count; half++)
        sup_set_join(joined, half / 3, mesh->edge[half] / 3);
    size_t count = 0;
    uint32_t *shell_of = SUP_NEW(mesh->scratch, uint32_t, mesh->count);
    size_t *sizes = SUP_NEW(mesh->scratch, size_t, mesh->count);
    for (uint32_t t = 0; t < mesh->count; t++) {
        uint32_t root = sup_set_find(joined, t);
        shell_of[t] = root == t ? (uint32_t)count++ : shell_of[root];
        sizes[shell_of[t]]++;
    }
    sup_shell *shells = SUP_NEW(mesh->scratch, sup_shell, count);
    uint32_t *corners = SUP_NEW(mesh->scratch, uint32_t, 3 * mesh->count);
    uint32_t **next = SUP_NEW(mesh->scratch, uint32_t *, count);
    for (size_t s = 0; s < count; corners += 3 * sizes[s++]) {
        shells[s].surface =
            (sup_surface){mesh->given.vertex_count, sizes[s], mesh->given.vertices, corners};
        next[s] = corners;
    }
    for (size_t t = 0; t < mesh->count; t++) {
        write_triangle(mesh, t, next[shell_of[t]]);
        next[shell_of[t]] += 3;
        for (size_t half = 3 * t; half < 3 * t + 3; half++)
            if (mesh->uses[mesh->edge[half]] == 1)
                shells[shell_of[t]].open_length +=
                    sup_vec_distance(mesh->given.vertices[mesh->welded[half]],
                                     mesh->given.vertices[mesh->welded[sup_half_edge_next(half)]]);
    }
    sup_shells_orient(mesh->scratch, count, shells);
    for (size_t t = 0; t < mesh->count; t++)
        mesh->turn[t] = mesh->turn[t] != shells[shell_of[t]].turn;
}

static size_t count_unused(sup_arena *scratch, sup_surface given) {
    bool *used = SUP_NEW(scratch, bool, given.vertex_count);
    size_t unused = given.vertex_count;
    for (size_t i = 0; i < 3 * given.triangle_count; i++) {
        unused -= !used[given.triangles[i]];
        used[given.triangles[i]] = true;
    }
    return unused;
}

static bool is_closed(const topology *mesh) {
    int32_t *balance = SUP_NEW(mesh->scratch, int32_t, 3 * mesh->count);
    for (size_t half = 0; half < 3 * mesh->count; half++) {
        bool rises = mesh->welded[half] < mesh->welded[sup_half_edge_next(half)];
        balance[mesh->edge[half]] += rises == mesh->turn[half / 3] ? 1 : -1;
    }
    for (size_t edge = 0; edge < 3 * mesh->count; edge++)
        if (balance[edge] != 0)
            return false;
    return true;
}

sup_repair sup_mesh_repair(sup_arena *arena, sup_surface given) {
    topology mesh = {sup_arena_create(arena), given};
    keep_triangles(&mesh);
    wind_neighbours(&mesh);
    wind_shells(&mesh);
    uint32_t *triangles = SUP_NEW(arena, uint32_t, 3 * mesh.count);
    sup_repair repair = {{given.vertex_count, mesh.count, given.vertices, triangles, given.colours},
                         .closed = is_closed(&mesh),
                         .gap = 2 * weld_cell * sup_box_size(sup_surface_bounds(given)),
                         .unused_vertices = count_unused(mesh.scratch, given),
                         .dropped = given.triangle_count - mesh.count};
    for (size_t t = 0; t < mesh.count; t++) {
        write_triangle(&mesh, t, triangles + 3 * t);
        repair.turned += mesh.turn[t];
        for (size_t half = 3 * t; half < 3 * t + 3; half++)
            repair.open_edges += mesh.uses[half] == 1;
    }
    sup_arena_destroy(mesh.scratch);
    return repair;
}
