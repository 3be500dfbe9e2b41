// The part of a table that every layout shares: the integration points, sorted into blocks.
#include "sim/table.h"

#include <string.h>

#include "math/harmonics.h"
#include "math/neighbours.h"
#include "sim/medium/table.h"
#include "supple/quadrature.h"

static sup_rule rule_of(const sup_object *object) {
    const sup_instance *quadrature = &object->quadrature, *basis = &object->bases->instance;
    if (!quadrature->plugin)
        return sup_basis_functions(object->bases)->rule(basis->self);
    sup_rest rest = object->rest;
    rest.body.node_count = sup_basis_space(object->bases).node_count;
    rest.body.nodes = sup_basis_space(object->bases).nodes;
    sup_setup setup = quadrature->setup;
    setup.body = &rest.body;
    return ((const sup_quadrature_vtable *)quadrature->plugin->vtable)
        ->rule(quadrature->self, &setup);
}

static void append_point(sup_rule *to, const sup_rule *from, size_t p, double weight) {
    to->points[to->count] = from->points[p];
    to->weights[to->count] = weight;
    if (to->cells)
        to->cells[to->count] = from->cells[p];
    if (to->centers)
        to->centers[to->count] = from->centers[p];
    to->count++;
}

void sup_table_set_rule(const sup_model *model, sup_table *table, const sup_rule *rule) {
    const sup_object *object = table->object;
    sup_arena *arena = model->arena;
    size_t room = rule->count + object->rest.zone_count * SUP_BLOCK;
    sup_rule *sorted = &table->rule;
    *sorted = (sup_rule){0, SUP_NEW(arena, sup_vec3, room), SUP_NEW(arena, double, room),
                         rule->cells ? SUP_NEW(arena, int32_t, room) : NULL,
                         rule->centers ? SUP_NEW(arena, sup_vec3, room) : NULL};
    table->zone = SUP_NEW(arena, uint32_t, room / SUP_BLOCK);
    table->blocks = 0;
    table->point_count = rule->count;
    uint32_t *zone = SUP_NEW(arena, uint32_t, rule->count);
    for (size_t p = 0; p < rule->count; p++)
        zone[p] = (uint32_t)sup_rest_zone(&object->rest, rule->points[p]);
    for (uint32_t z = 0; z < object->rest.zone_count; z++) {
        size_t last = 0;
        for (size_t p = 0; p < rule->count; p++)
            if (zone[p] == z)
                append_point(sorted, rule, last = p, rule->weights[p]);
        while (sorted->count % SUP_BLOCK)
            append_point(sorted, rule, last, 0);
        if (z > 0 && !table->whole_rule.count && table->blocks * SUP_BLOCK == sorted->count)
            sup_note(model->context,
                     "%s: no integration point lies in the region '%s', so it has no effect; use "
                     "more points or smaller cells",
                     object->config->key,
                     sup_node_get(object->config, "regions")->items[z - 1]->key);
        for (; table->blocks * SUP_BLOCK < sorted->count; table->blocks++)
            table->zone[table->blocks] = z;
    }
}

const sup_table *sup_table_create(const sup_model *model, const sup_object *object) {
    sup_table *table = SUP_NEW(model->arena, sup_table, 1);
    table->object = object;
    for (size_t k = 0; k < object->basis_count; k++)
        if (!sup_basis_open(model, object, &object->bases[k], &table->time))
            return NULL;
    const sup_instance *basis = &object->bases->instance;
    sup_rule rule = rule_of(object);
    if (rule.count == 0) {
        sup_fail_at(
            model->context,
            (object->quadrature.plugin ? &object->quadrature : basis)->setup.config->position,
            "no integration point is inside the body '%s'; use more points", object->config->key);
        return NULL;
    }
    rule.points =
        sup_points_section(object->solid, model->arena, (sup_points){rule.count, rule.points})
            .points;
    if (sup_object_is_particles(object)) {
        sup_table_fill_particles(model, table, rule);
        return table;
    }
    sup_table_set_rule(model, table, &rule);
    table->whole_rule = table->rule;
    bool is_nodal = sup_basis_space(object->bases).layout == SUP_NODAL;
    return (is_nodal ? sup_table_fill_nodal : sup_table_fill_global)(model, table) ? table : NULL;
}

bool sup_table_shows_points(const sup_table *table) {
    const sup_object *object = table->object;
    return sup_object_is_particles(object) && object->appearance == object->shape;
}

// Points that have the shape's colours, if it has any.
static sup_surface colours_of(const sup_shape *shape, sup_arena *arena) {
    sup_vec3 *centers = NULL;
    size_t count = sup_shape_splats(shape, arena, &centers);
    if (count == 0)
        return sup_shape_own_surface(shape, arena);
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    float *colours = SUP_NEW(arena, float, 3 * count);
    for (size_t k = 0; k < 3 * count; k++)
        colours[k] = sup_harmonics_colour(
            splats.harmonics[k / 3 * 3 * sup_harmonics_count(splats.degree) + k % 3]);
    return (sup_surface){count, 0, centers, NULL, colours};
}

sup_surface sup_table_display(const sup_table *table, sup_arena *arena) {
    const sup_object *object = table->object;
    if (!sup_table_shows_points(table))
        return sup_object_display(object, arena);
    sup_surface points = {table->point_count, 0, table->rule.points};
    if (sup_node_get(object->config, "colour"))
        return points;
    return sup_surface_painted(points, colours_of(object->shape, arena), arena);
}

void sup_gradients_flatten(const sup_solid *solid, size_t count, size_t width, double *gradient) {
    for (size_t p = 0; p < count && gradient && sup_is_plane(solid); p++)
        memset(gradient + (3 * p + 2) * width, 0, width * sizeof *gradient);
}

int sup_table_holder(const sup_table *table, size_t function, sup_pin_set pins) {
    const sup_role *role = &table->roles[function];
    if (table->pattern.column)
        return role->pins & pins ? __builtin_ctzll(role->pins & pins) : SUP_FREE;
    if (role->pins != pins)
        return SUP_UNUSED;
    return role->lift >= 0 ? role->lift : SUP_FREE;
}
