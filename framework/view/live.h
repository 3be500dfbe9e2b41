// A scene that runs while pages watch it, between the files that implement that.
#ifndef SUP_VIEW_LIVE_H
#define SUP_VIEW_LIVE_H

#include "live/simulation.h"
#include "sim/show/show.h"
#include "view/holds.h"
#include "view/stream.h"
#include "view/view.h"

// A page gets one frame for each that it asks for, so a slow one is never behind.
typedef struct sup_watcher {
    sup_client client;
    size_t builds, changes; // that it has seen
    bool is_waiting, is_tinted;
    double asked;
    sup_camera camera; // of no width unless it wants a picture
} sup_watcher;

// Sums over recent steps: their number, their seconds, and those that passed meanwhile.
typedef struct sup_pace {
    double steps, stepping, passed;
} sup_pace;

typedef struct sup_live {
    sup_context *context;
    sup_simulation *simulation;
    const char *file, *out;
    // Made for the simulation's tables, in their arena.
    size_t builds;
    sup_show show;
    sup_bytes scene;
    sup_stream_source *stream; // NULL without a radiance field
    sup_holds holds;
    sup_watcher watchers[SUP_MOST_CLIENTS];
    size_t changes;
    bool is_paused;
    size_t owed;         // single steps
    double due, stepped; // when the next step is, and when the last was
    double show_seconds; // that the last frame took to make
    sup_pace pace;
    char failure[SUP_MESSAGE_SIZE]; // of the last step
} sup_live;

// As sup_service.obey.
bool sup_live_obey(void *data, sup_server *server, sup_arena *scratch, const sup_order *order);

#endif
