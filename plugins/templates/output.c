// An output format: one CSV file, with a row for each vertex of each frame. supple/output.h has the
// contract.
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "supple/output.h"

static void *create(const sup_setup *setup) { return SUP_NEW(setup->arena, char, 1); }

static bool write_frame(void *self, sup_context *context, sup_arena *scratch,
                        const sup_frame *frame) {
    for (size_t v = 0; v < frame->rest.vertex_count; v++)
        if (!isfinite(sup_vec_norm(frame->displacement[v])))
            return sup_fail(context, SUP_FAILED, "the motion of vertex %zu is not finite", v);
    size_t room = strlen(frame->folder) + sizeof "/my_plugin.csv";
    char *path = SUP_NEW(scratch, char, room);
    (void)snprintf(path, room, "%s/my_plugin.csv", frame->folder);
    // The first frame replaces what an earlier run left.
    FILE *file = fopen(path, frame->index == 0 ? "w" : "a");
    bool written = file && (frame->index > 0 || fputs("time,vertex,x,y,z\n", file) >= 0);
    for (size_t v = 0; v < frame->rest.vertex_count && written; v++) {
        sup_vec3 x = sup_vec_add(frame->rest.vertices[v], frame->displacement[v]);
        written = fprintf(file, "%.15g,%zu,%.15g,%.15g,%.15g\n", frame->time, v, x.x, x.y, x.z) > 0;
    }
    return (file && fclose(file) == 0 && written) ||
           sup_fail(context, SUP_FAILED, "%s: cannot write it: %s", path, strerror(errno));
}

static const sup_output_vtable vtable = {write_frame};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "output",
    .name = "my_plugin", .summary = "the positions of the vertices, in one CSV file",
    .create = create,    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
