// The names that an energy may use, and the choice of its variables from those that it does.
#include <string.h>

#include "config/node.h"
#include "expression.h"

enum { MOST_CONSTANTS = 256 };

// The order of the names, with the invariants as variables.
enum { I1, I2, J, I4, I5, S1, S2, S3, MU, LAMBDA, BULK, YOUNG, POISSON };

// The constants come last, in the order written.
static bool add_constants(const sup_setup *setup, sup_formula_scope *scope) {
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
                               : same >= MU && same <= POISSON
                                   ? "the modulus that comes from young and poisson"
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

static sup_formula_scope built_in_names(const sup_setup *setup) {
    sup_lame lame = sup_param_lame(setup);
    const sup_formula_name names[] = {{"I1"},
                                      {"I2"},
                                      {"J"},
                                      {"I4"},
                                      {"I5"},
                                      {"s1"},
                                      {"s2"},
                                      {"s3"},
                                      {"mu", .value = lame.mu},
                                      {"lambda", .value = lame.lambda},
                                      {"K", .value = sup_bulk_modulus(lame)},
                                      {"E", .value = sup_param_number(setup, "young")},
                                      {"nu", .value = sup_param_number(setup, "poisson")},
                                      {"I3", "J^2"},
                                      {"I1bar", "J^(-2/3)*I1"},
                                      {"I2bar", "(J^(-2/3))^2*I2"},
                                      {"lambda1", "s1"},
                                      {"lambda2", "s2"},
                                      {"lambda3", "s3"}};
    return (sup_formula_scope){sup_copy(setup->arena, names, SUP_COUNT(names), sizeof *names),
                               SUP_COUNT(names)};
}

static void make_stretches_the_variables(sup_formula_name *names) {
    static const sup_formula_name invariants[] = {{"I1", "s1^2 + s2^2 + s3^2"},
                                                  {"I2", "(s1*s2)^2 + (s2*s3)^2 + (s3*s1)^2"},
                                                  {"J", "s1*s2*s3"}};
    memcpy(names, names + S1, sizeof invariants);
    memcpy(names + S1, invariants, sizeof invariants);
}

static const sup_formula *compile(const sup_setup *setup, sup_formula_scope scope) {
    sup_formula_error error;
    const sup_formula *formula =
        sup_formula_compile(setup->arena, sup_param_text(setup, "energy"), scope, &error);
    if (formula)
        return formula;
    size_t count = sup_node_count(setup->config, "constants");
    for (size_t k = 0; k < count; k++)
        if (error.within == &scope.names[scope.count - count + k]) {
            const sup_node *item = sup_node_get(setup->config, "constants")->items[k];
            sup_fail_at(setup->context, item->position, "in the constant '%s', %s", item->key,
                        error.message);
            return NULL;
        }
    return sup_param_fail(setup, "energy", "in the energy, %s", error.message);
}

static bool any_used(const sup_formula_scope *scope, int first, int last) {
    bool used = false;
    for (int k = first; k <= last; k++)
        used = used || scope->names[k].used;
    return used;
}

static bool check_constants_used(const sup_setup *setup, const sup_formula_scope *scope) {
    size_t count = sup_node_count(setup->config, "constants");
    for (size_t k = 0; k < count; k++) {
        const sup_node *item = sup_node_get(setup->config, "constants")->items[k];
        if (!scope->names[scope->count - count + k].used)
            return sup_fail_at(setup->context, item->key_position,
                               "the constant '%s' is never used; put it in 'energy', or remove it",
                               item->key);
    }
    return true;
}

bool sup_expression_read(const sup_setup *setup, sup_expression *self) {
    // A first reading, with no variables, finds which names are used.
    sup_formula_scope scope = built_in_names(setup);
    if (!add_constants(setup, &scope) || !compile(setup, scope) ||
        !check_constants_used(setup, &scope))
        return false;
    bool fibre = any_used(&scope, I4, I5), stretches = any_used(&scope, S1, S3);
    if (fibre && stretches)
        return sup_param_fail(setup, "energy",
                              "the energy has both stretches and a fibre's I4 or I5; write it in "
                              "I1, I2 and J in place of s1, s2 and s3");
    if (!fibre && sup_param_given(setup, "fibre"))
        return sup_param_fail(setup, "fibre",
                              "the energy has no I4 or I5, so 'fibre' would do nothing; use one of "
                              "them, or remove it");
    if (fibre && !sup_param_given(setup, "fibre"))
        sup_node_put(
            setup->config, "fibre",
            sup_node_from_vector(setup->config->arena, sup_vec(1, 0, 0), setup->config->position));
    self->uses_moduli = any_used(&scope, MU, POISSON);
    self->variables = fibre ? SUP_FIBRE : stretches ? SUP_STRETCHES : SUP_INVARIANTS;
    scope.variables = fibre ? 5 : 3;
    if (stretches)
        make_stretches_the_variables(scope.names);
    self->formula = compile(setup, scope);
    return self->formula != NULL;
}
