// Display surfaces, bounds and directions for the shapes that have a formula.
#include "primitive.h"

enum { TARGET_VERTICES = 3000, FEWEST_CELLS = 2, MOST_CELLS = 256 };

// The nodes on the surface of a lattice of cells[0] x cells[1] x cells[2] are numbered by layers
// along z: the whole bottom, a ring for each layer between, and the whole top.
static uint32_t node_index(const int cells[3], const int node[3]) {
    int nx = cells[0], ny = cells[1], x = node[0], y = node[1], z = node[2];
    int cap = (nx + 1) * (ny + 1), ring = 2 * (nx + ny);
    int start = z == 0 ? 0 : cap + (z - 1) * ring;
    if (z == 0 || z == cells[2])
        return (uint32_t)(start + y * (nx + 1) + x);
    if (y == 0 || y == ny)
        return (uint32_t)(start + (y == 0 ? 0 : nx + 1) + x);
    return (uint32_t)(start + 2 * (nx + 1) + 2 * (y - 1) + (x == nx));
}

static void choose_cells(sup_vec3 sides, int cells[3]) {
    double area = 2 * (sides.x * sides.y + sides.y * sides.z + sides.z * sides.x);
    double spacing = sup_max(sqrt(area / TARGET_VERTICES), 1e-300);
    // Even counts put a vertex at the middle of each face, where a round shape reaches furthest.
    for (int i = 0; i < 3; i++)
        cells[i] = 2 * (int)ceil(sup_clamp(sides.e[i] / spacing, FEWEST_CELLS, MOST_CELLS) / 2);
}

// Sets the vertices of one face of the cube, and returns the end of the triangles that it wrote.
static uint32_t *add_face(const int cells[3], int axis, bool high, sup_vec3 *vertices,
                          uint32_t *triangles) {
    int u = (axis + (high ? 1 : 2)) % 3, v = 3 - axis - u;
    for (int cell = 0; cell < cells[u] * cells[v]; cell++) {
        uint32_t corners[4];
        for (int corner = 0; corner < 4; corner++) {
            int node[3];
            node[axis] = high ? cells[axis] : 0;
            node[u] = cell % cells[u] + (corner == 1 || corner == 2);
            node[v] = cell / cells[u] + (corner >= 2);
            corners[corner] = node_index(cells, node);
            for (int i = 0; i < 3; i++)
                vertices[corners[corner]].e[i] = 2.0 * node[i] / cells[i] - 1;
        }
        static const int halves[6] = {0, 1, 2, 0, 2, 3};
        for (int i = 0; i < 6; i++)
            *triangles++ = corners[halves[i]];
    }
    return triangles;
}

sup_surface sup_primitive_surface(sup_arena *arena, sup_vec3 sides,
                                  sup_vec3 (*place)(const void *self, sup_vec3 on_cube),
                                  const void *self) {
    int cells[3];
    choose_cells(sides, cells);
    size_t count = node_index(cells, cells) + 1;
    size_t triangle_count = 2 * count - 4; // Euler's formula
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, count);
    uint32_t *triangles = SUP_NEW(arena, uint32_t, 3 * triangle_count), *end = triangles;
    for (int face = 0; face < 6; face++)
        end = add_face(cells, face / 2, face % 2, vertices, end);
    for (size_t i = 0; i < count; i++)
        vertices[i] = place(self, vertices[i]);
    return (sup_surface){count, triangle_count, vertices, triangles};
}

sup_box sup_primitive_bounds(double (*reach)(const void *self, sup_vec3 direction),
                             const void *self) {
    sup_box bounds;
    for (int i = 0; i < 3; i++) {
        sup_vec3 axis = sup_mat_column(sup_mat_identity(), i);
        bounds.min.e[i] = 0 - reach(self, sup_vec_scale(-1, axis));
        bounds.max.e[i] = reach(self, axis);
    }
    return bounds;
}

bool sup_primitive_direction(const sup_setup *setup, const char *name, sup_vec3 *direction) {
    sup_vec3 given = sup_param_vector(setup, name);
    double length = hypot(given.x, hypot(given.y, given.z));
    if (length == 0)
        return sup_param_fail(setup, name, "'%s' is zero; give a direction, as [0, 1, 0]", name);
    *direction = sup_vec(given.x / length, given.y / length, given.z / length);
    return true;
}

sup_vec3 sup_primitive_across(sup_vec3 axis) {
    sup_vec3 other = fabs(axis.x) < 0.9 ? sup_vec(1, 0, 0) : sup_vec(0, 1, 0);
    return sup_vec_unit(sup_vec_step(other, -sup_vec_dot(other, axis), axis));
}
