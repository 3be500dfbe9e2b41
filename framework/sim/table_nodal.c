// The table of a nodal basis: a few functions at each point, and a sparse stiffness matrix.
#include <stdlib.h>

#include "core/threads.h"
#include "shape/skin.h"
#include "sim/table.h"

typedef struct nodal {
    size_t width;
    int32_t *node;    // [points][width]
    double *gradient; // [points][3][width]
    // Node a stands at the places use[use_start[a] ... use_start[a + 1] - 1] of `node`.
    size_t *use_start, *use;
    size_t *entry; // scratch for each thread: where each column is in the present row
    size_t threads;
} nodal;

SUP_VECTORISED static void forward(const sup_table *table, size_t block, const sup_vec3 *q,
                                   sup_mat3_block *H) {
    const nodal *self = table->layout;
    size_t w = self->width;
    for (int p = 0; p < SUP_BLOCK; p++) {
        const int32_t *node = self->node + (block * SUP_BLOCK + (size_t)p) * w;
        const double *g = self->gradient + (block * SUP_BLOCK + (size_t)p) * 3 * w;
        sup_mat3 sum = {0};
        for (size_t k = 0; k < w; k++)
            sum =
                sup_mat_add(sum, sup_mat_outer(q[node[k]], sup_vec(g[k], g[w + k], g[2 * w + k])));
        sup_block_set(H, p, sum);
    }
}

SUP_VECTORISED static void backward(const sup_table *table, size_t block, const sup_mat3_block *P,
                                    double *sums) {
    const nodal *self = table->layout;
    size_t w = self->width;
    sup_vec3 *force = (sup_vec3 *)sums;
    for (int p = 0; p < SUP_BLOCK; p++) {
        const int32_t *node = self->node + (block * SUP_BLOCK + (size_t)p) * w;
        const double *g = self->gradient + (block * SUP_BLOCK + (size_t)p) * 3 * w;
        sup_mat3 stress = sup_block_get(P, p);
        for (size_t k = 0; k < w; k++)
            force[node[k]] = sup_vec_add(
                force[node[k]], sup_mat_apply(stress, sup_vec(g[k], g[w + k], g[2 * w + k])));
    }
}

// Adds what one point gives to the row of its node `own`.
SUP_VECTORISED static void add_point(const nodal *self, const sup_mat3_block *tangents,
                                     size_t point, size_t own, const size_t *entry,
                                     sup_mat3 *matrix) {
    size_t w = self->width, p = point % SUP_BLOCK;
    const int32_t *node = self->node + point * w;
    const double *g = self->gradient + point * 3 * w;
    const sup_mat3_block *C = tangents + point / SUP_BLOCK * 9;
    double half[3][9]; // [l][i, k] = sum_j dN/dX_j dP_ij/dF_kl
    for (size_t l = 0; l < 3; l++)
        for (size_t i = 0; i < 3; i++)
            for (size_t k = 0; k < 3; k++) {
                const sup_mat3_block *dP = &C[3 * k + l];
                half[l][3 * i + k] = g[own] * dP->e[3 * i][p] + g[w + own] * dP->e[3 * i + 1][p] +
                                     g[2 * w + own] * dP->e[3 * i + 2][p];
            }
    for (size_t b = 0; b < w; b++) {
        if (node[b] < node[own])
            continue;
        double *restrict block = (double *)&matrix[entry[node[b]]];
        for (size_t c = 0; c < 9; c++)
            block[c] += half[0][c] * g[b] + half[1][c] * g[w + b] + half[2][c] * g[2 * w + b];
    }
}

// Each row is one thread's, so the sums need no locks and have one order.
static void assemble(const sup_table *table, const sup_mat3_block *tangents, bool rough,
                     sup_mat3 *matrix) {
    const nodal *self = table->layout;
    const sup_pattern *pattern = &table->pattern;
#pragma omp parallel for schedule(dynamic, 64) num_threads(self->threads)
    for (size_t a = 0; a < table->functions; a++) {
        size_t *entry = self->entry + sup_thread_index() * table->functions;
        for (size_t k = pattern->start[a]; k < pattern->start[a + 1]; k++) {
            entry[pattern->column[k]] = k;
            matrix[k] = (sup_mat3){0};
        }
        for (size_t u = self->use_start[a]; u < self->use_start[a + 1]; u++)
            add_point(self, tangents, self->use[u] / self->width, self->use[u] % self->width, entry,
                      matrix);
    }
}

static sup_map evaluate(const sup_table *table, sup_arena *arena, sup_points points,
                        const int32_t *cells, double *gradient) {
    const sup_held_basis *basis = table->object->bases;
    size_t width = ((const nodal *)table->layout)->width;
    sup_map map = {points.count, width, SUP_NEW(arena, double, points.count *width),
                   SUP_NEW(arena, int32_t, points.count * width)};
    sup_arena *scratch = sup_arena_create(arena);
    points = sup_points_section(table->object->solid, scratch, points);
    sup_basis_functions(basis)->evaluate(
        basis->instance.self, scratch,
        &(sup_shapes){points.count, points.points, cells, map.value, gradient, map.node});
    sup_gradients_flatten(table->object->solid, points.count, width, gradient);
    sup_arena_destroy(scratch);
    return map;
}

static sup_map map_points(const sup_table *table, sup_arena *arena, sup_points points,
                          const int32_t *cells) {
    return evaluate(table, arena, points, cells, NULL);
}

static void find_uses(nodal *self, sup_arena *arena, size_t nodes, size_t places) {
    self->use_start = SUP_NEW(arena, size_t, nodes + 2);
    self->use = SUP_NEW(arena, size_t, places);
    for (size_t u = 0; u < places; u++)
        self->use_start[self->node[u] + 2]++;
    for (size_t a = 0; a < nodes; a++)
        self->use_start[a + 2] += self->use_start[a + 1];
    for (size_t u = 0; u < places; u++)
        self->use[self->use_start[self->node[u] + 1]++] = u;
}

static int ascending(const void *a, const void *b) {
    return *(const int32_t *)a - *(const int32_t *)b;
}

static sup_pattern find_pattern(const nodal *self, sup_arena *arena, size_t nodes) {
    sup_pattern pattern = {nodes, SUP_NEW(arena, size_t, nodes + 1)};
    size_t count = 0, *seen = self->entry;
    for (size_t a = 0; a < nodes; a++) {
        SUP_PUSH(arena, pattern.column, count, (int32_t)a);
        for (size_t u = self->use_start[a]; u < self->use_start[a + 1]; u++)
            for (size_t k = 0; k < self->width; k++) {
                int32_t b = self->node[self->use[u] / self->width * self->width + k];
                if ((size_t)b > a && seen[b] != a + 1)
                    SUP_PUSH(arena, pattern.column, count, b);
                seen[b] = a + 1;
            }
        pattern.start[a + 1] = count;
        qsort(pattern.column + pattern.start[a], count - pattern.start[a], sizeof(int32_t),
              ascending);
    }
    return pattern;
}

// A pin holds every node whose function is not zero somewhere on its material.
static void hold_nodes(sup_table *table, sup_arena *scratch, size_t pin, sup_points candidates) {
    const sup_object *object = table->object;
    sup_points held = {candidates.count,
                       sup_copy(scratch, candidates.points, candidates.count, sizeof(sup_vec3))};
    sup_region_filter(object->solid, object->pins[pin].grip.region, &held);
    sup_map map = map_points(table, scratch, held, NULL);
    for (size_t u = 0; u < map.count * map.width; u++)
        if (fabs(map.value[u]) > 1e-7)
            table->roles[map.node[u]].pins |= (sup_pin_set)1 << pin;
}

static bool check_shared_nodes(const sup_model *model, const sup_table *table) {
    const sup_object *object = table->object;
    for (size_t a = 0; a < table->functions; a++)
        for (sup_pin_set first = table->roles[a].pins; first; first &= first - 1)
            for (sup_pin_set second = first & (first - 1); second; second &= second - 1) {
                const sup_pin *p = &object->pins[__builtin_ctzll(first)],
                              *q = &object->pins[__builtin_ctzll(second)];
                if (sup_pins_disagree(p, q))
                    return sup_fail_at(model->context, q->config->key_position,
                                       "the pins '%s' and '%s' move differently and share an "
                                       "element; use smaller cells, or part their regions",
                                       p->config->key, q->config->key);
            }
    return true;
}

static bool assign_roles(const sup_model *model, sup_table *table, const sup_vec3 *nodes) {
    const sup_object *object = table->object;
    sup_arena *scratch = sup_arena_create(model->arena);
    table->roles = SUP_NEW(model->arena, sup_role, table->functions);
    for (size_t a = 0; a < table->functions; a++)
        table->roles[a] = (sup_role){0, -1, sup_anchor_of(object->solid, nodes[a])};
    // Samples alone would miss the smallest elements of a graded mesh.
    sup_points material = {object->pin_count ? table->functions : 0};
    material.points = sup_copy(scratch, nodes, material.count, sizeof *nodes);
    sup_region_filter(object->solid, object->shape, &material);
    for (size_t k = 0; k < object->pin_count; k++) {
        if (object->pins[k].stiffness > 0)
            continue;
        hold_nodes(table, scratch, k, material);
        hold_nodes(table, scratch, k, object->pins[k].points);
        hold_nodes(table, scratch, k,
                   sup_region_points(object->solid, object->pins[k].grip.region, scratch, 50000));
        hold_nodes(table, scratch, k, sup_solid_skin(object->solid, scratch).points);
    }
    sup_arena_destroy(scratch);
    return check_shared_nodes(model, table);
}

// Nodes above each other would have the same function in the plane, or none.
static bool check_plane(const sup_model *model, const sup_object *object, sup_space space) {
    const sup_instance *basis = &object->bases->instance;
    for (size_t a = 0; a < space.node_count; a++)
        if (sup_vec_distance(space.nodes[a], sup_section_point(object->solid, space.nodes[a])) >
            sup_region_slack(object->solid))
            return sup_fail_at(model->context, basis->setup.config->position,
                               "the basis '%s' puts nodes outside the plane, so it cannot serve "
                               "with 'dimensions: 2'; use another basis",
                               basis->plugin->name);
    return true;
}

static void evaluate_rule(sup_arena *arena, sup_table *table, sup_space space) {
    size_t places = table->rule.count * space.width;
    nodal *self = table->layout = SUP_NEW(arena, nodal, 1);
    *self = (nodal){space.width, .gradient = SUP_NEW(arena, double, 3 * places),
                    .threads = sup_thread_count()};
    self->entry = SUP_NEW(arena, size_t, self->threads * space.node_count);
    self->node = evaluate(table, arena, (sup_points){table->rule.count, table->rule.points},
                          table->rule.cells, self->gradient)
                     .node;
    find_uses(self, arena, space.node_count, places);
}

void sup_table_refill_nodal(sup_arena *arena, sup_table *table) {
    evaluate_rule(arena, table, sup_basis_space(table->object->bases));
}

const int32_t *sup_table_nodes(const sup_table *table, size_t point, const double **gradient) {
    const nodal *self = table->layout;
    *gradient = self->gradient + point * 3 * self->width;
    return self->node + point * self->width;
}

bool sup_table_fill_nodal(const sup_model *model, sup_table *table) {
    sup_space space = sup_basis_space(table->object->bases);
    if (!check_plane(model, table->object, space))
        return false;
    size_t places = table->rule.count * space.width;
    evaluate_rule(model->arena, table, space);
    table->functions = table->raw = space.node_count;
    table->lanes = 1;
    table->pattern = find_pattern(table->layout, model->arena, space.node_count);
    table->forward = forward;
    table->backward = backward;
    table->assemble = assemble;
    table->map = map_points;
    // These loops gather and scatter, and run at a tenth of a matrix product's rate or less.
    table->pass_work = 250.0 * (double)places;
    table->assembly_work = (1500.0 + 150.0 * (double)space.width) * (double)places;
    return assign_roles(model, table, space.nodes);
}
