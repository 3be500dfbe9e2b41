// The output kind: a file format for the frames of a body.
#ifndef SUPPLE_OUTPUT_H
#define SUPPLE_OUTPUT_H

#include "supple/geometry.h"

typedef struct sup_frame {
    const char *folder; // the body's own; it exists
    const char *body;   // its name
    size_t index;       // frames count from 0
    double time;
    sup_surface rest;
    const sup_vec3 *displacement, *velocity; // of each vertex
    struct sup_track *track;                 // the host's own
} sup_frame;

// The body's splats as they are in this frame. There are none unless its geometry has them.
SUP_API sup_splats sup_frame_splats(const sup_frame *frame, sup_arena *arena);

// The same for its tetrahedra, at rest. If it has any, `nodes` becomes this frame with their
// vertices in place of the surface.
SUP_API sup_tets sup_frame_tets(const sup_frame *frame, sup_arena *arena, sup_frame *nodes);

// Each body has an instance of its own, which is given its frames in order. A run can end after
// any of them, so what has been written must be usable as it stands.
typedef struct sup_output_vtable {
    bool (*write)(void *self, sup_context *context, sup_arena *scratch, const sup_frame *frame);
} sup_output_vtable;

#endif
