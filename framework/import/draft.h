// A scene being written for people to read, as lines of YAML with comments. Each line remembers
// what it was made from, so that a fault in the scene is reported in the user's own file.
#ifndef SUP_IMPORT_DRAFT_H
#define SUP_IMPORT_DRAFT_H

#include "config/node.h"

typedef struct sup_draft_line {
    const char *text;
    sup_position origin;
} sup_draft_line;

typedef struct sup_draft {
    sup_arena *arena;
    size_t count;
    sup_draft_line *lines;
} sup_draft;

// Adds a line. What follows a tab in it is its comment.
void sup_draft_say(sup_draft *draft, const sup_node *origin, const char *format, ...) SUP_PRINTF(3);
// Adds a comment of its own, over as many lines as it takes.
void sup_draft_comment(sup_draft *draft, const sup_node *origin, int indent, const char *text);
// Adds the lines of `part`, if it has any, under `heading`, if that is not NULL.
void sup_draft_include(sup_draft *draft, const char *heading, const sup_draft *part);

const char *sup_draft_text(const sup_draft *draft);
// The tree that it reads as, with the lines' origins for positions. NULL after a failure.
sup_node *sup_draft_parse(sup_context *context, const sup_draft *draft, const char *folder);

// Values as YAML. Numbers are rounded to ten digits.
const char *sup_draft_number(sup_arena *arena, double number);
const char *sup_draft_vector(sup_arena *arena, sup_vec3 vector);
const char *sup_draft_string(sup_arena *arena, const char *text);

#endif
