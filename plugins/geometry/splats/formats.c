// Tells the format of a file of splats, reads the plainest of them, and keeps what is finite.
#include "formats.h"

#include <stdarg.h>
#include <stdio.h>

#include "../ply.h"
#include "../scan.h"
#include "core/context.h"

// A row of a .splat file: a centre and three scales as floats, then RGBA and a quaternion as bytes.
enum { ROW = 32, ROW_SCALE = 12, ROW_COLOUR = 24, ROW_ROTATION = 28, HEAD_SIZE = 4096 };

typedef enum kind { UNKNOWN, PLY, OTHER_PLY, SPZ, ROWS, UNSUPPORTED } kind;

// Products of several lengths must not overflow.
static const double largest_number = 1e30;

bool sup_splat_file_fail(const sup_splat_file *file, const char *format, ...) {
    char cause[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return sup_fail(file->context, SUP_BAD_INPUT, "%s: %s", file->path, cause);
}

void sup_splat_file_start(sup_splat_file *file, size_t count, int degree) {
    file->stated = count;
    file->stated_degree = degree;
    file->degree = degree < 3 ? degree : 3;
    file->rows = SUP_NEW(file->scratch, uint32_t, count);
    file->centers = SUP_NEW(file->arena, sup_vec3, count);
    file->scales = SUP_NEW(file->arena, float, 3 * count);
    file->rotations = SUP_NEW(file->arena, float, 4 * count);
    file->opacities = SUP_NEW(file->arena, float, count);
    file->harmonics = SUP_NEW(file->arena, float, 3 * sup_harmonics_count(file->degree) * count);
}

void sup_splat_file_add(sup_splat_file *file, const sup_splat *splat) {
    size_t s = file->count, width = sup_harmonics_count(file->degree);
    const double *q = splat->rotation;
    double norm = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]),
           sum = norm + splat->opacity + sup_vec_norm(splat->center) + sup_vec_norm(splat->scale);
    for (size_t m = 0; m < width; m++)
        sum += fabsf(splat->harmonics[m][0]) + fabsf(splat->harmonics[m][1]) +
               fabsf(splat->harmonics[m][2]);
    file->rows[s] = (uint32_t)file->read++;
    if (!(sum < largest_number))
        return;
    if (file->least_opacity > 0 && splat->opacity < file->least_opacity) {
        file->faint++;
        return;
    }
    file->count++;
    file->centers[s] = splat->center;
    file->opacities[s] = (float)splat->opacity;
    for (size_t i = 0; i < 3; i++)
        file->scales[3 * s + i] = (float)fabs(splat->scale.e[i]);
    for (size_t i = 0; i < 4; i++)
        file->rotations[4 * s + i] = (float)(norm > 0 ? q[i] / norm : i == 0);
    memcpy(file->harmonics + 3 * width * s, splat->harmonics, width * sizeof *splat->harmonics);
}

static sup_splat row_splat(const uint8_t *row) {
    sup_splat splat = {.opacity = row[ROW_COLOUR + 3] / 255.0};
    for (size_t i = 0; i < 3; i++) {
        splat.center.e[i] = sup_binary_read(row + 4 * i, SUP_FLOAT32, false);
        splat.scale.e[i] = sup_binary_read(row + ROW_SCALE + 4 * i, SUP_FLOAT32, false);
        splat.harmonics[0][i] = sup_harmonics_base(row[ROW_COLOUR + i] / 255.0);
    }
    for (size_t i = 0; i < 4; i++)
        splat.rotation[i] = row[ROW_ROTATION + i] / 128.0 - 1;
    return splat;
}

// The format has no header. A row looks right if it has a unit quaternion and sane scales.
static double share_of_likely_rows(sup_bytes content) {
    size_t rows = sup_size_min(content.size, HEAD_SIZE) / ROW, likely = 0;
    for (size_t r = 0; r < rows; r++) {
        sup_splat splat = row_splat((const uint8_t *)content.data + r * ROW);
        const double *q = splat.rotation;
        likely += fabs(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3] - 1) < 0.04 &&
                  sup_min(splat.scale.x, sup_min(splat.scale.y, splat.scale.z)) >= 0 &&
                  sup_vec_norm(splat.scale) > 1e-9 && sup_vec_norm(splat.scale) < 1e4;
    }
    return rows ? (double)likely / (double)rows : 0;
}

static bool read_rows(sup_splat_file *file) {
    if (file->content.size % ROW != 0)
        return sup_splat_file_fail(file,
                                   "the file is cut off, or is no .splat file: its %zu bytes are "
                                   "not a whole number of rows of %d",
                                   file->content.size, ROW);
    if (share_of_likely_rows(file->content) < 0.25)
        return sup_splat_file_fail(file, "it is no .splat file, or is corrupt: its rows do not "
                                         "hold scales and unit quaternions");
    file->format = ".splat";
    sup_splat_file_start(file, file->content.size / ROW, 0);
    for (size_t r = 0; r < file->stated; r++) {
        sup_splat splat = row_splat((const uint8_t *)file->content.data + r * ROW);
        sup_splat_file_add(file, &splat);
    }
    return true;
}

static kind find_format(sup_arena *arena, const char *path, sup_bytes content, size_t size) {
    if (sup_spz_begins(content))
        return SPZ;
    sup_text head = sup_text_create(arena);
    sup_text_append(&head, content.data, sup_size_min(content.size, HEAD_SIZE));
    sup_bytes text = sup_bytes_decode(arena, (sup_bytes){head.data, head.size});
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    if (sup_scan_seek(&scan) && sup_word_is(sup_scan_word(&scan), "ply"))
        return sup_ply_holds_splats(text) ? PLY : OTHER_PLY;
    if (size % ROW == 0 && size / ROW >= 8 && share_of_likely_rows(content) > 0.9)
        return ROWS;
    // The content is damaged or says too little; the reader that the name asks for can tell which.
    if (sup_path_has_extension(path, ".ksplat") || sup_path_has_extension(path, ".sog"))
        return UNSUPPORTED;
    if (sup_path_has_extension(path, ".spz"))
        return SPZ;
    return sup_path_has_extension(path, ".splat") ? ROWS : UNKNOWN;
}

bool sup_splats_recognises(const char *path, sup_bytes head, size_t file_size) {
    sup_arena *arena = sup_arena_root();
    if (!arena)
        return false;
    kind found = find_format(arena, path, head, file_size);
    sup_arena_destroy(arena);
    return found != UNKNOWN && found != OTHER_PLY;
}

bool sup_splat_file_parse(sup_splat_file *file) {
    if (file->content.size == 0)
        return sup_splat_file_fail(file, "the file is empty");
    kind found = find_format(file->scratch, file->path, file->content, file->content.size);
    if (found == UNKNOWN || found == UNSUPPORTED)
        return sup_splat_file_fail(file, "%s; give a PLY, compressed PLY, .splat or .spz file",
                                   found == UNKNOWN ? "it is not a file of splats"
                                                    : ".ksplat and .sog files are not read");
    file->up = sup_vec(0, found == SPZ ? 1 : -1, 0);
    if (!(found == SPZ ? sup_spz_read : found == ROWS ? read_rows : sup_splat_ply_read)(file))
        return false;
    if (file->stated == 0)
        return sup_splat_file_fail(file, "it holds no splats");
    return file->count + file->faint > 0 ||
           sup_splat_file_fail(file, "none of its %zu splats is finite", file->stated);
}
