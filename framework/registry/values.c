// Checks of single values against their declarations.
#include "registry/values.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/layers.h"

sup_interval sup_interval_parse(const char *range) {
    const char *comma = range ? strchr(range, ',') : NULL;
    if (!comma)
        return (sup_interval){-INFINITY, INFINITY, true, true};
    return (sup_interval){strtod(range + 1, NULL), strtod(comma + 1, NULL), range[0] == '(',
                          range[strlen(range) - 1] == ')'};
}

sup_node *sup_check_mismatch(sup_context *context, const sup_node *node, const char *name,
                             const char *expected) {
    const char *found = "a map";
    if (node->kind == SUP_NODE_NULL)
        found = "empty";
    else if (node->kind == SUP_NODE_SCALAR)
        found = sup_format(node->arena, "'%.80s'", node->text);
    else if (node->kind == SUP_NODE_LIST)
        found = sup_format(node->arena, "a list of %zu", node->count);
    bool has_comma = node->kind == SUP_NODE_SCALAR && sup_has_decimal_comma(node->text);
    sup_fail_at(context, node->position, "'%s' is %s; give %s%s", name, found, expected,
                has_comma ? "; write decimals with a point, and numbers without commas" : "");
    return NULL;
}

static const char *expected_number(sup_arena *arena, const sup_param *param, sup_interval range) {
    sup_text text = sup_text_create(arena);
    sup_text_add(&text, param->type == SUP_INTEGER ? "a whole number" : "a number");
    if (isfinite(range.low))
        sup_text_print(&text, " %s %.10g", range.low_open ? "above" : "of at least", range.low);
    if (isfinite(range.high))
        sup_text_print(&text, "%s %s %.10g", isfinite(range.low) ? " and" : "",
                       range.high_open ? "below" : "at most", range.high);
    if (param->unit)
        sup_text_print(&text, ", in %s", param->unit);
    return text.data;
}

static sup_node *check_number(sup_context *context, sup_arena *arena, const sup_node *node,
                              const sup_param *param) {
    sup_interval range = sup_interval_parse(param->range);
    if (param->type == SUP_INTEGER && range.high > INT_MAX)
        range = (sup_interval){range.low, INT_MAX, range.low_open, false};
    double x = 0;
    bool valid = sup_node_parse_number(node, &x) &&
                 (range.low_open ? x > range.low : x >= range.low) &&
                 (range.high_open ? x < range.high : x <= range.high);
    if (!valid || (param->type == SUP_INTEGER && (x != floor(x) || x < INT_MIN)))
        return sup_check_mismatch(context, node, param->name, expected_number(arena, param, range));
    return sup_node_from_number(arena, x, node->position);
}

static sup_node *check_boolean(sup_context *context, sup_arena *arena, const sup_node *node,
                               const sup_param *param) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; node->kind == SUP_NODE_SCALAR && i < SUP_COUNT(words); i++)
        if (strcasecmp(node->text, words[i]) == 0) {
            sup_node *checked = sup_node_scalar(arena, words[i % 2], node->position);
            checked->number = (double)(i % 2);
            return checked;
        }
    return sup_check_mismatch(context, node, param->name, "true or false");
}

static sup_node *check_choice(sup_context *context, sup_arena *arena, const sup_node *node,
                              const sup_param *param) {
    bool is_scalar = node->kind == SUP_NODE_SCALAR;
    sup_suggestions suggestions = sup_suggestions_create(arena, is_scalar ? node->text : "");
    char *rest = sup_format(arena, "%s", param->range);
    for (const char *word = strsep(&rest, "|"); word; word = strsep(&rest, "|")) {
        if (is_scalar && strcmp(word, node->text) == 0)
            return sup_node_scalar(arena, word, node->position);
        sup_suggestions_add(&suggestions, word);
    }
    if (!is_scalar)
        return sup_check_mismatch(context, node, param->name,
                                  sup_format(arena, "one of %s", suggestions.all.data));
    sup_fail_at(context, node->position, "'%s' cannot be '%s'; %s", param->name, node->text,
                sup_suggestions_text(&suggestions));
    return NULL;
}

static sup_node *check_text(sup_context *context, sup_arena *arena, const sup_node *node,
                            const sup_param *param) {
    if (node->kind != SUP_NODE_SCALAR)
        return sup_check_mismatch(context, node, param->name,
                                  param->type == SUP_PATH ? "the path of a file" : "text");
    const char *text = param->type == SUP_PATH ? sup_config_path(context, node) : node->text;
    sup_node *checked = text ? sup_node_scalar(arena, text, node->position) : NULL;
    if (checked)
        checked->quoted = true;
    return checked;
}

static sup_node *check_vector(sup_context *context, sup_arena *arena, const sup_node *node,
                              const sup_param *param) {
    if (node->kind != SUP_NODE_LIST || node->count != 3)
        return sup_check_mismatch(context, node, param->name, "three numbers, as [x, y, z]");
    sup_node *checked = sup_node_create(arena, SUP_NODE_LIST, node->position);
    for (size_t i = 0; i < 3; i++) {
        sup_param component = {sup_format(arena, "%s.%zu", param->name, i), SUP_NUMBER, NULL,
                               param->range, param->unit};
        sup_node *number = check_number(context, arena, node->items[i], &component);
        if (!number)
            return NULL;
        sup_node_append(checked, number);
    }
    return checked;
}

sup_node *sup_check_value(sup_context *context, sup_arena *arena, const sup_node *node,
                          const sup_param *param) {
    sup_node *checked = NULL;
    if (param->type == SUP_NUMBER || param->type == SUP_INTEGER)
        checked = check_number(context, arena, node, param);
    else if (param->type == SUP_BOOLEAN)
        checked = check_boolean(context, arena, node, param);
    else if (param->type == SUP_CHOICE)
        checked = check_choice(context, arena, node, param);
    else if (param->type == SUP_VECTOR)
        checked = check_vector(context, arena, node, param);
    else
        checked = check_text(context, arena, node, param);
    if (checked)
        checked->type = param->type;
    return checked;
}
