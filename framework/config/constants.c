// Checks the constants of a formula, and says which of them an error is in.
#include "config/constants.h"

#include <string.h>

#include "config/node.h"

enum { MOST_CONSTANTS = 256 };

bool sup_constants_add(const sup_setup *setup, sup_formula_scope *scope, const char *number) {
    const sup_node *constants = sup_node_get(setup->config, "constants");
    size_t built_in = scope->count;
    if (constants && constants->count > MOST_CONSTANTS)
        return sup_param_fail(setup, "constants", "there are %zu constants; give at most %d",
                              constants->count, MOST_CONSTANTS);
    for (size_t k = 0; constants && k < constants->count; k++) {
        const sup_node *item = constants->items[k];
        sup_position at = item->key_position;
        sup_formula_name name = {sup_formula_spell(setup->arena, item->key), item->text};
        if (!name.name)
            return sup_fail_at(setup->context, at,
                               "'%s' cannot name a constant; use letters, digits and '_', with no "
                               "digit first",
                               item->key);
        size_t same = 0;
        while (same < scope->count && strcmp(scope->names[same].name, name.name) != 0)
            same++;
        if (same < scope->count || sup_formula_reserves(name.name))
            return sup_fail_at(setup->context, at,
                               "the constant '%s' would hide %s; rename it, as '%s_0'", item->key,
                               same == scope->count ? "a name that every formula knows"
                               : same >= built_in   ? "another that is spelled the same"
                               : (int)same >= scope->variables && !scope->names[same].text
                                   ? number
                                   : "a variable",
                               name.name);
        if (item->kind != SUP_NODE_SCALAR)
            return sup_fail_at(setup->context, item->position,
                               "the constant '%s' is %s; give a number or a formula, in quotes if "
                               "it starts with a bracket",
                               item->key,
                               item->kind == SUP_NODE_NULL ? "empty" : "a list or a map");
        if (sup_node_parse_number(item, &name.value))
            name.text = NULL;
        SUP_PUSH(setup->arena, scope->names, scope->count, name);
    }
    return true;
}

static bool all_used(const sup_setup *setup, const char *key, const sup_formula_scope *scope) {
    size_t count = sup_node_count(setup->config, "constants");
    for (size_t k = 0; k < count; k++) {
        const sup_node *item = sup_node_get(setup->config, "constants")->items[k];
        if (!scope->names[scope->count - count + k].used)
            return sup_fail_at(setup->context, item->key_position,
                               "the constant '%s' is never used; put it in '%s', or remove it",
                               item->key, key);
    }
    return true;
}

const sup_formula *sup_constants_compile(const sup_setup *setup, const char *key,
                                         sup_formula_scope scope) {
    sup_formula_error error;
    const sup_formula *formula =
        sup_formula_compile(setup->arena, sup_param_text(setup, key), scope, &error);
    if (formula)
        return all_used(setup, key, &scope) ? formula : NULL;
    size_t count = sup_node_count(setup->config, "constants");
    for (size_t k = 0; k < count; k++)
        if (error.within == &scope.names[scope.count - count + k]) {
            const sup_node *item = sup_node_get(setup->config, "constants")->items[k];
            sup_fail_at(setup->context, item->position, "in the constant '%s', %s", item->key,
                        error.message);
            return NULL;
        }
    return sup_param_fail(setup, key, "in the %s, %s", key, error.message);
}
