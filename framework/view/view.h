// `supple view`.
#ifndef SUP_VIEW_VIEW_H
#define SUP_VIEW_VIEW_H

#include "view/server.h"

// Serves a scene, a geometry file or a folder of results until it is interrupted.
bool sup_view(sup_context *context, sup_arena *arena, const char *file,
              const sup_run_options *options, int port);

// Between the files that implement it: what is served.
typedef struct sup_service {
    void *self;
    // The labels of the runs to replay; NULL for a live scene.
    json_t *runs;
    // Returns false, with the cause on the context, for an order that it refuses.
    bool (*obey)(void *self, sup_server *server, sup_arena *scratch, const sup_order *order);
    // Optional: does what is due, and returns the seconds until more is.
    double (*work)(void *self, sup_server *server, sup_arena *scratch);
} sup_service;

// Each is false after a failure.
bool sup_live_open(sup_context *context, sup_arena *arena, const char *file,
                   const sup_run_options *options, sup_service *service);
bool sup_replays_open(sup_context *context, sup_arena *arena, const char *folder,
                      sup_service *service);
// Whether a path holds the results of a run or an experiment.
bool sup_replays_recognise(sup_arena *arena, const char *path);

// Fails with bad input, for an order that lacks something or has it out of range.
bool sup_order_fail(sup_context *context);

#endif
