// Jansson's values, kept in arenas.
#ifndef SUP_CORE_JSON_H
#define SUP_CORE_JSON_H

#include <jansson.h>

#include "core/memory.h"

// Hands a reference to the arena, and returns the value.
json_t *sup_json_own(sup_arena *arena, json_t *value);

// New references. Text that is not UTF-8, as a file's name can be, is taken for Windows-1252.
json_t *sup_json_words(sup_arena *arena, const char *text);
json_t *sup_json_numbers(size_t count, const double *numbers); // null where one is not finite

// Indented, with a newline at the end.
const char *sup_json_text(sup_arena *arena, const json_t *value);

// NULL if the file is absent or is not JSON.
json_t *sup_json_read(sup_arena *arena, const char *path);

// The value at a dotted path, whose keys may hold dots themselves; or NULL.
json_t *sup_json_find(json_t *value, const char *path);

#endif
