// Global functions vanish on their pins, so a body whose host takes one away needs others.
#include "sim/global.h"
#include "sim/system.h"

bool sup_system_unpin(sup_system *system, sup_object *object, double time) {
    const sup_model *model = system->model;
    size_t body = (size_t)(object - model->objects);
    sup_member *member = &system->members[body];
    const sup_elastic *old = member->elastic;
    if (!sup_object_add_bases(model, object) || !sup_system_add_table(system, body))
        return false;
    member->elastic = sup_elastic_create(system->matter, member->table, false);
    member->active = sup_pins_active(model, object, time);
    if (!sup_elastic_inherit(member->elastic, old))
        sup_note(model->context,
                 "%s: its new basis has other integration points, so it forgets how it has flowed",
                 object->config->key);
    return true;
}

// Adds the integrals, over some points of the new rule, of the old fields against the new
// functions.
static void gather(const sup_member *member, sup_arena *arena, size_t start, const sup_map *old,
                   const sup_vec3 *const fields[2], sup_vec3 *const sums[2]) {
    const sup_table *table = member->table;
    const sup_object *object = table->object;
    sup_points points = {old->count, table->whole_rule.points + start};
    sup_map map = table->map(table, arena, points, NULL);
    sup_vec3 *values = SUP_NEW(arena, sup_vec3, points.count);
    for (int k = 0; k < 2; k++) {
        sup_map_apply(old, fields[k], values);
        for (size_t p = 0; p < points.count; p++)
            values[p] = sup_vec_scale(
                table->whole_rule.weights[start + p] *
                    object->materials[sup_rest_zone(&object->rest, points.points[p])].density,
                values[p]);
        sup_map_gather(&map, 3, (const double *)values, (double *)sums[k]);
    }
}

void sup_system_carry_over(sup_system *system, const sup_system *before, sup_object *object,
                           const sup_object *was) {
    size_t body = (size_t)(object - system->model->objects);
    sup_member *member = &system->members[body];
    const sup_member *old = &before->members[body];
    const sup_rule *rule = &member->table->whole_rule;
    const sup_vec3 *fields[] = {before->state.q + old->first, before->state.velocity + old->first};
    sup_vec3 *sums[] = {SUP_NEW(system->arena, sup_vec3, member->count),
                        SUP_NEW(system->arena, sup_vec3, member->count)};
    sup_object now = *object;
    for (size_t start = 0; start < rule->count; start += SUP_BATCH) {
        sup_arena *scratch = sup_arena_create(system->arena);
        sup_points points = {sup_size_min(SUP_BATCH, rule->count - start), rule->points + start};
        // A table finds its bases through its object.
        *object = *was;
        sup_map map = old->table->map(old->table, scratch, points, NULL);
        *object = now;
        gather(member, scratch, start, &map, fields, sums);
        sup_arena_destroy(scratch);
    }
    for (int k = 0; k < (system->model->stepping.scheme == SUP_STATIC ? 1 : 2); k++)
        sup_member_fit(system, member, k == 1, sums[k]);
    sup_elastic_commit(member->elastic, system->state.q + member->first);
}
