// The output kind: a file format for the frames of a body, or for pictures of the scene.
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
    double spacing; // if the vertices are particles, the side of the cube that each stands for
} sup_frame;

// The body's splats as they are in this frame. There are none unless its geometry has them.
SUP_API sup_splats sup_frame_splats(const sup_frame *frame, sup_arena *arena);

// The same for its tetrahedra, at rest. If it has any, `nodes` becomes this frame with their
// vertices in place of the surface.
SUP_API sup_tets sup_frame_tets(const sup_frame *frame, sup_arena *arena, sup_frame *nodes);

// A frame of the whole scene, as the renderer drew it.
typedef struct sup_picture {
    const char *folder; // for a run's pictures; it exists
    size_t index, count;
    double seconds; // from one to the next
    int width, height;
    const uint8_t *pixels; // [height][width][3], sRGB, from the top
} sup_picture;

// A format has either function, or both.
typedef struct sup_output_vtable {
    // Each body has an instance of its own, which is given its frames in order. A run can end after
    // any of them, so what has been written must be usable as it stands.
    bool (*write)(void *self, sup_context *context, sup_arena *scratch, const sup_frame *frame);
    // One instance is given all the pictures in order, once the run has ended or failed.
    bool (*picture)(void *self, sup_context *context, sup_arena *scratch,
                    const sup_picture *picture);
} sup_output_vtable;

#endif
