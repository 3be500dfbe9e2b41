// The tree that a YAML file is read into. Every node remembers where it was written.
#ifndef SUP_CONFIG_NODE_H
#define SUP_CONFIG_NODE_H

#include "core/hash.h"
#include "core/text.h"

typedef enum sup_node_kind {
    SUP_NODE_NULL,
    SUP_NODE_SCALAR,
    SUP_NODE_LIST,
    SUP_NODE_MAP
} sup_node_kind;

// Line 0 stands for no place within `file`, which may then be a flag such as "--set a=b".
typedef struct sup_position {
    const char *file;
    const char *folder; // that relative paths start from
    int line, column;
} sup_position;

struct sup_node {
    sup_arena *arena;
    sup_node_kind kind;
    sup_position position;
    const char *key; // within a map
    sup_position key_position;
    const char *text; // of a scalar
    bool quoted;      // so it is text, whatever it looks like
    sup_node **items; // of a list or a map, in the order written
    size_t count;
    // Set by checking.
    sup_type type;
    double number;            // of a number, an integer or a boolean
    const sup_plugin *plugin; // of a map that configures one
    bool is_default;          // the user did not write it
};

sup_node *sup_node_create(sup_arena *arena, sup_node_kind kind, sup_position position);
sup_node *sup_node_scalar(sup_arena *arena, const char *text, sup_position position);
sup_node *sup_node_from_number(sup_arena *arena, double number, sup_position position);
sup_node *sup_node_from_vector(sup_arena *arena, sup_vec3 vector, sup_position position);
sup_node *sup_node_copy(sup_arena *arena, const sup_node *node);

// NULL if `map` is NULL, is no map, or lacks the key.
sup_node *sup_node_get(const sup_node *map, const char *key);
// Replaces the key's value where it stands, or appends it. Returns `value`.
sup_node *sup_node_put(sup_node *map, const char *key, sup_node *value);
void sup_node_remove(sup_node *map, const char *key);
void sup_node_append(sup_node *list, sup_node *item);

// Values under a key of a checked map: zero or NULL where the key is absent.
double sup_node_number(const sup_node *map, const char *key);
const char *sup_node_text(const sup_node *map, const char *key);
sup_vec3 sup_node_vector(const sup_node *map, const char *key);
size_t sup_node_count(const sup_node *map, const char *key);
// The value given, or else `computed`, which is then put in the map.
double sup_node_number_or(sup_node *map, const char *key, double computed);
// A checked [x, y, z].
sup_vec3 sup_node_as_vector(const sup_node *node);
// Whether a scalar, checked or not, reads as a finite number.
bool sup_node_parse_number(const sup_node *node, double *number);

// Whether two trees say the same: 1e3 is 1000, and the order of keys does not count.
bool sup_node_equal(const sup_node *a, const sup_node *b);
// Which of a map's keys would be right in place of `key`.
const char *sup_node_suggest(const sup_node *map, const char *key);

// "file:line:column"
const char *sup_position_text(sup_arena *arena, sup_position position);
// Fails with bad input, as "file:line:column: message", and returns false.
bool sup_fail_at(sup_context *context, sup_position position, const char *format, ...)
    SUP_PRINTF(3);

// The path that a scalar names, with ${NAME} and a leading ~ expanded; the file need not exist.
// NULL after a failure.
const char *sup_node_path(sup_context *context, const sup_node *scalar);

// Feeds a checked tree to a hash, with the content of each file in place of its path.
bool sup_node_hash(sup_context *context, const sup_node *node, sup_hash *hash);

#endif
