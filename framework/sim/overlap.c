// Refuses bodies that start in each other, or with a barrier in an obstacle or touching anything.
// Two intersect only if their geometries hold a point in common; hulls just say where to look.
#include "contact/clash.h"
#include "math/section.h"
#include "sim/model.h"

enum { SAMPLES = 20000 };
// Over a body's size: an overlap that is shallower is a touch. It allows for single precision.
static const double SHALLOW = 1e-6;

static bool refuse(const sup_model *model, const size_t *party, sup_vec3 where, const char *state,
                   const char *remedy) {
    const sup_node *a = sup_model_party(model, party[0]), *b = sup_model_party(model, party[1]);
    const sup_solid *solid = model->objects[party[0]].solid;
    where = sup_section_point(solid, where);
    sup_vec3 at = sup_points_center(solid, (sup_points){1, &where});
    return sup_fail_at(model->context, a->key_position,
                       "the body '%s' and the %s '%s' start %s, at [%.4g, %.4g, %.4g]; %s", a->key,
                       party[1] < model->object_count ? "body" : "obstacle", b->key, state, at.x,
                       at.y, at.z, remedy);
}

static bool refuse_overlap(const sup_model *model, const size_t *party, sup_vec3 where) {
    return refuse(model, party, where, "intersecting",
                  "move them apart, or have 'contact.pairs' ignore them");
}

static bool refuse_touch(const sup_model *model, const sup_clash *clash) {
    const sup_party *list = model->parties.list;
    double excess = list[clash->party[0]].boundary.excess + list[clash->party[1]].boundary.excess;
    bool has_hull = false;
    for (int side = 0; side < 2; side++)
        has_hull = has_hull || (clash->party[side] < model->fixed_count &&
                                list[clash->party[side]].boundary.excess > 0);
    const char *remedy = sup_format(model->arena, "'%s' needs a gap, so leave %g m between them%s",
                                    model->contact.plugin->name,
                                    sup_number_round(excess + model->parties.law.reach, 2),
                                    has_hull ? ", or less with more 'contact_points'" : "");
    return refuse(model, clash->party, clash->where, excess > 0 ? "too close" : "touching", remedy);
}

static const sup_shape *shape_of(const sup_model *model, size_t party) {
    return party < model->object_count ? model->objects[party].shape
                                       : model->obstacles[party - model->object_count];
}

// Whether one of two parties holds a point, and all that is just about it. In plane strain a body
// is asked in its own plane, and an obstacle in that of the body.
static bool holds(const sup_model *model, const size_t *party, int side, sup_vec3 point) {
    const sup_shape *shape = shape_of(model, party[side]);
    point = sup_section_point(
        model->objects[party[party[side] < model->object_count ? side : 0]].solid, point);
    bool inside = sup_shape_holds(shape, point);
    for (int k = 0; k < 2 * model->dimensions && inside; k++) {
        sup_vec3 near = point;
        near.e[k / 2] += (k % 2 ? 1 : -1) * SHALLOW * model->objects[party[0]].solid->size;
        inside = sup_shape_holds(shape, near);
    }
    return inside;
}

// Adds the points of one party that the other holds: of its material, or else of its boundary.
static void add_held(const sup_model *model, sup_arena *arena, const size_t *party, int side,
                     sup_points *held) {
    const sup_solid *solid =
        party[side] < model->object_count ? model->objects[party[side]].solid : NULL;
    for (size_t p = 0; solid && p < solid->count; p += solid->count / SAMPLES + 1)
        if (holds(model, party, !side, solid->points[p]))
            SUP_PUSH(arena, held->points, held->count, solid->points[p]);
    const sup_boundary *boundary = &model->parties.list[party[side]].boundary;
    for (size_t v = 0; v < boundary->vertex_count && held->count == 0; v++) {
        sup_vec3 point = boundary->rest[v];
        bool is_held = holds(model, party, !side, point);
        // A body's hull may stand out from it, so the way to its material is tried.
        if (is_held && solid) {
            point = sup_section_point(solid, point);
            point = sup_shape_crossing(shape_of(model, party[side]),
                                       solid->points[sup_solid_locate(solid, point)], point, 20);
            is_held = holds(model, party, !side, point);
        }
        if (is_held)
            SUP_PUSH(arena, held->points, held->count, point);
    }
}

static bool are_apart(sup_box a, sup_box b, int dimensions) {
    for (int i = 0; i < dimensions; i++)
        if (a.min.e[i] >= b.max.e[i] || b.min.e[i] >= a.max.e[i])
            return true;
    return false;
}

// If so, `where` is near the middle of what they have in common.
static bool overlaps(const sup_model *model, sup_arena *arena, const size_t *party,
                     sup_vec3 *where) {
    const sup_solid *solid = model->objects[party[0]].solid;
    if (isnan(*sup_parties_friction(&model->parties, party[0], party[1])) ||
        (party[1] >= model->object_count && !model->parties.law.is_barrier) ||
        are_apart(solid->bounds, shape_of(model, party[1])->bounds, model->dimensions))
        return false;
    sup_points held = {0};
    for (int side = 0; side < 2 && held.count == 0; side++)
        add_held(model, arena, party, side, &held);
    if (held.count == 0)
        return false;
    sup_vec3 middle = sup_points_center(solid, held);
    *where = held.points[0];
    for (size_t p = 1; p < held.count; p++)
        if (sup_vec_distance(held.points[p], middle) < sup_vec_distance(*where, middle))
            *where = held.points[p];
    return true;
}

// Looks behind both cells of each crossing. That finds plates, which may share no sample or vertex.
// An obstacle may have no inside, and so counts where its cells are.
static bool crosses(const sup_model *model, const sup_clash *clash, sup_vec3 *where) {
    const size_t *party = clash->party;
    bool is_body = party[1] < model->object_count;
    double step = 4 * SHALLOW * model->objects[party[0]].solid->size;
    for (const sup_crossing *c = clash->crossings; c < clash->crossings + clash->crossing_count;
         c++) {
        *where = c->where;
        double cosine = sup_vec_dot(c->normals[0], c->normals[1]);
        for (int side = 0; side < 1 + is_body; side++) {
            sup_vec3 inward =
                sup_vec_step(sup_vec_scale(cosine, c->normals[!side]), -1, c->normals[side]);
            *where = sup_vec_step(*where, step + model->parties.list[party[side]].boundary.excess,
                                  sup_vec_unit(inward));
        }
        if (holds(model, party, 0, *where) && (!is_body || holds(model, party, 1, *where)))
            return true;
    }
    return false;
}

// Hulls that are too close are made finer, where that is ours to choose, and tried again.
static bool check_hulls(sup_model *model, sup_arena *scratch) {
    sup_clash *clashes = NULL;
    size_t count = sup_parties_clashes(&model->parties, scratch, &clashes);
    bool *is_close = SUP_NEW(scratch, bool, model->parties.count);
    const sup_clash *touch = NULL;
    for (const sup_clash *clash = clashes; clash < clashes + count; clash++) {
        sup_vec3 where;
        if (crosses(model, clash, &where))
            return refuse_overlap(model, clash->party, where);
        if (!clash->touches)
            continue;
        if (!sup_model_can_refine(model, clash->party[0]) &&
            !sup_model_can_refine(model, clash->party[1]))
            return refuse_touch(model, clash);
        touch = clash;
        is_close[clash->party[0]] = is_close[clash->party[1]] = true;
    }
    if (!touch)
        return true;
    sup_model_refine_parties(model, is_close);
    return check_hulls(model, scratch);
}

bool sup_model_check_overlap(sup_model *model) {
    if (model->object_count == 1 && !model->parties.law.is_barrier)
        return true;
    sup_arena *scratch = sup_arena_create(model->arena);
    bool valid = true;
    for (size_t a = 0; a < model->object_count && valid; a++)
        for (size_t b = a + 1; b < model->parties.count && valid; b++) {
            const size_t party[2] = {a, b};
            sup_vec3 where;
            valid = !overlaps(model, scratch, party, &where) || refuse_overlap(model, party, where);
        }
    valid = valid && check_hulls(model, scratch);
    sup_arena_destroy(scratch);
    for (size_t b = 0; b < model->object_count && valid; b++)
        if (model->objects[b].refinements > 0)
            sup_note(model->context,
                     "the body '%s' starts so close to another or an obstacle that contact follows "
                     "%zu points of it; "
                     "a wider gap would run faster",
                     model->objects[b].config->key, model->parties.list[b].boundary.vertex_count);
    return valid;
}
