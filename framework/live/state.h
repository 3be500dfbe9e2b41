// What a simulation keeps, between the files that implement it.
#ifndef SUP_LIVE_STATE_H
#define SUP_LIVE_STATE_H

#include "live/edition.h"
#include "live/simulation.h"
#include "sim/hands.h"

// A body's probes, from when they are first asked for.
typedef struct sup_watch {
    const sup_table *table;
    sup_map map;
    sup_vec3 *now;
} sup_watch;

// All that is made from a scene, in one arena.
typedef struct sup_build {
    sup_arena *arena;
    sup_edition edition; // the present one
    sup_arena *first;    // that of the edition which the model was made from, and still points into
    sup_model *model;
    sup_system *system;
    sup_watch *watches;
    sup_force forces[SUP_FORCE_SLOTS]; // as they were given, for the hands that hold something
    bool has_failed;                   // in its last step
} sup_build;

struct sup_simulation {
    sup_context *context;
    sup_arena *arena;
    sup_build build;
    size_t builds;
};

// For an entry point that needs no guard.
static inline sup_status sup_simulation_status(sup_simulation *simulation, bool ok) {
    return simulation->context->status = ok ? SUP_OK : simulation->context->status;
}

// Fills a build that has its arena. False after a failure.
bool sup_build_fill(sup_context *context, sup_build *build, const sup_node *given,
                    const char *const *overrides);

// Refuses a number that no body has.
bool sup_build_check_body(const sup_build *build, size_t body);

// Each makes the system anew on its tables, and after a failure has changed nothing. The first goes
// back to time 0. The second keeps the motion, and takes up an edition that continues the present
// one, unless that is NULL.
bool sup_simulation_restart(sup_simulation *simulation);
bool sup_simulation_resume(sup_simulation *simulation, const sup_edition *edition);

// Gives a new build the forces of the one before, on the bodies of the same names.
void sup_build_inherit_forces(sup_build *build, const sup_build *before);
// Adds its forces to a copy of its given scene, as pins and loads. False after a failure.
bool sup_build_write_forces(const sup_build *build, sup_node *scene);

#endif
