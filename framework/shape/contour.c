// Dual marching cubes (Nielson 2004): a vertex for each sheet of the surface in a cell, and a quad
// for each edge of the lattice that the surface crosses. Only the cells along it are visited.
#include "shape/contour.h"

#include "math/sets.h"

// The cell is chosen for about so many vertices, within these counts of cells to the longest side.
enum { VERTICES = 24000, LEAST_CELLS = 72, MOST_CELLS = 200, EDGES = 12 };

// A point of the lattice, and the cell that has it for its lowest corner.
typedef struct node {
    size_t number;
    sup_vec3 at;
    sup_vec3 crossings[3];  // of its edges along each axis
    const sup_vec3 *refuge; // a sample to move to, if it is outside
    bool inside, queued;
    uint8_t corners;      // a bit for each that is inside; they are numbered x + 2 y + 4 z
    uint8_t sheet[EDGES]; // that crosses each edge
    uint32_t sheets, first_vertex;
} node;

typedef struct contour {
    const sup_shape *shape;
    sup_arena *scratch;
    sup_lattice lattice; // the nodes are the centres of its cells, the outermost beyond the bounds
    double cell;
    uint32_t *place; // of each node of the lattice in `nodes`, counted from 1
    node *nodes;
    uint32_t *queue;
    size_t count, tested, queued;
} contour;

static sup_index3 moved(sup_index3 at, unsigned corner, int by) {
    for (unsigned i = 0; i < 3; i++)
        at.e[i] += corner >> i & 1U ? by : 0;
    return at;
}

static sup_index3 index_of(const contour *c, const node *n) {
    return sup_cell_index(c->lattice.cells, n->number);
}

static node *node_at(const contour *c, sup_index3 at) {
    return &c->nodes[c->place[sup_cell_number(c->lattice.cells, at)] - 1];
}

static node *add_node(contour *c, sup_index3 at) {
    size_t number = sup_cell_number(c->lattice.cells, at);
    if (!c->place[number]) {
        SUP_PUSH(c->scratch, c->nodes, c->count,
                 ((node){number, sup_box_center(sup_lattice_cell(&c->lattice, at))}));
        c->place[number] = (uint32_t)c->count;
    }
    return node_at(c, at);
}

static void queue_cell(contour *c, sup_index3 at) {
    for (int i = 0; i < 3; i++)
        if (at.e[i] < 0 || at.e[i] + 1 >= c->lattice.cells.e[i])
            return;
    node *n = add_node(c, at);
    if (n->queued)
        return;
    n->queued = true;
    SUP_PUSH(c->scratch, c->queue, c->queued, (uint32_t)(n - c->nodes));
    for (unsigned corner = 1; corner < 8; corner++)
        add_node(c, moved(at, corner, 1));
}

static void queue_point(contour *c, sup_vec3 point) {
    queue_cell(c, sup_lattice_find(&c->lattice,
                                   sup_vec_step(point, -0.5, sup_lattice_sides(&c->lattice))));
}

// Material thinner than a cell slips between the nodes, so they move into it.
static void add_refuges(contour *c, const sup_solid *solid) {
    for (const sup_vec3 *point = solid->points; point < solid->points + solid->count; point++) {
        node *n = add_node(c, sup_lattice_find(&c->lattice, *point));
        if (!n->refuge || sup_vec_distance(*point, n->at) < sup_vec_distance(*n->refuge, n->at))
            n->refuge = point;
        queue_point(c, *point);
    }
}

static void start(contour *c, const sup_voxels *voxels) {
    const sup_solid *solid = &voxels->solid;
    sup_vec3 *inner = NULL, *outer = NULL, sides = sup_box_sides(solid->bounds);
    size_t rim = sup_voxels_rim(voxels, c->scratch, &inner, &outer);
    c->cell = sup_clamp(solid->spacing * sqrt((double)rim / VERTICES), solid->size / MOST_CELLS,
                        solid->size / LEAST_CELLS);
    for (int i = 0; i < 3; i++) {
        double cells = sup_max(round(sides.e[i] / c->cell), 2), side = sides.e[i] / cells;
        c->lattice.cells.e[i] = (int)cells + 2;
        c->lattice.box.min.e[i] = solid->bounds.min.e[i] - side;
        c->lattice.box.max.e[i] = solid->bounds.max.e[i] + side;
    }
    c->place = SUP_NEW(c->scratch, uint32_t, sup_cells_count(c->lattice.cells));
    if (solid->thickness < 1.4 * c->cell)
        add_refuges(c, solid);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < rim; p++)
        inner[p] = sup_shape_crossing(c->shape, inner[p], outer[p], 2);
    for (size_t p = 0; p < rim; p++)
        queue_point(c, inner[p]);
}

static void test_nodes(contour *c) {
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t k = c->tested; k < c->count; k++) {
        node *n = &c->nodes[k];
        n->inside = sup_shape_holds(c->shape, n->at);
        if (!n->inside && n->refuge) {
            n->at = *n->refuge;
            n->inside = true;
        }
    }
    c->tested = c->count;
}

// The bit of the axis `turns` after this one.
static unsigned axis_bit(unsigned axis, unsigned turns) { return 1U << (axis + turns) % 3; }

// Edges are numbered by their axis, and then by where they stand on the next two.
static unsigned edge_from(unsigned corner, unsigned axis) {
    return 4 * axis + !!(corner & axis_bit(axis, 1)) + 2 * !!(corner & axis_bit(axis, 2));
}

static unsigned edge_start(unsigned edge) {
    return (edge & 1U ? axis_bit(edge / 4, 1) : 0) | (edge & 2U ? axis_bit(edge / 4, 2) : 0);
}

static bool is_inside(const node *cell, unsigned corner) { return cell->corners >> corner & 1U; }

static bool is_crossed(const node *cell, unsigned edge) {
    unsigned from = edge_start(edge);
    return is_inside(cell, from) != is_inside(cell, from | axis_bit(edge / 4, 0));
}

// Joins the crossings of a face so as to cut off its corners that are outside, and tells whether
// it has any.
static bool join_face(const node *cell, unsigned face, uint32_t *parent) {
    unsigned axis = face / 2, base = face % 2 ? axis_bit(axis, 0) : 0, u = axis_bit(axis, 1),
             v = axis_bit(axis, 2), corners[4] = {base, base | u, base | u | v, base | v}, edges[4];
    for (unsigned k = 0; k < 4; k++)
        edges[k] = edge_from(corners[k], (axis + 1 + k % 2) % 3);
    bool crossed = false;
    for (unsigned k = 0; k < 4; k++) {
        if (!is_inside(cell, corners[k]) || !is_crossed(cell, edges[k]))
            continue;
        unsigned next = (k + 1) % 4;
        while (!is_crossed(cell, edges[next]))
            next = (next + 1) % 4;
        sup_set_join(parent, edges[k], edges[next]);
        crossed = true;
    }
    return crossed;
}

static void visit_cell(contour *c, uint32_t index) {
    node cell = c->nodes[index];
    sup_index3 at = index_of(c, &cell);
    for (unsigned corner = 0; corner < 8; corner++)
        cell.corners |= (uint8_t)((unsigned)node_at(c, moved(at, corner, 1))->inside << corner);
    uint32_t parent[EDGES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    for (unsigned face = 0; face < 6; face++)
        if (join_face(&cell, face, parent))
            queue_cell(c, moved(at, axis_bit(face / 2, 0), face % 2 ? 1 : -1));
    for (unsigned edge = 0; edge < EDGES; edge++) {
        uint32_t root = sup_set_find(parent, edge);
        if (is_crossed(&cell, edge))
            cell.sheet[edge] = root == edge ? (uint8_t)cell.sheets++ : cell.sheet[root];
    }
    c->nodes[index] = cell;
}

static void find_crossings(const contour *c, node *cell) {
    for (unsigned axis = 0; axis < 3; axis++) {
        if (!is_crossed(cell, 4 * axis))
            continue;
        sup_vec3 end = node_at(c, moved(index_of(c, cell), 1U << axis, 1))->at;
        cell->crossings[axis] = cell->inside ? sup_shape_crossing(c->shape, cell->at, end, 6)
                                             : sup_shape_crossing(c->shape, end, cell->at, 6);
    }
}

// Where the tangent planes at the crossings meet (Ju et al. 2002), which keeps edges and corners
// sharp. False if that is not on the surface nearby.
static bool meet_planes(const contour *c, size_t count, const sup_vec3 *crossings,
                        sup_vec3 *vertex) {
    double distance[EDGES];
    sup_vec3 normal[EDGES], pull = {{0}};
    sup_mat3 stiffness = sup_mat_scale(1e-3, sup_mat_identity());
    sup_shape_distance(c->shape, count, crossings, distance, normal);
    for (size_t k = 0; k < count; k++) {
        double height = sup_vec_dot(normal[k], sup_vec_sub(crossings[k], *vertex)) - distance[k];
        stiffness = sup_mat_add(stiffness, sup_mat_outer(normal[k], normal[k]));
        pull = sup_vec_step(pull, height, normal[k]);
    }
    sup_vec3 shift = sup_mat_apply(sup_mat_inverse(stiffness), pull),
             met = sup_vec_add(*vertex, shift);
    sup_shape_distance(c->shape, 1, &met, distance, normal);
    if (!(sup_vec_norm(shift) < c->cell && fabs(distance[0]) < 0.05 * c->cell))
        return false;
    *vertex = sup_vec_step(met, -distance[0], normal[0]);
    return true;
}

static sup_vec3 place_vertex(const contour *c, const node *cell, unsigned sheet) {
    sup_vec3 crossings[EDGES], mean = {{0}}, outward = {{0}};
    size_t count = 0;
    for (unsigned edge = 0; edge < EDGES; edge++) {
        if (!is_crossed(cell, edge) || cell->sheet[edge] != sheet)
            continue;
        sup_index3 at = moved(index_of(c, cell), edge_start(edge), 1);
        const node *from = node_at(c, at), *to = node_at(c, moved(at, 1U << edge / 4, 1));
        crossings[count] = from->crossings[edge / 4];
        mean = sup_vec_add(mean, sup_vec_sub(crossings[count++], cell->at));
        outward = sup_vec_step(outward, from->inside ? 1 : -1, sup_vec_sub(to->at, from->at));
    }
    mean = sup_vec_step(cell->at, 1 / (double)count, mean);
    if (sup_shape_offers(c->shape, SUP_DISTANCE) && meet_planes(c, count, crossings, &mean))
        return mean;
    bool inside = sup_shape_holds(c->shape, mean);
    for (int tries = 0; tries < 2; tries++) {
        double step = (inside ? 1 : -1) * (tries ? 0.7 : 0.06) * c->cell;
        sup_vec3 other = sup_vec_step(mean, step, sup_vec_unit(outward));
        if (sup_shape_holds(c->shape, other) != inside)
            return sup_shape_crossing(c->shape, inside ? mean : other, inside ? other : mean,
                                      5 + 3 * tries);
    }
    return mean;
}

// Writes the two triangles about a crossed edge, parted along the shorter diagonal.
static void add_quad(const contour *c, const node *n, unsigned axis, const sup_vec3 *vertices,
                     uint32_t *triangles) {
    unsigned u = axis_bit(axis, 1), v = axis_bit(axis, 2), about[4] = {0, u, u | v, v};
    uint32_t quad[4];
    for (unsigned k = 0; k < 4; k++) {
        const node *cell = node_at(c, moved(index_of(c, n), about[k], -1));
        quad[n->inside ? k : 3 - k] = cell->first_vertex + cell->sheet[edge_from(about[k], axis)];
    }
    unsigned first = sup_vec_distance(vertices[quad[1]], vertices[quad[3]]) <
                     0.99 * sup_vec_distance(vertices[quad[0]], vertices[quad[2]]);
    static const unsigned order[6] = {0, 1, 2, 0, 2, 3};
    for (unsigned k = 0; k < 6; k++)
        triangles[k] = quad[(first + order[k]) % 4];
}

sup_surface sup_contour_create(const sup_voxels *voxels, sup_arena *arena) {
    if (voxels->solid.count == 0)
        return (sup_surface){0};
    contour c = {voxels->shape, sup_arena_create(arena)};
    start(&c, voxels);
    for (size_t visited = 0; visited < c.queued;) {
        test_nodes(&c);
        for (size_t end = c.queued; visited < end; visited++)
            visit_cell(&c, c.queue[visited]);
    }
    sup_surface surface = {0};
    for (node *n = c.nodes; n < c.nodes + c.count; n++) {
        n->first_vertex = (uint32_t)surface.vertex_count;
        surface.vertex_count += n->sheets;
        for (unsigned axis = 0; axis < 3; axis++)
            surface.triangle_count += is_crossed(n, 4 * axis) ? 2 : 0;
    }
    sup_vec3 *vertices = SUP_NEW(arena, sup_vec3, surface.vertex_count);
    uint32_t *triangles = SUP_NEW(arena, uint32_t, 3 * surface.triangle_count), *next = triangles;
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t k = 0; k < c.count; k++)
        find_crossings(&c, &c.nodes[k]);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t k = 0; k < c.count; k++)
        for (unsigned sheet = 0; sheet < c.nodes[k].sheets; sheet++)
            vertices[c.nodes[k].first_vertex + sheet] = place_vertex(&c, &c.nodes[k], sheet);
    for (size_t k = 0; k < 3 * c.count; k++)
        if (is_crossed(&c.nodes[k / 3], 4 * (unsigned)(k % 3))) {
            add_quad(&c, &c.nodes[k / 3], (unsigned)(k % 3), vertices, next);
            next += 6;
        }
    sup_arena_destroy(c.scratch);
    surface.vertices = vertices;
    surface.triangles = triangles;
    return surface;
}
