// Growing strings, numbers as text, and near misses of a word.
#ifndef SUP_CORE_TEXT_H
#define SUP_CORE_TEXT_H

#include "core/memory.h"

// Bytes that grow at the end; `data` always has a NUL after them.
typedef struct sup_text {
    sup_arena *arena;
    char *data;
    size_t size;
} sup_text;

sup_text sup_text_create(sup_arena *arena);
void sup_text_append(sup_text *text, const void *bytes, size_t size);
void sup_text_add(sup_text *text, const char *string);
void sup_text_print(sup_text *text, const char *format, ...) SUP_PRINTF(2);
// One field of a CSV file, quoted where needed, and never a formula to a spreadsheet.
void sup_text_csv(sup_text *text, const char *field);
// As RFC 4648 has it, with padding.
void sup_text_base64(sup_text *text, const uint8_t *bytes, size_t size);

char *sup_format(sup_arena *arena, const char *format, ...) SUP_PRINTF(2)
    __attribute__((returns_nonnull));

// The fewest digits that read back as the same number, in a form that every YAML and JSON reader
// takes for one.
typedef struct sup_digits {
    char text[32];
} sup_digits;
sup_digits sup_number_text(double number);

// Rounds to a number of significant digits, for defaults that people read.
double sup_number_round(double number, int digits);

bool sup_string_equal(const char *a, const char *b); // false if either is NULL

// Collects the words that would have been right in place of `given`.
typedef struct sup_suggestions {
    const char *given, *nearest;
    size_t distance;
    sup_text all;
} sup_suggestions;

sup_suggestions sup_suggestions_create(sup_arena *arena, const char *given);
void sup_suggestions_add(sup_suggestions *suggestions, const char *word);
// "did you mean 'x'?" if a word is near, and otherwise "use one of a, b, c".
const char *sup_suggestions_text(const sup_suggestions *suggestions);

// Whether it is a number written as 0,45 or -1,5e6.
bool sup_has_decimal_comma(const char *text);

#endif
