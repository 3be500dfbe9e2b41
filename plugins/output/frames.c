// The positions and the files of frames.
#include "frames.h"

#include <unistd.h>

void *sup_frames_create(const sup_setup *setup) { return SUP_NEW(setup->arena, char, 1); }

sup_vec3 *sup_frame_positions(sup_context *context, sup_arena *arena, const sup_frame *frame) {
    sup_vec3 *positions = SUP_NEW(arena, sup_vec3, frame->rest.vertex_count);
    for (size_t v = 0; v < frame->rest.vertex_count; v++) {
        positions[v] = sup_vec_add(frame->rest.vertices[v], frame->displacement[v]);
        // Some formats store single precision, which ends sooner.
        if (!isfinite((float)(sup_vec_norm(positions[v]) + sup_vec_norm(frame->velocity[v])))) {
            sup_fail(context, SUP_FAILED,
                     "frame %zu of '%s' is not written: the motion of vertex %zu is not finite",
                     frame->index, frame->body, v);
            return NULL;
        }
    }
    return positions;
}

uint8_t *sup_frame_colours(sup_arena *arena, const sup_frame *frame) {
    if (!frame->rest.colours)
        return NULL;
    uint8_t *bytes = SUP_NEW(arena, uint8_t, 3 * frame->rest.vertex_count);
    for (size_t c = 0; c < 3 * frame->rest.vertex_count; c++)
        bytes[c] = (uint8_t)lround(255 * fmin(fmax(frame->rest.colours[c], 0), 1));
    return bytes;
}

const char *sup_frame_name(sup_arena *arena, size_t index, const char *extension) {
    return sup_format(arena, "frame_%04zu.%s", index, extension);
}

static const char *path_of(sup_arena *arena, const sup_frame *frame, size_t index,
                           const char *extension) {
    return sup_path_join(arena, frame->folder, sup_frame_name(arena, index, extension));
}

bool sup_frame_save(sup_context *context, const sup_frame *frame, const char *extension,
                    const sup_text *content) {
    size_t stale = 1;
    while (frame->index == 0 && unlink(path_of(content->arena, frame, stale, extension)) == 0)
        stale++;
    return sup_file_write(context, path_of(content->arena, frame, frame->index, extension),
                          content->data, content->size);
}
