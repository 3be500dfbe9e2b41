// Values that many keys share the form of, and notes about them.
#include <stdarg.h>
#include <stdio.h>

#include "core/context.h"
#include "import/physgaussian/state.h"
#include "registry/values.h"

void sup_pg_note(sup_pg *pg, const sup_node *node, const char *format, ...) {
    char text[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sup_note(pg->context, "%s: %s", sup_position_text(pg->arena, node->position), text);
    sup_draft_comment(&pg->notes, node, 0,
                      sup_format(pg->arena, "- line %d: %s", node->position.line, text));
}

const sup_node *sup_pg_given(const sup_node *map, const char *key) {
    const sup_node *node = sup_node_get(map, key);
    return node && !node->is_default ? node : NULL;
}

const sup_node *sup_pg_origin(const sup_node *map, const char *key) {
    return sup_pg_given(map, key) ? sup_node_get(map, key) : map;
}

void sup_pg_idle(sup_pg *pg, const sup_node *map, const char *key, const char *reason) {
    if (sup_pg_given(map, key))
        sup_pg_note(pg, sup_node_get(map, key), "'%s' has no effect: %s", key, reason);
}

bool sup_pg_limits(const sup_pg *pg, const sup_node *list, sup_box *box) {
    if (list->count != 6)
        return sup_check_mismatch(pg->context, list, list->key,
                                  "six numbers, as [xmin, xmax, ymin, ymax, zmin, zmax]");
    for (size_t i = 0; i < 3; i++) {
        box->min.e[i] = list->items[2 * i]->number;
        box->max.e[i] = list->items[2 * i + 1]->number;
        if (!(box->min.e[i] < box->max.e[i]))
            return sup_fail_at(pg->context, list->items[2 * i]->position,
                               "'%s' is empty in %c; give [xmin, xmax, ymin, ymax, zmin, zmax]",
                               list->key, (int)('x' + i));
    }
    return true;
}

sup_box sup_pg_box(const sup_node *map) {
    sup_vec3 point = sup_node_vector(map, "point"), size = sup_node_vector(map, "size");
    return (sup_box){sup_vec_sub(point, size), sup_vec_add(point, size)};
}

bool sup_pg_is_empty(sup_box box) {
    return !(box.min.x < box.max.x && box.min.y < box.max.y && box.min.z < box.max.z);
}

const char *sup_pg_corners(const sup_pg *pg, sup_box box) {
    return sup_format(pg->arena, "min: %s, max: %s", SUP_PG_VECTOR(box.min),
                      SUP_PG_VECTOR(box.max));
}

const char *sup_pg_box_text(const sup_pg *pg, sup_box box) {
    return sup_pg_is_empty(box) ? NULL
                                : sup_format(pg->arena, "{type: box, %s}", sup_pg_corners(pg, box));
}

bool sup_pg_direction(const sup_pg *pg, const sup_node *map, const char *key, sup_vec3 *unit) {
    *unit = sup_vec_unit(sup_node_vector(map, key));
    return sup_vec_norm(*unit) > 0 ||
           sup_fail_at(pg->context, sup_node_get(map, key)->position,
                       "'%s' is zero; give a direction, as [0, 0, 1]", key);
}

sup_pg_span sup_pg_span_of(const sup_node *condition) {
    const sup_node *end = sup_node_get(condition, "end_time");
    return (sup_pg_span){sup_max(sup_node_number(condition, "start_time"), 0),
                         end ? end->number : INFINITY};
}

bool sup_pg_never_acts(sup_pg *pg, const sup_node *condition, const char *name) {
    sup_pg_span span = sup_pg_span_of(condition);
    if (span.until <= span.from)
        sup_pg_note(pg, sup_node_get(condition, "end_time"),
                    "%s ends no later than it starts, so it is left out", name);
    return span.until <= span.from;
}

void sup_pg_say_span(sup_draft *draft, const sup_node *origin, int indent, sup_pg_span span) {
    if (span.from > 0)
        sup_draft_say(draft, origin, "%*sfrom: %s", indent, "",
                      sup_draft_number(draft->arena, span.from));
    if (isfinite(span.until))
        sup_draft_say(draft, origin, "%*suntil: %s", indent, "",
                      sup_draft_number(draft->arena, span.until));
}
