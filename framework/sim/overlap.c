// Refuses bodies that start in each other, or with a barrier in an obstacle or touching anything.
#include "contact/world.h"
#include "sim/model.h"

enum { SAMPLES = 20000 };

static bool refuse(const sup_model *model, sup_clash clash) {
    const sup_node *a = sup_model_party(model, clash.party[0]),
                   *b = sup_model_party(model, clash.party[1]);
    const sup_solid *solid = model->objects[clash.party[0]].solid;
    if (sup_is_plane(solid))
        clash.where.z = sup_box_center(solid->bounds).z;
    sup_vec3 at = sup_points_center(solid, (sup_points){1, &clash.where});
    const char *remedy =
        clash.crosses ? "move them apart, or have 'contact.pairs' ignore them"
                      : sup_format(model->arena, "'%s' needs a gap, so move them %.2g m apart",
                                   model->contact.plugin->name,
                                   1.1 * (clash.room + model->parties.law.reach));
    return sup_fail_at(model->context, a->key_position,
                       "the body '%s' and the %s '%s' start %s, at [%.4g, %.4g, %.4g]; %s", a->key,
                       clash.party[1] < model->object_count ? "body" : "obstacle", b->key,
                       clash.crosses ? "intersecting" : "touching", at.x, at.y, at.z, remedy);
}

static const sup_shape *shape_of(const sup_model *model, size_t party) {
    return party < model->object_count ? model->objects[party].shape
                                       : model->obstacles[party - model->object_count];
}

// Whether any of the points is in a party; if so, the one nearest to the middle of those.
static bool holds_any(const sup_model *model, size_t party, sup_arena *arena, size_t count,
                      const sup_vec3 *points, sup_vec3 *where) {
    const sup_shape *shape = shape_of(model, party);
    sup_points held = {0};
    sup_vec3 sum = {{0}};
    for (size_t p = 0; p < count; p += count / SAMPLES + 1) {
        sup_vec3 point = points[p];
        if (model->dimensions == 2 && party < model->object_count)
            point.z = sup_box_center(shape->bounds).z;
        if (!sup_shape_holds(shape, point))
            continue;
        SUP_PUSH(arena, held.points, held.count, point);
        sum = sup_vec_add(sum, point);
    }
    sup_vec3 middle = sup_vec_scale(1 / (double)sup_size_max(held.count, 1), sum);
    for (size_t p = 0; p < held.count; p++)
        if (p == 0 || sup_vec_distance(held.points[p], middle) < sup_vec_distance(*where, middle))
            *where = held.points[p];
    return held.count > 0;
}

static bool are_apart(sup_box a, sup_box b, int dimensions) {
    for (int i = 0; i < dimensions; i++)
        if (a.min.e[i] >= b.max.e[i] || b.min.e[i] >= a.max.e[i])
            return true;
    return false;
}

static bool overlaps(const sup_model *model, sup_arena *arena, sup_clash *clash) {
    size_t a = clash->party[0], b = clash->party[1];
    const sup_solid *solid = model->objects[a].solid;
    if (isnan(*sup_parties_friction(&model->parties, a, b)) ||
        are_apart(solid->bounds, shape_of(model, b)->bounds, model->dimensions))
        return false;
    if (b >= model->object_count && !model->parties.law.is_barrier)
        return false;
    if (holds_any(model, b, arena, solid->count, solid->points, &clash->where))
        return true;
    if (b < model->object_count)
        return holds_any(model, a, arena, model->objects[b].solid->count,
                         model->objects[b].solid->points, &clash->where);
    // An obstacle that is wholly inside; one that is partly so is found by its cells.
    const sup_boundary *boundary = &model->parties.list[b].boundary;
    return boundary->vertex_count > 0 &&
           holds_any(model, a, arena, 1, boundary->rest, &clash->where);
}

bool sup_model_check_overlap(const sup_model *model) {
    sup_arena *scratch = sup_arena_create(model->arena);
    sup_clash clash = {0};
    bool found = false;
    for (size_t a = 0; a < model->object_count && !found; a++)
        for (size_t b = a + 1; b < model->parties.count && !found; b++) {
            clash = (sup_clash){{a, b}, .crosses = true};
            found = overlaps(model, scratch, &clash);
        }
    found = found ||
            (model->parties.law.is_barrier && sup_world_clash(scratch, &model->parties, &clash));
    sup_arena_destroy(scratch);
    return !found || refuse(model, clash);
}
