// The motions that a run's probes could have made: its shape functions there, and which of them
// were free at each frame. A run of an experiment leaves them in a file.
#ifndef SUP_SIM_SPAN_H
#define SUP_SIM_SPAN_H

#include "sim/map.h"

typedef struct sup_probe_span {
    sup_map map;
    size_t functions, frames;
    bool *is_free; // [frames][functions][3]
} sup_probe_span;

// `folder` is the body's.
bool sup_span_write(sup_context *context, sup_arena *arena, const char *folder,
                    const sup_probe_span *span);
bool sup_span_read(sup_context *context, sup_arena *arena, const char *folder,
                   sup_probe_span *span);

// The most functions that are free on one axis, and the probes that free functions can move.
void sup_span_count(const sup_probe_span *span, size_t *functions, size_t *probes);

// Moves the probes' positions at a frame as near to `target` as the free functions can, in the
// least-squares sense. Pins keep their hold.
void sup_span_fit(const sup_probe_span *span, sup_arena *arena, size_t frame,
                  const sup_vec3 *target, sup_vec3 *positions);

#endif
