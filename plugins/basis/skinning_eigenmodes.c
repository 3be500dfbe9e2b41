// Skinning eigenmodes on linear tetrahedra (Benchekroun et al. 2023): the weights are the lowest
// eigenvectors of H c = e M c, with the elastic Laplacian in weight space and the lumped mass,
//     H_ij = integral of (lambda + 4 mu) grad psi_i . grad psi_j,  M_ii = integral of rho r psi_i,
// where psi_i is a hat function times the pins' ramp r. Each piece of the mesh that no pin holds
// gets its own constant weight.
#include <string.h>

#include "core/memory.h"
#include "core/random.h"
#include "fem/fem.h"
#include "math/lanczos.h"
#include "math/sets.h"
#include "math/symmetric.h"

enum { FORMAT_VERSION = 1 };

// Then the coefficients [nodes][weights + pins].
typedef struct stored {
    uint64_t version, nodes, weights;
} stored;

typedef struct hats {
    sup_fem_mesh mesh;
    size_t count;
    uint32_t *node; // [elements][corners]
} hats;

typedef struct eigenmodes {
    sup_fem_source source;
    size_t weights, pins;
    hats *hats; // made by whichever of `compute` and `open` comes first
    const double *coefficients;
} eigenmodes;

static void *create(const sup_setup *setup) {
    eigenmodes *self = SUP_NEW(setup->arena, eigenmodes, 1);
    *self = (eigenmodes){sup_fem_choose(setup, 3000), (size_t)sup_param_integer(setup, "modes") + 1,
                         setup->body->pin_count, SUP_NEW(setup->arena, hats, 1)};
    return sup_fem_check(setup, self->source) ? self : NULL;
}

static sup_space space(const void *self) {
    return (sup_space){SUP_SKINNED, ((const eigenmodes *)self)->weights, .corrects_lifts = true};
}

static const hats *hats_of(const eigenmodes *self, const sup_setup *setup) {
    hats *made = self->hats;
    if (made->node)
        return made;
    made->mesh = sup_fem_mesh_of(setup->arena, setup->body, self->source);
    size_t n = made->mesh.corners, uses = n * made->mesh.element_count, copies = 0;
    made->node = SUP_NEW(setup->arena, uint32_t, uses);
    for (size_t u = 0; u < uses; u++) {
        made->node[u] = made->mesh.elements[u / n].copies[u % n];
        copies = sup_size_max(copies, (size_t)made->node[u] + 1);
    }
    uint32_t *number = SUP_NEW(setup->arena, uint32_t, copies); // plus one
    for (size_t u = 0; u < uses; u++) {
        if (!number[made->node[u]])
            number[made->node[u]] = (uint32_t)++made->count;
        made->node[u] = number[made->node[u]] - 1;
    }
    return made;
}

// Puts a column into a row's ascending list, unless it is there, and returns the new length.
static size_t insert(int32_t *row, size_t length, int32_t column) {
    size_t place = 0;
    while (place < length && row[place] < column)
        place++;
    if (place < length && row[place] == column)
        return length;
    memmove(row + place + 1, row + place, (length - place) * sizeof *row);
    row[place] = column;
    return length + 1;
}

// Each row first gets room for all the corners of its node's elements.
static sup_pattern find_pattern(sup_arena *arena, const hats *on) {
    size_t n = on->mesh.corners, uses = n * on->mesh.element_count;
    size_t *room = SUP_NEW(arena, size_t, on->count + 1),
           *length = SUP_NEW(arena, size_t, on->count);
    for (size_t u = 0; u < uses; u++)
        room[on->node[u] + 1] += n;
    for (size_t a = 0; a < on->count; a++)
        room[a + 1] += room[a];
    sup_pattern pattern = {on->count, SUP_NEW(arena, size_t, on->count + 1),
                           SUP_NEW(arena, int32_t, n * uses)};
    for (const uint32_t *node = on->node; node < on->node + uses; node += n)
        for (size_t k = 0; k < n; k++)
            for (size_t j = 0; j < n; j++)
                if (node[k] <= node[j])
                    length[node[k]] =
                        insert(pattern.column + room[node[k]], length[node[k]], (int32_t)node[j]);
    for (size_t a = 0; a < on->count; a++) {
        memmove(pattern.column + pattern.start[a], pattern.column + room[a],
                length[a] * sizeof(int32_t));
        pattern.start[a + 1] = pattern.start[a] + length[a];
    }
    return pattern;
}

typedef struct pencil {
    size_t size, pins;
    sup_pattern pattern;
    double *H, *mass;
    double *pull;    // [pins][size]: the products in H of each lift with the functions
    uint32_t *piece; // of each node: the least node that the mesh joins it to
    bool *is_held;   // of each piece
    size_t moving;   // nodes that are not buried in a pin
    sup_factor *factor;
    sup_vec3 *side; // its x is the right-hand side
    double *mean;   // of each piece, and then the mass of each
} pencil;

static void add_point(const sup_body *body, const hats *on, size_t p, sup_field *lifts,
                      pencil *problem) {
    const sup_rule *rule = &on->mesh.rule;
    size_t n = on->mesh.corners;
    const uint32_t *node = on->node + n * (size_t)rule->cells[p];
    sup_matter matter;
    sup_field ramp, hat[4];
    sup_body_matter(body, 1, &rule->points[p], &matter);
    sup_body_ramp(body, 1, &rule->points[p], &ramp, lifts);
    sup_fem_coordinates(&on->mesh, &on->mesh.elements[rule->cells[p]], rule->points[p], hat);
    double stiff = rule->weights[p] * (matter.lambda + 4 * matter.mu),
           heavy = rule->weights[p] * matter.density * ramp.value * ramp.value;
    sup_vec3 slope[4];
    for (size_t k = 0; k < n; k++)
        slope[k] =
            sup_vec_step(sup_vec_scale(ramp.value, hat[k].gradient), hat[k].value, ramp.gradient);
    for (size_t k = 0; k < n; k++) {
        // The points of a cut element can lie a little outside it.
        problem->mass[node[k]] += heavy * sup_max(hat[k].value, 1e-6);
        for (size_t j = 0; j < n; j++)
            if (node[k] <= node[j])
                problem->H[sup_pattern_find(&problem->pattern, node[k], node[j])] +=
                    stiff * sup_vec_dot(slope[k], slope[j]);
        for (size_t pin = 0; pin < problem->pins; pin++) {
            problem->pull[pin * problem->size + node[k]] +=
                stiff * sup_vec_dot(slope[k], lifts[pin].gradient);
            problem->is_held[problem->piece[node[k]]] |= lifts[pin].value != 0;
        }
    }
}

static pencil assemble(sup_arena *arena, const sup_body *body, const hats *on) {
    size_t n = on->count, corners = on->mesh.corners;
    pencil problem = {n, body->pin_count, find_pattern(arena, on)};
    problem.H = SUP_NEW(arena, double, sup_pattern_entries(&problem.pattern));
    problem.mass = SUP_NEW(arena, double, n);
    problem.pull = SUP_NEW(arena, double, problem.pins *n);
    problem.piece = SUP_NEW(arena, uint32_t, n);
    problem.is_held = SUP_NEW(arena, bool, n);
    problem.side = SUP_NEW(arena, sup_vec3, n);
    problem.mean = SUP_NEW(arena, double, 2 * n);
    for (uint32_t a = 0; a < n; a++)
        problem.piece[a] = a;
    for (size_t e = 0; e < on->mesh.element_count; e++)
        for (size_t k = 1; k < corners; k++)
            sup_set_join(problem.piece, on->node[e * corners], on->node[e * corners + k]);
    for (uint32_t a = 0; a < n; a++)
        problem.piece[a] = sup_set_find(problem.piece, a);
    sup_field *lifts = SUP_NEW(arena, sup_field, problem.pins);
    for (size_t p = 0; p < on->mesh.rule.count; p++)
        add_point(body, on, p, lifts, &problem);
    // Lanczos can miss copies of a repeated eigenvalue, as a cube has. Uneven masses part them.
    sup_random random = sup_random_create(0, 0);
    for (size_t a = 0; a < n; a++) {
        problem.mass[a] *= 1 + 1e-4 * sup_random_normal(&random);
        problem.mean[n + problem.piece[a]] += problem.mass[a];
        problem.moving += problem.mass[a] > 0;
    }
    return problem;
}

// A shift makes the matrix definite. On a held piece it is too small to bend a lift.
static bool factor_shifted(sup_arena *arena, pencil *problem, double size) {
    bool *is_free = SUP_NEW(arena, bool, 3 * problem->size);
    for (size_t a = 0; a < problem->size; a++) {
        double *diagonal = &problem->H[problem->pattern.start[a]],
               shift = problem->mass[a] / (size * size);
        *diagonal += problem->is_held[problem->piece[a]] ? 1e-4 * shift + 1e-12 * *diagonal : shift;
        is_free[3 * a] = problem->mass[a] > 0;
    }
    problem->factor = sup_factor_create(arena, &problem->pattern, 1);
    if (!problem->factor)
        return false;
    sup_factor_expect_one_axis(problem->factor);
    return sup_factor_compute_scalar(problem->factor, problem->H, is_free, 0);
}

// Leaves H^-1 M^1/2 x in `side`, without the constants of free pieces: those are known already.
static void solve(pencil *problem, const double *x) {
    size_t n = problem->size;
    for (size_t a = 0; a < n; a++) {
        problem->side[a].x = sqrt(problem->mass[a]) * x[a];
        problem->mean[a] = 0;
    }
    sup_factor_solve_axes(problem->factor, 1, problem->side);
    for (size_t a = 0; a < n; a++)
        problem->mean[problem->piece[a]] += problem->mass[a] * problem->side[a].x;
    for (size_t a = 0; a < n; a++)
        if (!problem->is_held[problem->piece[a]])
            problem->side[a].x -=
                problem->mean[problem->piece[a]] / problem->mean[n + problem->piece[a]];
}

// The wanted modes are the largest of M^1/2 H^-1 M^1/2.
static void apply(void *data, const double *x, double *y) {
    pencil *problem = data;
    solve(problem, x);
    for (size_t a = 0; a < problem->size; a++)
        y[a] = sqrt(problem->mass[a]) * problem->side[a].x;
}

// Fills `modes` columns, and then one for each pin: the correction that makes its lift smoothest.
static bool find_modes(const sup_setup *setup, sup_arena *arena, pencil *problem, size_t modes,
                       size_t columns, double *coefficients) {
    const sup_solid *solid = setup->body->solid;
    size_t n = problem->size;
    double *values = SUP_NEW(arena, double, modes), *vectors = SUP_NEW(arena, double, modes *n);
    if (!factor_shifted(arena, problem, solid->size) ||
        (modes > 0 &&
         !sup_eigen_largest(arena, (sup_operator){n, apply, problem}, modes, values, vectors)))
        return sup_fail(setup->context, SUP_FAILED,
                        "the skinning eigenmodes of %zu vertices could not be found; use fewer "
                        "modes, or another 'cell'",
                        n);
    for (size_t m = 0; m < modes; m++) {
        solve(problem, vectors + m * n);
        for (size_t a = 0; a < n; a++)
            coefficients[a * columns + m] = problem->side[a].x * sqrt(solid->volume) / values[m];
    }
    for (size_t pin = 0; pin < problem->pins; pin++) {
        for (size_t a = 0; a < n; a++)
            problem->side[a].x = -problem->pull[pin * n + a];
        sup_factor_solve_axes(problem->factor, 1, problem->side);
        for (size_t a = 0; a < n; a++)
            coefficients[a * columns + modes + pin] = problem->side[a].x;
    }
    return true;
}

static size_t stored_size(const eigenmodes *self, stored head) {
    return sizeof head + head.nodes * (head.weights + self->pins) * sizeof(double);
}

static bool compute(const void *instance, const sup_setup *setup, sup_arena *scratch,
                    sup_bytes *result) {
    const eigenmodes *self = instance;
    pencil problem = assemble(scratch, setup->body, hats_of(self, setup));
    size_t n = problem.size, constants = 0, *constant = SUP_NEW(scratch, size_t, n);
    for (size_t a = 0; a < n; a++)
        if (problem.piece[a] == a && !problem.is_held[a])
            constant[a] = constants++;
    if (constants > self->weights)
        sup_note(
            setup->context,
            "the body has %zu separate parts, more than its modes; each can only move as a whole",
            constants);
    // A body that pins hold only in part still needs a mode to move there.
    size_t modes = self->weights > constants ? self->weights - constants : self->pins > 0;
    if (problem.moving > 0 && modes > 0 && constants + modes >= problem.moving)
        return sup_param_fail(setup, "modes",
                              "the mesh has %zu vertices that can move, too few for %zu modes; use "
                              "fewer modes, or give a smaller 'cell'",
                              problem.moving, self->weights - 1) != NULL;
    stored head = {FORMAT_VERSION, n, constants + modes};
    stored *data = sup_alloc(scratch, 1, stored_size(self, head));
    *result = (sup_bytes){data, stored_size(self, head)};
    *data = head;
    double *coefficients = (double *)(data + 1);
    size_t columns = head.weights + self->pins;
    for (size_t a = 0; a < n; a++)
        if (!problem.is_held[problem.piece[a]])
            coefficients[a * columns + constant[problem.piece[a]]] = 1;
    return problem.moving == 0 ||
           find_modes(setup, scratch, &problem, modes, columns, coefficients + constants);
}

static bool open(void *instance, const sup_setup *setup, sup_bytes computed) {
    eigenmodes *self = instance;
    const stored *head = computed.data;
    if (computed.size < sizeof *head || head->version != FORMAT_VERSION ||
        head->nodes != hats_of(self, setup)->count || computed.size != stored_size(self, *head))
        return sup_fail(setup->context, SUP_FAILED,
                        "the stored eigenmodes do not fit this body; delete them from the cache");
    self->weights = head->weights;
    self->coefficients = (const double *)(head + 1);
    return true;
}

// By differences from the first corner, so that a constant has exactly no gradient.
static void evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes) {
    const eigenmodes *self = instance;
    const sup_fem_mesh *mesh = &self->hats->mesh;
    size_t columns = self->weights + self->pins;
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < shapes->count; p++) {
        size_t element = sup_fem_find(mesh, shapes->points[p]);
        const uint32_t *node = self->hats->node + mesh->corners * element;
        sup_field hat[4];
        sup_fem_coordinates(mesh, &mesh->elements[element], shapes->points[p], hat);
        for (size_t c = 0; c < columns; c++) {
            double first = self->coefficients[node[0] * columns + c];
            sup_field weight = {first};
            for (size_t k = 1; k < mesh->corners; k++) {
                double rise = self->coefficients[node[k] * columns + c] - first;
                weight = (sup_field){weight.value + rise * hat[k].value,
                                     sup_vec_step(weight.gradient, rise, hat[k].gradient)};
            }
            shapes->value[p * columns + c] = weight.value;
            for (size_t j = 0; j < 3 && shapes->gradient; j++)
                shapes->gradient[(3 * p + j) * columns + c] = weight.gradient.e[j];
        }
    }
}

static const sup_param params[] = {
    {"modes", SUP_INTEGER, "16", "[0, 500]", NULL,
     "weights besides the constant one; each has 12 unknowns, or 6 in a plane"},
    {"cell", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the side of a grid cell, as for 'fem'; by default a 'tets' geometry keeps its own mesh, and "
     "otherwise there are about 3,000 cells"},
    {0}};
static const sup_basis_vtable vtable = {space, evaluate, compute, open};

const sup_plugin sup_basis_skinning_eigenmodes = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "skinning_eigenmodes",
    .summary = "skinning weights that are eigenmodes of linear tetrahedra: a geometry's own, or on "
               "a grid that it is embedded in",
    .citation = "Benchekroun et al. 2023, Fast Complementary Dynamics via Skinning Eigenmodes",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
