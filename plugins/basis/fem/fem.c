// Lagrange finite elements of order 1 and 2 on tetrahedra and triangles.
#include "fem.h"

#include <stdlib.h>

#include "core/text.h"

// A node lies between two corners of an element, or on one.
static const int tetrahedron[10][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1},
                                       {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}};
static const int triangle[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

typedef struct fem {
    sup_fem_source source;
    bool is_linear;
    const int (*ends)[2]; // of each node of an element
    sup_space space;
    sup_fem_mesh mesh;
    sup_rule rule;
    int32_t *element_nodes; // [elements][width]
} fem;

sup_fem_source sup_fem_choose(const sup_setup *setup, double cells) {
    sup_fem_source source = {0};
    if (!sup_param_given(setup, "cell"))
        source.given = sup_solid_tets(setup->body->solid, setup->arena);
    if (source.given.count == 0)
        source.cell = sup_param_or(
            setup, "cell", sup_number_round(sup_grid_side(setup->body, setup->arena, cells), 2));
    return source;
}

bool sup_fem_check(const sup_setup *setup, sup_fem_source source) {
    const sup_solid *solid = setup->body->solid;
    if (source.given.count > 0)
        return true;
    sup_vec3 sides = sup_vec_scale(1 / source.cell, sup_box_sides(sup_section_bounds(solid)));
    double cells = pow(sup_cell_side(solid, solid->volume) / source.cell, solid->dimensions);
    return (cells <= 2e6 && (sides.x + 1) * (sides.y + 1) * (sides.z + 1) <= 1e8) ||
           sup_param_fail(setup, "cell",
                          "a cell of %g m makes %.2g cells of a body %g m across, too many to "
                          "solve; use a larger one",
                          source.cell, cells, solid->size);
}

void *sup_fem_create(const sup_setup *setup, sup_fem_source source, bool is_linear) {
    const sup_solid *solid = setup->body->solid;
    fem *self = SUP_NEW(setup->arena, fem, 1);
    size_t corners = (size_t)solid->dimensions + 1;
    *self = (fem){source, is_linear, sup_is_plane(solid) ? triangle : tetrahedron,
                  .space = {SUP_NODAL, is_linear ? corners : corners * (corners + 1) / 2}};
    return sup_fem_check(setup, source) ? self : NULL;
}

static void *create(const sup_setup *setup) {
    bool is_linear = sup_param_integer(setup, "order") == 1;
    return sup_fem_create(setup, sup_fem_choose(setup, is_linear ? 3000 : 400), is_linear);
}

static sup_space space(const void *self) { return ((const fem *)self)->space; }

static sup_rule rule(const void *self) { return ((const fem *)self)->rule; }

// Points of a symmetric rule, one for each of a range of nodes: the barycentric coordinate is
// `near` at the node's ends, and `far` at the other corners.
typedef struct orbit {
    size_t first_node, end_node;
    double near, far, weight;
} orbit;

// Of degree five and four.
static const orbit tetrahedron_orbits[] = {
    {0, 4, 0.0673422422100981706, 0.3108859192633006098, 0.1126879257180158508},
    {0, 4, 0.7217942490673263208, 0.0927352503108912264, 0.0734930431163619495},
    {4, 10, 0.4544962958743503505, 0.0455037041256496495, 0.0425460207770814664},
    {0}};
static const orbit triangle_orbits[] = {
    {0, 3, 0.1081030181680702274, 0.4459484909159648863, 0.2233815896780114657},
    {0, 3, 0.8168475729804585131, 0.0915762135097707435, 0.1099517436553218676},
    {0}};

// A quadratic field can vanish at every point of the mesh's rule, and would then have no mass. Each
// element gets a finer rule, over the simplex whose Gauss points its own points are.
static sup_rule mass_rule(const void *instance, sup_arena *scratch) {
    const fem *self = instance;
    const sup_rule *coarse = &self->mesh.rule;
    if (self->is_linear)
        return *coarse;
    size_t n = self->mesh.corners, room = 14 * self->mesh.element_count;
    double mean = 1 / (double)n, spread = sqrt((double)n + 1);
    sup_rule fine = {0, SUP_NEW(scratch, sup_vec3, room), SUP_NEW(scratch, double, room),
                     SUP_NEW(scratch, int32_t, room)};
    for (size_t p = 0; p < coarse->count; p += n)
        for (const orbit *o = n == 4 ? tetrahedron_orbits : triangle_orbits; o->end_node; o++)
            for (size_t node = o->first_node; node < o->end_node; node++, fine.count++) {
                const sup_vec3 *own = coarse->points + p;
                sup_vec3 point = own[0];
                for (int k = 1; k < (int)n; k++) {
                    bool is_end = k == self->ends[node][0] || k == self->ends[node][1];
                    point =
                        sup_vec_step(point, mean + spread * ((is_end ? o->near : o->far) - mean),
                                     sup_vec_sub(own[k], own[0]));
                }
                fine.points[fine.count] = point;
                fine.weights[fine.count] = (double)n * coarse->weights[p] * o->weight;
                fine.cells[fine.count] = coarse->cells[p];
            }
    return fine;
}

// A node is known by the copies of the vertices at its ends.
typedef struct use {
    uint64_t node;
    size_t place;
} use;

static int by_node(const void *first, const void *second) {
    const use *a = first, *b = second;
    return (a->node > b->node) - (a->node < b->node);
}

// A linear element has one strain, so if its material fills it evenly its centroid will do.
static sup_rule centroids(sup_arena *arena, const sup_fem_mesh *mesh) {
    const sup_rule *fine = &mesh->rule;
    size_t n = mesh->corners, count = mesh->element_count;
    sup_rule one = {count, SUP_NEW(arena, sup_vec3, count), SUP_NEW(arena, double, count),
                    SUP_NEW(arena, int32_t, count)};
    for (size_t p = 0; p < fine->count; p++) {
        one.points[p / n] = sup_vec_step(one.points[p / n], 1 / (double)n, fine->points[p]);
        one.weights[p / n] += fine->weights[p];
        one.cells[p / n] = fine->cells[p];
    }
    return one;
}

sup_fem_mesh sup_fem_mesh_of(sup_arena *arena, const sup_body *body, sup_fem_source source) {
    const sup_solid *solid = body->solid;
    if (source.given.count > 0)
        return sup_fem_adopt(arena, solid, source.given);
    sup_grid grid = source.voxels ? source.voxels(arena, solid, source.cell)
                                  : sup_grid_create(arena, sup_section_bounds(solid), &body->planes,
                                                    source.cell);
    return sup_fem_embed(arena, solid, grid, source.voxels != NULL,
                         source.claim ? source.claim(arena, solid, &grid) : (sup_fem_claims){0});
}

static bool open(void *instance, const sup_setup *setup, sup_bytes computed) {
    fem *self = instance;
    bool is_whole = self->source.given.count > 0 || self->source.voxels;
    self->mesh = sup_fem_mesh_of(setup->arena, setup->body, self->source);
    self->rule =
        is_whole && self->is_linear ? centroids(setup->arena, &self->mesh) : self->mesh.rule;
    size_t width = self->space.width, count = self->mesh.element_count * width;
    sup_arena *scratch = sup_arena_create(setup->arena);
    use *uses = SUP_NEW(scratch, use, count);
    for (size_t u = 0; u < count; u++) {
        const uint32_t *copies = self->mesh.elements[u / width].copies;
        uint64_t a = copies[self->ends[u % width][0]], b = copies[self->ends[u % width][1]];
        uses[u] = (use){a < b ? a << 32U | b : b << 32U | a, u};
    }
    qsort(uses, count, sizeof *uses, by_node);
    sup_vec3 *nodes = NULL;
    self->element_nodes = SUP_NEW(setup->arena, int32_t, count);
    for (size_t k = 0; k < count; k++) {
        size_t u = uses[k].place;
        const sup_vec3 *corners = self->mesh.elements[u / width].corners;
        if (k == 0 || uses[k].node != uses[k - 1].node)
            SUP_PUSH(setup->arena, nodes, self->space.node_count,
                     sup_vec_scale(0.5, sup_vec_add(corners[self->ends[u % width][0]],
                                                    corners[self->ends[u % width][1]])));
        self->element_nodes[u] = (int32_t)self->space.node_count - 1;
    }
    self->space.nodes = nodes;
    sup_arena_destroy(scratch);
    return true;
}

static sup_field shape_of(const fem *self, const sup_field *coordinates, size_t node) {
    sup_field a = coordinates[self->ends[node][0]], b = coordinates[self->ends[node][1]];
    if (self->is_linear)
        return a;
    if (node < self->mesh.corners)
        return (sup_field){a.value * (2 * a.value - 1), sup_vec_scale(4 * a.value - 1, a.gradient)};
    return (sup_field){4 * a.value * b.value, sup_vec_step(sup_vec_scale(4 * a.value, b.gradient),
                                                           4 * b.value, a.gradient)};
}

static void evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes) {
    const fem *self = instance;
    size_t width = self->space.width;
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < shapes->count; p++) {
        size_t element =
            shapes->cells ? (size_t)shapes->cells[p] : sup_fem_find(&self->mesh, shapes->points[p]);
        sup_field coordinates[4];
        sup_fem_coordinates(&self->mesh, &self->mesh.elements[element], shapes->points[p],
                            coordinates);
        for (size_t k = 0; k < width; k++) {
            sup_field shape = shape_of(self, coordinates, k);
            shapes->node[p * width + k] = self->element_nodes[element * width + k];
            shapes->value[p * width + k] = shape.value;
            for (size_t j = 0; j < 3 && shapes->gradient; j++)
                shapes->gradient[(3 * p + j) * width + k] = shape.gradient.e[j];
        }
    }
}

static const sup_param params[] = {
    {"order", SUP_INTEGER, "2", "[1, 2]", NULL,
     "1 for linear elements, which are too stiff unless small; 2 for quadratic"},
    {"cell", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the side of a grid cell, which makes six tetrahedra or two triangles; by default a 'tets' "
     "geometry keeps its own mesh, and otherwise there are about 400 cells, or 3,000 at order 1"},
    {0}};
const sup_basis_vtable sup_fem_vtable = {space, evaluate, .open = open, .rule = rule,
                                         .mass_rule = mass_rule};

const sup_plugin sup_basis_fem = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "fem",
    .summary = "tetrahedra, or triangles in a plane: a geometry's own, or on a grid that it is "
               "embedded in",
    .citation = "Parvizian, Duester and Rank, Finite Cell Method, 2007",
    .params = params,
    .create = create,
    SUP_VTABLE(sup_fem_vtable),
};
