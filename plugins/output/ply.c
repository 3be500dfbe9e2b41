// Writes each frame as a binary PLY file.
#include "frames.h"

static bool write_frame(void *self, sup_context *context, sup_arena *scratch,
                        const sup_frame *frame) {
    const sup_vec3 *positions = sup_frame_positions(context, scratch, frame);
    if (!positions)
        return false;
    sup_surface rest = frame->rest;
    sup_text text = sup_text_create(scratch);
    sup_text_print(&text,
                   "ply\nformat binary_%s_endian 1.0\ncomment time %.15g s\nelement vertex %zu\n"
                   "property double x\nproperty double y\nproperty double z\n",
                   SUP_LITTLE_ENDIAN ? "little" : "big", frame->time, rest.vertex_count);
    const uint8_t *colours = sup_frame_colours(scratch, frame);
    if (colours)
        sup_text_add(&text, "property uchar red\nproperty uchar green\nproperty uchar blue\n");
    if (rest.triangle_count)
        sup_text_print(&text, "element face %zu\nproperty list uchar int vertex_indices\n",
                       rest.triangle_count);
    sup_text_add(&text, "end_header\n");
    for (size_t v = 0; v < rest.vertex_count; v++) {
        sup_text_append(&text, positions + v, sizeof *positions);
        if (colours)
            sup_text_append(&text, colours + 3 * v, 3);
    }
    for (size_t t = 0; t < rest.triangle_count; t++) {
        sup_text_append(&text, &(uint8_t){3}, 1);
        sup_text_append(&text, rest.triangles + 3 * t, 3 * sizeof *rest.triangles);
    }
    return sup_frame_save(context, frame, "ply", &text);
}

static const sup_output_vtable vtable = {write_frame};

const sup_plugin sup_output_ply = {SUP_PLUGIN_HEAD,
                                   .kind = "output",
                                   .name = "ply",
                                   .summary = "the deformed mesh, as a binary PLY file a frame",
                                   .create = sup_frames_create,
                                   SUP_VTABLE(vtable)};
