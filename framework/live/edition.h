// A scene as it stands after some changes. Each has all its text to itself, so that the one before
// can be freed.
#ifndef SUP_LIVE_EDITION_H
#define SUP_LIVE_EDITION_H

#include "config/node.h"

typedef struct sup_edition {
    sup_arena *arena;
    sup_node *given;   // the user's keys, with paths that hold from any folder
    sup_node *checked; // for a model, which writes its defaults into it
    sup_node *outline; // the checked keys, without the numbers that can change in motion
} sup_edition;

// Fills an edition that has its arena. `overrides` may be NULL. False after a failure.
bool sup_edition_fill(sup_context *context, sup_edition *edition, const sup_node *given,
                      const char *const *overrides);
// Whether it differs from an earlier one only in those numbers, and by having fewer pins.
bool sup_edition_continues(const sup_edition *edition, const sup_edition *earlier);
// Whether a body, by its place, has a pin of this name.
bool sup_edition_has_pin(const sup_edition *edition, size_t body, const char *name);
// Gives the scene of a model that it continues its numbers, which then last as long as it does, and
// takes away the pins that it lacks.
void sup_edition_graft(const sup_edition *edition, sup_node *scene);

#endif
