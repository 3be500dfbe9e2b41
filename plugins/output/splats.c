// Writes each frame as Gaussian splats, in the PLY layout of 3DGS (Kerbl et al. 2023).
#include <float.h>

#include "frames.h"
#include "math/harmonics.h"
#include "math/surface.h"

// Where each field starts in a row, up to the higher harmonics; and how many numbers follow them.
enum { CENTER = 0, COLOUR = 6, HIGHER = 9, TAIL = 8 };

// A small round splat for each vertex, so that a viewer can show every body of a scene.
static sup_splats stand_ins(sup_arena *arena, const sup_frame *frame, const sup_vec3 *positions) {
    sup_surface rest = frame->rest;
    size_t count = rest.vertex_count;
    float *scales = SUP_NEW(arena, float, 3 * count), *rotations = SUP_NEW(arena, float, 4 * count),
          *opacities = SUP_NEW(arena, float, count), *harmonics = SUP_NEW(arena, float, 3 * count);
    sup_box box = sup_box_empty();
    for (size_t v = 0; v < count; v++)
        box = sup_box_include(box, rest.vertices[v]);
    double area = rest.triangle_count ? sup_surface_area(rest) : pow(sup_box_size(box), 2);
    for (size_t k = 0; k < 3 * count; k++) {
        scales[k] =
            (float)(0.6 * (frame->spacing > 0 ? frame->spacing : sqrt(area / (double)count)));
        harmonics[k] = rest.colours ? sup_harmonics_base(rest.colours[k]) : 0;
        rotations[4 * (k / 3)] = opacities[k / 3] = 1;
    }
    return (sup_splats){count, count, 0, positions, scales, rotations, opacities, harmonics};
}

static void add_header(sup_text *text, const sup_splats *splats, double time) {
    static const struct {
        const char *name;
        size_t count;
    } numbered[] = {{"f_dc", 3}, {"f_rest"}, {"scale", 3}, {"rot", 4}};
    sup_text_print(text,
                   "ply\nformat binary_%s_endian 1.0\ncomment time %.15g s\nelement vertex %zu\n",
                   SUP_LITTLE_ENDIAN ? "little" : "big", time, splats->count);
    for (int k = 0; k < 6; k++)
        sup_text_print(text, "property float %s%c\n", k < 3 ? "" : "n", 'x' + k % 3);
    for (size_t f = 0; f < SUP_COUNT(numbered); f++) {
        size_t count = f == 1 ? 3 * (sup_harmonics_count(splats->degree) - 1) : numbered[f].count;
        for (size_t k = 0; k < count; k++)
            sup_text_print(text, "property float %s_%zu\n", numbered[f].name, k);
        if (f == 1)
            sup_text_add(text, "property float opacity\n");
    }
    sup_text_add(text, "end_header\n");
}

// Opacity is stored as its logit and scales as their logarithms, so each is kept off its limits.
// Returns how many numbers the row has, or 0 if one of them is not finite.
static size_t make_row(const sup_splats *splats, size_t s, float *row) {
    size_t higher = sup_harmonics_count(splats->degree) - 1, size = HIGHER + 3 * higher + TAIL;
    const float *harmonics = splats->harmonics + 3 * (higher + 1) * s;
    float *tail = row + HIGHER + 3 * higher;
    double opacity = sup_clamp(splats->opacities[s], 1e-7, 1 - 1e-7);
    tail[0] = (float)log(opacity / (1 - opacity));
    for (size_t i = 0; i < 3; i++) {
        row[CENTER + i] = (float)splats->centers[s].e[i];
        row[COLOUR + i] = harmonics[i];
        for (size_t m = 0; m < higher; m++)
            row[HIGHER + i * higher + m] = harmonics[3 * (m + 1) + i];
        tail[1 + i] = (float)log(sup_max(sqrtf(FLT_MIN), splats->scales[3 * s + i]));
    }
    for (size_t i = 0; i < 4; i++)
        tail[4 + i] = splats->rotations[4 * s + i];
    for (size_t k = 0; k < size; k++)
        if (!isfinite(row[k]))
            return 0;
    return size;
}

static bool write_frame(void *self, sup_context *context, sup_arena *scratch,
                        const sup_frame *frame) {
    sup_splats splats = sup_frame_splats(frame, scratch);
    if (splats.count == 0) {
        const sup_vec3 *positions = sup_frame_positions(context, scratch, frame);
        if (!positions)
            return false;
        splats = stand_ins(scratch, frame, positions);
        if (frame->index == 0)
            sup_note(context,
                     "the geometry of '%s' has no splats, so the format 'splats' shows each of its "
                     "vertices as a round one",
                     frame->body);
    }
    sup_text text = sup_text_create(scratch);
    add_header(&text, &splats, frame->time);
    float row[HIGHER + 3 * SUP_MOST_HARMONICS + TAIL] = {0};
    for (size_t s = 0; s < splats.count; s++) {
        size_t size = make_row(&splats, s, row) * sizeof *row;
        if (size == 0)
            return sup_fail(context, SUP_FAILED,
                            "frame %zu of '%s' is not written: splat %zu is not finite",
                            frame->index, frame->body, s);
        if (s == 0)
            text.data = sup_reserve(scratch, text.data, text.size + splats.count * size + 1, 1);
        sup_text_append(&text, row, size);
    }
    return sup_frame_save(context, frame, "splats.ply", &text);
}

static const sup_output_vtable vtable = {write_frame};

const sup_plugin sup_output_splats = {
    SUP_PLUGIN_HEAD,
    .kind = "output",
    .name = "splats",
    .summary = "the deformed Gaussian splats, as a 3DGS PLY file a frame",
    .citation = "Xie, Zong, Qiu, Li, Feng, Yang and Jiang 2024, PhysGaussian",
    .create = sup_frames_create,
    SUP_VTABLE(vtable)};
