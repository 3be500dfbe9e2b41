// Linear elements in colours, for Gauss-Seidel sweeps. The table itself is put in that order, so
// that the materials' histories, and all that records them, share the sweep's blocks.
#include "sim/lumped.h"

bool sup_model_check_sweeps(const sup_model *model) {
    const char *name = model->integrator.plugin->name, *other = sup_default_plugin("integrator");
    for (const sup_object *o = model->objects; o < model->objects + model->object_count; o++) {
        sup_space space = sup_basis_space(o->bases);
        if (space.layout != SUP_NODAL || space.width != (size_t)model->dimensions + 1 ||
            o->quadrature.plugin)
            return sup_fail_at(model->context, o->bases->instance.setup.config->position,
                               "the integrator '%s' works on linear %s, and the body '%s' has "
                               "none; give it 'basis: {%s}', or use the integrator '%s'",
                               name, model->dimensions == 3 ? "tetrahedra" : "triangles",
                               o->config->key, sup_default_elements(), other);
    }
    return !model->contact.plugin || !model->parties.law.is_barrier ||
           sup_param_fail(&model->contact.setup, NULL,
                          "the integrator '%s' moves nodes without a line search, so they would "
                          "cross the barrier of '%s'; use the contact model '%s', or the "
                          "integrator '%s'",
                          name, model->contact.plugin->name, sup_default_plugin("contact"), other);
}

typedef struct element {
    size_t point; // the first of its points
    double volume;
    sup_vec3 centre;
} element;

static size_t width_of(const sup_table *table) {
    return sup_basis_space(table->object->bases).width;
}

static uint32_t zone_of(const sup_table *table, element e) {
    return table->zone[e.point / SUP_BLOCK];
}

// An element has one strain, so its points of one material count as one.
static size_t merge_points(const sup_table *table, element *elements) {
    const sup_rule *rule = &table->rule;
    size_t count = 0;
    for (size_t p = 0; p < rule->count; p++) {
        element e = {p, rule->weights[p], rule->points[p]};
        if (!(e.volume > 0))
            continue;
        element *last = elements + count - (count > 0);
        if (count == 0 || !rule->cells || rule->cells[last->point] != rule->cells[p] ||
            zone_of(table, *last) != zone_of(table, e)) {
            elements[count++] = e;
            continue;
        }
        last->volume += e.volume;
        last->centre = sup_vec_step(last->centre, e.volume / last->volume,
                                    sup_vec_sub(e.centre, last->centre));
    }
    return count;
}

// Marks a point's nodes with a colour, unless one has it already.
static bool claim(const sup_table *table, size_t point, size_t colour, size_t *marks) {
    const double *gradient;
    const int32_t *node = sup_table_nodes(table, point, &gradient);
    size_t width = width_of(table);
    for (size_t k = 0; k < width; k++)
        if (marks[node[k]] == colour)
            return false;
    for (size_t k = 0; k < width; k++)
        marks[node[k]] = colour;
    return true;
}

static void append(sup_arena *arena, const sup_table *from, element e, sup_table *to) {
    sup_rule *rule = &to->rule;
    size_t p = rule->count++;
    if (p % SUP_BLOCK == 0) {
        SUP_PUSH(arena, to->zone, to->blocks, zone_of(from, e));
        rule->points = sup_reserve(arena, rule->points, p + SUP_BLOCK, sizeof *rule->points);
        rule->weights = sup_reserve(arena, rule->weights, p + SUP_BLOCK, sizeof *rule->weights);
        if (from->rule.cells)
            rule->cells = sup_reserve(arena, rule->cells, p + SUP_BLOCK, sizeof *rule->cells);
    }
    rule->points[p] = e.centre;
    rule->weights[p] = e.volume;
    if (rule->cells && from->rule.cells)
        rule->cells[p] = from->rule.cells[e.point];
}

static void fill_block(sup_arena *arena, const sup_table *from, element last, sup_table *to) {
    last.volume = 0;
    while (to->rule.count % SUP_BLOCK)
        append(arena, from, last, to);
}

// Each colour takes, in order, every element that it can of those that are left.
const sup_table *sup_table_colour(sup_arena *arena, const sup_table *table) {
    sup_table *sorted = sup_copy(arena, table, 1, sizeof *table);
    sup_arena *scratch = sup_arena_create(arena);
    element *elements = SUP_NEW(scratch, element, table->rule.count);
    size_t *marks = SUP_NEW(scratch, size_t, table->functions),
           left = sorted->point_count = merge_points(table, elements);
    sorted->rule = (sup_rule){0};
    sorted->zone = NULL;
    sorted->blocks = 0;
    for (size_t colour = 1; left > 0; colour++) {
        size_t count = left;
        element last = elements[0];
        left = 0;
        for (size_t k = 0; k < count; k++) {
            if (!claim(table, elements[k].point, colour, marks)) {
                elements[left++] = elements[k];
                continue;
            }
            if (zone_of(table, last) != zone_of(table, elements[k]))
                fill_block(arena, table, last, sorted);
            append(arena, table, last = elements[k], sorted);
        }
        fill_block(arena, table, last, sorted);
    }
    sup_arena_destroy(scratch);
    sup_table_refill_nodal(arena, sorted);
    return sorted;
}

static void read_block(const sup_table *table, size_t b, sup_element_block *block) {
    const sup_substance *substance = &table->object->materials[table->zone[b]];
    size_t width = width_of(table);
    block->lame = substance->law.lame;
    if (substance->viscous) {
        block->lame.mu += substance->branch.lame.mu;
        block->lame.lambda += substance->branch.lame.lambda;
    }
    for (int p = 0; p < SUP_BLOCK; p++) {
        size_t point = b * SUP_BLOCK + (size_t)p;
        const double *g;
        const int32_t *node = sup_table_nodes(table, point, &g);
        block->volume[p] = table->rule.weights[point];
        block->count += block->volume[p] > 0;
        for (size_t k = 0; k < 4; k++)
            block->node[k][p] = node[k < width ? k : 0];
        for (size_t k = 1; k < width; k++)
            sup_block_set_vector(&block->gradient[k - 1], p,
                                 sup_vec(g[k], g[width + k], g[2 * width + k]));
    }
}

static double *rest_energies(sup_arena *arena, const sup_object *object) {
    double *energies = SUP_NEW(arena, double, object->rest.zone_count);
    sup_mat3_block F, P;
    _Alignas(64) double energy[SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&F, p, sup_mat_identity());
    for (size_t z = 0; z < object->rest.zone_count; z++) {
        sup_law_stress(&object->materials[z].law, &F, energy, &P);
        energies[z] = energy[0];
    }
    return energies;
}

// A colour begins with an element that the one before could not take, so the table need not say
// where.
void sup_elements_create(sup_arena *arena, sup_lumped_body *body) {
    const sup_table *table = body->member->table;
    sup_arena *scratch = sup_arena_create(arena);
    size_t *marks = SUP_NEW(scratch, size_t, table->functions),
           *start = SUP_NEW(arena, size_t, table->blocks + 1), colours = 1;
    body->blocks = SUP_NEW(arena, sup_element_block, table->blocks);
    for (size_t b = 0; b < table->blocks; b++) {
        read_block(table, b, &body->blocks[b]);
        if (!claim(table, b * SUP_BLOCK, colours, marks))
            start[colours++] = b;
        for (int p = 0; p < body->blocks[b].count; p++)
            claim(table, b * SUP_BLOCK + (size_t)p, colours, marks);
    }
    start[colours] = table->blocks;
    sup_arena_destroy(scratch);
    size_t first = body->member->first;
    const sup_lumped *all = body->lumped;
    body->elements = (sup_elements){colours,        start,
                                    body->blocks,   all->inverse_mass + first,
                                    all->q + first, all->pushes + first};
    body->rest_energy = rest_energies(arena, table->object);
}

void sup_elements_stress(const sup_elements *elements, size_t block, const sup_mat3_block *F,
                         double *energy, sup_mat3_block *P) {
    const sup_lumped_body *body = (const sup_lumped_body *)elements;
    double rest = body->rest_energy[body->member->table->zone[block]];
    sup_elastic_respond(body->member->elastic, block, body->lumped->span, F, energy, P);
    for (int p = 0; p < SUP_BLOCK && rest != 0; p++)
        energy[p] -= rest;
}
