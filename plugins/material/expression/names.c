// The names that an energy may use, and the choice of its variables from those that it does.
#include <string.h>

#include "config/constants.h"
#include "config/node.h"
#include "expression.h"

// The order of the names, with the invariants as variables.
enum { I1, I2, J, I4, I5, S1, S2, S3, MU, LAMBDA, BULK, YOUNG, POISSON };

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

static bool any_used(const sup_formula_scope *scope, int first, int last) {
    bool used = false;
    for (int k = first; k <= last; k++)
        used = used || scope->names[k].used;
    return used;
}

bool sup_expression_read(const sup_setup *setup, sup_expression *self) {
    // A first reading, with no variables, finds which names are used.
    sup_formula_scope scope = built_in_names(setup);
    scope.variables = MU;
    if (!sup_constants_add(setup, &scope, "the modulus that comes from young and poisson") ||
        !sup_constants_compile(setup, "energy", (sup_formula_scope){scope.names, scope.count}))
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
    self->formula = sup_constants_compile(setup, "energy", scope);
    return self->formula != NULL;
}
