// The boundary conditions that act on the particles which start in a region, as pins and loads.
#include "import/physgaussian/state.h"
#include "registry/values.h"

static void say_grip(sup_draft *draft, const sup_node *origin, const char *name, const char *region,
                     sup_pg_span span) {
    sup_draft_say(draft, origin, "      %s:", name);
    sup_draft_say(draft, origin, "        region: %s", region);
    sup_pg_say_span(draft, origin, 8, span);
}

bool sup_pg_impulse(sup_pg *pg, const sup_node *condition, const char *name) {
    sup_pg_idle(pg, condition, "end_time", "an impulse lasts 'num_dt' substeps");
    double start = sup_node_number(condition, "start_time");
    sup_pg_span span = {sup_max(start, 0),
                        start + pg->substep * sup_node_number(condition, "num_dt")};
    if (span.until <= span.from) {
        sup_pg_note(pg, condition, "%s lasts no time, so it is left out", name);
        return true;
    }
    const char *region = sup_pg_box_text(pg, sup_pg_box(condition));
    size_t count = 0;
    if (!sup_pg_take(pg, condition, name, region, &count))
        return false;
    if (count == 0)
        return true;
    say_grip(&pg->loads, condition, name, region, span);
    sup_draft_say(&pg->loads, condition, "        force: %s\ttheirs on each of %zu particles",
                  SUP_PG_VECTOR(sup_vec_scale((double)count, sup_node_vector(condition, "force"))),
                  count);
    return true;
}

static bool may_clash(const sup_pg_hold *a, const sup_pg_hold *b) {
    bool clash =
        (a->moves || b->moves) && a->span.from < b->span.until && b->span.from < a->span.until;
    for (int i = 0; i < 3; i++)
        clash = clash && a->box.min.e[i] <= b->box.max.e[i] && b->box.min.e[i] <= a->box.max.e[i];
    return clash;
}

static void say_pin(sup_pg *pg, const sup_node *origin, const char *name, const char *region,
                    sup_pg_hold hold) {
    say_grip(&pg->pins, origin, name, region, hold.span);
    bool overrides = false;
    for (size_t k = 0; k < pg->hold_count; k++)
        overrides = overrides || may_clash(&pg->holds[k], &hold);
    if (overrides)
        sup_draft_say(&pg->pins, origin, "        overrides: true\tthe later condition wins");
    SUP_PUSH(pg->arena, pg->holds, pg->hold_count, hold);
}

// `box` is about the region, and `spin` is NULL or YAML.
static bool write_pin(sup_pg *pg, const sup_node *condition, const char *name, const char *region,
                      sup_box box, sup_vec3 velocity, const char *spin) {
    if (sup_pg_never_acts(pg, condition, name))
        return true;
    size_t count = 0;
    if (!sup_pg_take(pg, condition, name, region, &count))
        return false;
    if (count == 0)
        return true;
    bool advances = sup_vec_norm(velocity) > 0;
    say_pin(pg, condition, name, region,
            (sup_pg_hold){box, sup_pg_span_of(condition), advances || spin});
    if (advances)
        sup_draft_say(&pg->pins, condition, "        velocity: %s", SUP_PG_VECTOR(velocity));
    if (spin)
        sup_draft_say(&pg->pins, condition,
                      "        spin: %s\ttheir rotation_scale is in radians, and left-handed",
                      spin);
    return true;
}

bool sup_pg_translation(sup_pg *pg, const sup_node *condition, const char *name) {
    sup_box box = sup_pg_box(condition);
    return write_pin(pg, condition, name, sup_pg_box_text(pg, box), box,
                     sup_node_vector(condition, "velocity"), NULL);
}

static sup_box box_of_cylinder(sup_vec3 center, sup_vec3 axis, double half_height, double radius) {
    sup_vec3 half;
    for (int i = 0; i < 3; i++)
        half.e[i] =
            half_height * fabs(axis.e[i]) + radius * sqrt(sup_max(1 - axis.e[i] * axis.e[i], 0));
    return (sup_box){sup_vec_sub(center, half), sup_vec_add(center, half)};
}

bool sup_pg_rotation(sup_pg *pg, const sup_node *condition, const char *name) {
    const sup_node *sizes = sup_node_get(condition, "half_height_and_radius");
    if (sizes->count != 2)
        return sup_check_mismatch(pg->context, sizes, sizes->key, "two numbers");
    sup_vec3 normal;
    if (!sup_pg_direction(pg, condition, "normal", &normal))
        return false;
    const char *center = SUP_PG_VECTOR(sup_node_vector(condition, "point")),
               *axis = SUP_PG_VECTOR(normal);
    double rate = -sup_node_number(condition, "rotation_scale") * 180 / SUP_PI;
    return write_pin(
        pg, condition, name,
        sup_format(pg->arena, "{type: cylinder, center: %s, axis: %s, radius: %s, height: %s}",
                   center, axis, SUP_PG_NUMBER(sizes->items[1]->number),
                   SUP_PG_NUMBER(2 * sizes->items[0]->number)),
        box_of_cylinder(sup_node_vector(condition, "point"), normal, sizes->items[0]->number,
                        sizes->items[1]->number),
        sup_vec_scale(sup_node_number(condition, "translation_scale"), normal),
        rate == 0 ? NULL
                  : sup_format(pg->arena, "{axis: %s, center: %s, degrees_per_second: %s}", axis,
                               center, SUP_PG_NUMBER(rate)));
}

static bool check_release(sup_pg *pg, const sup_node *condition) {
    const sup_node *normal = sup_node_get(condition, "normal"),
                   *layers = sup_node_get(condition, "num_layers");
    sup_vec3 n = sup_node_as_vector(normal);
    if ((n.x != 0) + (n.y != 0) + (n.z != 0) != 1)
        return sup_fail_at(pg->context, normal->position,
                           "layers follow each other along x, y or z; give one, as [0, 0, 1]");
    if (layers->number > SUP_MOST_PINS)
        return sup_fail_at(pg->context, layers->position,
                           "each layer is a pin, and a body can have %d; give fewer 'num_layers'",
                           SUP_MOST_PINS);
    if (layers->number != 50)
        sup_pg_note(pg, layers, "there are %g layers; PhysGaussian's published code always has 50",
                    layers->number);
    return true;
}

// What is held is a slab about `end_position`, which thins by a layer on each side in each equal
// share of the time from 0 to `end_time`.
static sup_pg_hold stage_of(const sup_node *condition, int k) {
    sup_vec3 normal = sup_node_vector(condition, "normal");
    sup_pg_span span = sup_pg_span_of(condition);
    int axis = normal.x != 0 ? 0 : normal.y != 0 ? 1 : 2;
    double layers = sup_node_number(condition, "num_layers"),
           end = sup_node_number(condition, "end_position"),
           half = fabs(sup_node_number(condition, "start_position") - end) * (layers - k) / layers;
    sup_pg_hold stage = {
        {sup_vec(0, 0, 0), sup_vec(2, 2, 2)},
        {sup_max(span.from, span.until * k / layers), span.until * (k + 1) / layers}};
    stage.box.min.e[axis] = end - half;
    stage.box.max.e[axis] = end + half;
    return stage;
}

// Each pin takes over from the last, and serves for as long as no particle is let go.
bool sup_pg_release(sup_pg *pg, const sup_node *condition, const char *name) {
    if (!check_release(pg, condition))
        return false;
    if (sup_pg_never_acts(pg, condition, name))
        return true;
    int layers = (int)sup_node_number(condition, "num_layers"), first = 0;
    while (first + 1 < layers && stage_of(condition, first).span.until <=
                                     sup_node_number(condition, "start_time") * (1 + 1e-9))
        first++;
    sup_pg_hold hold = stage_of(condition, first);
    size_t held = 0, count = 0;
    if (!sup_pg_take(pg, condition, name, sup_pg_box_text(pg, hold.box), &held))
        return false;
    for (int k = first + 1; held > 0; k++) {
        sup_pg_hold next = stage_of(condition, k); // empty after the last layer
        if (!sup_pg_count(pg, sup_pg_box_text(pg, next.box), &count))
            return false;
        if (count == held) {
            hold.span.until = next.span.until;
            continue;
        }
        say_pin(pg, condition, sup_format(pg->arena, "%s_layer_%d", name, k - 1),
                sup_pg_box_text(pg, hold.box), hold);
        hold = next;
        held = count;
    }
    return true;
}
