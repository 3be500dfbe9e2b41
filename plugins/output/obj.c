// Writes each frame as a Wavefront OBJ file.
#include <inttypes.h>

#include "frames.h"

static bool write_frame(void *self, sup_context *context, sup_arena *scratch,
                        const sup_frame *frame) {
    const sup_vec3 *x = sup_frame_positions(context, scratch, frame);
    if (!x)
        return false;
    const uint8_t *colours = sup_frame_colours(scratch, frame);
    sup_text text = sup_text_create(scratch);
    sup_text_print(&text, "# time %.15g s\n", frame->time);
    for (size_t v = 0; v < frame->rest.vertex_count; v++) {
        sup_text_print(&text, "v %.15g %.15g %.15g", x[v].x, x[v].y, x[v].z);
        for (size_t c = 0; c < 3 && colours; c++)
            sup_text_print(&text, " %.4g", colours[3 * v + c] / 255.0);
        sup_text_add(&text, "\n");
    }
    // Some viewers draw no vertex that is not part of an element.
    for (size_t v = 0; v < frame->rest.vertex_count && frame->rest.triangle_count == 0; v++)
        sup_text_print(&text, "p %zu\n", v + 1);
    for (size_t t = 0; t < frame->rest.triangle_count; t++) {
        const uint32_t *corners = frame->rest.triangles + 3 * t;
        sup_text_print(&text, "f %" PRIu32 " %" PRIu32 " %" PRIu32 "\n", corners[0] + 1,
                       corners[1] + 1, corners[2] + 1);
    }
    return sup_frame_save(context, frame, "obj", &text);
}

static const sup_output_vtable vtable = {write_frame};

const sup_plugin sup_output_obj = {SUP_PLUGIN_HEAD,
                                   .kind = "output",
                                   .name = "obj",
                                   .summary = "the deformed mesh, as an OBJ file a frame",
                                   .create = sup_frames_create,
                                   SUP_VTABLE(vtable)};
