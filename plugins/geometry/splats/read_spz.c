// Niantic's SPZ: an array of bytes for each attribute. Versions 2 and 3 are gzip as a whole;
// version 4 has a plain header, a table of sizes, and a Zstandard stream for each array.
#include <string.h>

#include "../binary.h"
#include "core/inflate.h"
#include "formats.h"

enum { POSITIONS, OPACITIES, COLOURS, SCALES, ROTATIONS, HARMONICS, ARRAYS };
enum { SHORT_HEADER = 16, LONG_HEADER = 32, TABLE_ROW = 16, HAS_EXTENSIONS = 2 };

typedef struct spz {
    size_t version, count;
    int degree, fraction_bits;
    size_t widths[ARRAYS]; // in bytes a splat
    const uint8_t *arrays[ARRAYS];
} spz;

static bool has_magic(const void *bytes, size_t size) {
    return size >= 4 && memcmp(bytes, "NGSP", 4) == 0;
}

bool sup_spz_begins(sup_bytes head) {
    uint8_t start[4];
    return has_magic(head.data, head.size) ||
           has_magic(start, sup_inflate_head(head, sizeof start, start));
}

static bool fail_cut_off(const sup_splat_file *file, const spz *z) {
    return sup_splat_file_fail(
        file, "the file is cut off: it ends within the %zu splats that its header promises",
        z->count);
}

static bool read_header(sup_splat_file *file, sup_bytes header, bool gzip, spz *z) {
    const uint8_t *bytes = header.data;
    if (!has_magic(bytes, header.size))
        return sup_splat_file_fail(file, "it is no SPZ file: it does not begin with 'NGSP'");
    if (header.size < (gzip ? SHORT_HEADER : LONG_HEADER))
        return sup_splat_file_fail(file, "the file is cut off within its header");
    *z = (spz){sup_binary_count(bytes + 4),
               sup_binary_count(bytes + 8),
               bytes[12],
               bytes[13],
               {9, 1, 3, 3}};
    if (gzip ? z->version != 2 && z->version != 3 : z->version != 4)
        return sup_splat_file_fail(file,
                                   "it is SPZ version %zu %s gzip; versions 2 and 3 are read with "
                                   "gzip, and version 4 without",
                                   z->version, gzip ? "with" : "without");
    if (z->degree > 4 || z->fraction_bits > 24)
        return sup_splat_file_fail(
            file, "its header is corrupt: it has harmonics of degree %d and %d fractional bits",
            z->degree, z->fraction_bits);
    z->widths[ROTATIONS] = z->version == 2 ? 3 : 4;
    z->widths[HARMONICS] = 3 * (sup_harmonics_count(z->degree) - 1);
    file->has_extensions = bytes[14] & HAS_EXTENSIONS;
    return true;
}

static bool unpack_gzip(sup_splat_file *file, spz *z) {
    sup_bytes data;
    if (!sup_inflate(file->context, file->scratch, file->path, file->content, SHORT_HEADER,
                     &data) ||
        !read_header(file, data, true, z))
        return false;
    size_t starts[ARRAYS + 1] = {SHORT_HEADER};
    for (size_t a = 0; a < ARRAYS; a++)
        starts[a + 1] = starts[a] + z->widths[a] * z->count;
    if (!sup_inflate(file->context, file->scratch, file->path, file->content, starts[ARRAYS],
                     &data))
        return false;
    if (data.size < starts[ARRAYS])
        return fail_cut_off(file, z);
    for (size_t a = 0; a < ARRAYS; a++)
        z->arrays[a] = (const uint8_t *)data.data + starts[a];
    return true;
}

static bool unpack_streams(sup_splat_file *file, spz *z) {
    if (!read_header(file, file->content, false, z))
        return false;
    const uint8_t *bytes = file->content.data;
    size_t streams = bytes[15], table = sup_binary_count(bytes + 16),
           at = table + TABLE_ROW * streams, needed = z->count ? HARMONICS + (z->degree > 0) : 0;
    if (streams < needed)
        return sup_splat_file_fail(file, "its header is corrupt: it lists %zu streams, and not %zu",
                                   streams, needed);
    if (at > file->content.size)
        return fail_cut_off(file, z);
    for (size_t a = 0; a < needed; a++) {
        double packed = sup_binary_read(bytes + table + TABLE_ROW * a, SUP_UINT64, false);
        if (packed > (double)(file->content.size - at))
            return fail_cut_off(file, z);
        sup_bytes data;
        size_t size = z->widths[a] * z->count;
        if (!sup_inflate(file->context, file->scratch, file->path,
                         (sup_bytes){bytes + at, (size_t)packed}, size + 1, &data))
            return false;
        if (data.size != size)
            return sup_splat_file_fail(
                file, "it is corrupt: stream %zu does not hold the %zu splats that it should",
                a + 1, z->count);
        z->arrays[a] = data.data;
        at += (size_t)packed;
    }
    return true;
}

// The file's order is x, y, z, w. Version 2 omits w. Later ones omit the largest component, whose
// place is in the top two bits, and give each of the others a sign and nine bits.
static void unpack_rotation(const spz *z, const uint8_t *bytes, double *rotation) {
    double q[4] = {0};
    size_t word = z->version == 2 ? 0 : sup_binary_count(bytes),
           omitted = z->version == 2 ? 3 : word >> 30U;
    for (size_t i = 0; i < 3; i++) {
        size_t bits = word >> (20 - 10 * i);
        q[i + (i >= omitted)] =
            z->version == 2 ? bytes[i] / 127.5 - 1
                            : (bits & 512U ? -1 : 1) * sqrt(0.5) * (double)(bits & 511U) / 511;
    }
    q[omitted] = sup_splat_omitted(q);
    for (size_t i = 0; i < 4; i++)
        rotation[(i + 1) % 4] = q[i];
}

// NOLINTBEGIN(clang-analyzer-core.NullDereference): it takes a failure to return true
static void unpack(const spz *z, size_t s, sup_splat *splat) {
    for (size_t i = 0; i < 3; i++) {
        const uint8_t *p = z->arrays[POSITIONS] + 9 * s + 3 * i;
        splat->center.e[i] = ldexp(p[0] + 256.0 * p[1] + 65536.0 * (int8_t)p[2], -z->fraction_bits);
        splat->scale.e[i] = exp(z->arrays[SCALES][3 * s + i] / 16.0 - 10);
        splat->harmonics[0][i] = (float)((z->arrays[COLOURS][3 * s + i] / 255.0 - 0.5) / 0.15);
    }
    splat->opacity = z->arrays[OPACITIES][s] / 255.0;
    unpack_rotation(z, z->arrays[ROTATIONS] + z->widths[ROTATIONS] * s, splat->rotation);
    for (size_t k = 0; k < z->widths[HARMONICS] && 1 + k / 3 < SUP_MOST_HARMONICS; k++)
        splat->harmonics[1 + k / 3][k % 3] =
            (float)z->arrays[HARMONICS][z->widths[HARMONICS] * s + k] / 128 - 1;
}
// NOLINTEND(clang-analyzer-core.NullDereference)

bool sup_spz_read(sup_splat_file *file) {
    spz z = {0};
    if (!(sup_bytes_are_gzip(file->content) ? unpack_gzip : unpack_streams)(file, &z))
        return false;
    file->format = sup_format(file->arena, "SPZ version %zu", z.version);
    sup_splat_file_start(file, z.count, z.degree);
    sup_splat splat = {0};
    for (size_t s = 0; s < z.count; s++) {
        unpack(&z, s, &splat);
        sup_splat_file_add(file, &splat);
    }
    return true;
}
