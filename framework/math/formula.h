// Formulas that users type, evaluated a block of points at a time, with exact derivatives.
#ifndef SUP_MATH_FORMULA_H
#define SUP_MATH_FORMULA_H

#include "core/text.h"
#include "supple/block.h"

enum {
    SUP_FORMULA_VARIABLES = 5,
    SUP_FORMULA_LENGTH = 4000, // characters in one text
    SUP_FORMULA_DEPTH = 64     // brackets, signs, powers and definitions, one within another
};

// A variable, a number, or a definition in terms of other names.
typedef struct sup_formula_name {
    const char *name; // in ASCII
    const char *text; // of a definition, or NULL
    double value;     // of a number
    bool used;        // set once the formula has reached it
} sup_formula_name;

typedef struct sup_formula_scope {
    sup_formula_name *names;
    size_t count;
    int variables; // the first so many names are the variables
} sup_formula_scope;

typedef struct sup_formula_error {
    const sup_formula_name *within; // the definition at fault, or NULL for the formula itself
    const char *message;            // "at character 3, near 'mu': what is wrong; what is right"
} sup_formula_error;

typedef struct sup_formula sup_formula;

// NULL after a failure.
const sup_formula *sup_formula_compile(sup_arena *arena, const char *text, sup_formula_scope scope,
                                       sup_formula_error *error);

// x is [variable][point]. `second` may be NULL, and then `first` too. Where the formula is
// undefined it is infinite or NaN; at a kink it has the derivatives of one side. Allocates nothing,
// and may be called from several threads.
void sup_formula_evaluate(const sup_formula *formula, const double (*x)[SUP_BLOCK], double *value,
                          double (*first)[SUP_BLOCK],
                          double (*second)[SUP_FORMULA_VARIABLES][SUP_BLOCK]);

// The value at one point, for less than a block costs. `first` may be NULL.
double sup_formula_at(const sup_formula *formula, const double *x, double *first);

typedef struct sup_limits {
    double low, high;
} sup_limits;

// Holds, but for rounding, every value that the formula has while its variables are in these
// ranges. It may be wider, and is NaN only if the formula is undefined throughout.
sup_limits sup_formula_range(const sup_formula *formula, const sup_limits *x);

// A name that a user chose, as formulas spell it: "alpha1" for "α₁". NULL if it is no name.
const char *sup_formula_spell(sup_arena *arena, const char *name);
// Whether every formula knows the name already, as a function or as pi.
bool sup_formula_reserves(const char *name);

#endif
