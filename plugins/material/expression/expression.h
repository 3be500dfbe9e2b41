// The material whose energy is typed as a formula.
#ifndef SUP_MATERIAL_EXPRESSION_H
#define SUP_MATERIAL_EXPRESSION_H

#include "math/formula.h"
#include "supple/material.h"

typedef struct sup_expression {
    const sup_formula *formula;
    sup_variables variables;
    bool uses_moduli; // whether it depends on young or poisson
    double at_rest;   // taken off the energy
} sup_expression;

// Each is false after a failure.
// Compiles `energy` and `constants` in the variables that they use.
bool sup_expression_read(const sup_setup *setup, sup_expression *self);
// Evaluates the energy to see that it is a solid's, and squares `young` and `poisson` with it.
bool sup_expression_try(const sup_setup *setup, sup_expression *self);

#endif
