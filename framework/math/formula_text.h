// The text of a formula: symbols pasted from a paper as ASCII, and places in it for messages.
#ifndef SUP_MATH_FORMULA_TEXT_H
#define SUP_MATH_FORMULA_TEXT_H

#include "math/formula.h"

typedef struct sup_formula_text {
    const char *typed;
    const char *plain; // a character that has no ASCII stays as it is
    size_t *origin;    // for each byte of `plain` and its end, the offset in `typed`
    size_t characters;
} sup_formula_text;

sup_formula_text sup_formula_text_read(sup_arena *arena, const char *typed);
// Of a pointer into `plain`: "at line 2, character 5, near 'mu*J'", or "at its end".
const char *sup_formula_text_place(sup_arena *arena, const sup_formula_text *text, const char *at);
// The length of the name that starts at `c`, or 0.
size_t sup_formula_name_length(const char *c);

#endif
