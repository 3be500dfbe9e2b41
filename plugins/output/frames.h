// What the formats that write a file a frame share.
#ifndef SUP_OUTPUT_FRAMES_H
#define SUP_OUTPUT_FRAMES_H

#include "core/files.h"
#include "supple/output.h"

#define SUP_LITTLE_ENDIAN (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

// For a format that remembers nothing between frames.
void *sup_frames_create(const sup_setup *setup);

// Where the vertices are. NULL, after a failure, if any of their motion is not finite.
sup_vec3 *sup_frame_positions(sup_context *context, sup_arena *arena, const sup_frame *frame);

// [vertex_count][3], from 0 to 255; NULL if the surface has no colours.
uint8_t *sup_frame_colours(sup_arena *arena, const sup_frame *frame);

// As "frame_0012.vtu".
const char *sup_frame_name(sup_arena *arena, size_t index, const char *extension);

// Writes the frame's file. The first frame also removes those that an earlier run left, which a
// viewer would play as if they followed.
bool sup_frame_save(sup_context *context, const sup_frame *frame, const char *extension,
                    const sup_text *content);

#endif
