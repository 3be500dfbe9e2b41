// An energy typed as a formula, in the invariants or the principal stretches.
#include "expression.h"

_Static_assert((int)SUP_FORMULA_VARIABLES == (int)SUP_MOST_VARIABLES,
               "a formula writes straight into an energy block");

static void *create(const sup_setup *setup) {
    sup_expression *self = SUP_NEW(setup->arena, sup_expression, 1);
    return sup_expression_read(setup, self) && sup_expression_try(setup, self) ? self : NULL;
}

static sup_variables variables(const void *self) {
    return ((const sup_expression *)self)->variables;
}

static void energy(const void *self, const double (*x)[SUP_BLOCK], bool second,
                   sup_energy_block *out) {
    const sup_expression *m = self;
    sup_formula_evaluate(m->formula, x, out->value, out->first, second ? out->second : NULL);
    const double at_rest = m->at_rest;
    for (int p = 0; p < SUP_BLOCK; p++)
        out->value[p] -= at_rest;
}

static const sup_material_vtable vtable = {.variables = variables, .energy = energy};

static const sup_param params[] = {
    {"energy", SUP_TEXT, "mu/2*(I1 - 3) - mu*log(J) + lambda/2*log(J)^2", NULL, NULL,
     "per rest volume, in Pa; of I1, I2, I3, J, I1bar and I2bar, with s1, s2 and s3 or with I4 and "
     "I5; and of mu, lambda, K, E, nu and the constants"},
    {"constants", SUP_ANY, NULL, NULL, NULL, "a number or a formula, for the energy to use by name",
     SUP_NAMED},
    {"fibre", SUP_VECTOR, NULL, NULL, NULL,
     "the direction at rest that I4 and I5 measure; by default [1, 0, 0]"},
    {"invertible", SUP_BOOLEAN, "false", NULL, NULL,
     "the energy is finite where J <= 0, so steps may pass through there"},
    {0}};

const sup_plugin sup_material_expression = {
    SUP_PLUGIN_HEAD,      .kind = "material",
    .name = "expression", .summary = "an energy typed as a formula; it needs no compiler",
    .params = params,     .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_expression)
