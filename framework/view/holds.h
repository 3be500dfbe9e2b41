// The hands that drag bodies, and the pins that they leave. Each is a spring of the embedding API.
#ifndef SUP_VIEW_HOLDS_H
#define SUP_VIEW_HOLDS_H

#include "sim/system.h"
#include "view/server.h"

typedef struct sup_grasp {
    sup_force force;   // of no size while the slot is free
    sup_vec3 wanted;   // the offset that it is on its way to
    sup_client client; // 0 for a pin
    json_int_t hand;
} sup_grasp;

typedef struct sup_holds {
    sup_context *context;
    sup_simulation *simulation;
    sup_grasp slots[SUP_FORCE_SLOTS];
} sup_holds;

// These six are false after a failure.

// {"hand", "body", "point", "from", "to", "pinned"}: takes hold of a rest point that was at `from`,
// or moves on with it, and perhaps leaves a pin.
bool sup_holds_take(sup_holds *holds, sup_client client, json_t *order);
// {"hand"}, or for a pin {"slot"}.
bool sup_holds_drop(sup_holds *holds, sup_client client, json_t *order);
// Before each step.
bool sup_holds_move(sup_holds *holds);
// After a reset, they start again from the body at rest.
bool sup_holds_restart(sup_holds *holds);
// After a change of material.
bool sup_holds_refit(sup_holds *holds);
// Saves the scene without the hands, and with the pins where they are going.
bool sup_holds_save(sup_holds *holds, sup_arena *scratch, const char *path);

// Lets go for clients that have gone. Returns whether it did.
bool sup_holds_prune(sup_holds *holds, sup_server *server);

// New references to lists: of these pins, and of the scene's own that still hold.
json_t *sup_holds_describe(const sup_holds *holds);
json_t *sup_pins_describe(sup_arena *arena, const sup_system *system);

#endif
