// NIfTI-1 and NIfTI-2, single or as a pair of .hdr and .img, and their forerunner Analyze 7.5.
#include <string.h>

#include "core/inflate.h"
#include "image.h"

enum { LONGEST_HEADER = 540 };

// The two versions have the same fields, at other offsets and in other widths.
typedef struct layout {
    const char *name;
    size_t size, magic, datatype, dim, pixdim, vox_offset, scl_slope, units, qform_code, quatern,
        srow;
    sup_binary dim_type, real_type, offset_type, units_type, code_type;
} layout;

static const layout layouts[] = {{"NIfTI-1", 348, 344, 70, 40, 76, 108, 112, 123, 252, 256, 280,
                                  SUP_INT16, SUP_FLOAT32, SUP_FLOAT32, SUP_UINT8, SUP_INT16},
                                 {"NIfTI-2", 540, 4, 12, 16, 104, 168, 176, 500, 344, 352, 400,
                                  SUP_INT64, SUP_FLOAT64, SUP_INT64, SUP_INT32, SUP_INT32}};

typedef struct header {
    const layout *at; // NULL if the bytes are no header
    bool big_endian;
    size_t size;
    char bytes[LONGEST_HEADER];
} header;

static header header_of(sup_bytes head) {
    header h = {0};
    if (sup_bytes_are_gzip(head))
        h.size = sup_inflate_head(head, sizeof h.bytes, h.bytes);
    else
        memcpy(h.bytes, head.data, h.size = sup_size_min(head.size, sizeof h.bytes));
    for (size_t k = 0; k < 2 * SUP_COUNT(layouts) && !h.at; k++) {
        h.big_endian = k % 2;
        const layout *at = &layouts[k / 2];
        if (sup_binary_read(h.bytes, SUP_INT32, h.big_endian) == (double)at->size)
            h.at = at;
    }
    return h;
}

// '+' if the voxels follow the header, 'i' if they are in another file, and 0 for Analyze.
static int magic_of(const header *h) {
    const char *magic = h->bytes + h->at->magic;
    return magic[0] == 'n' && (magic[1] == '+' || magic[1] == 'i') &&
                   (magic[2] == '1' || magic[2] == '2')
               ? magic[1]
               : 0;
}

static double number(const header *h, size_t offset, sup_binary type, int index) {
    return sup_binary_read(h->bytes + offset + (size_t)index * sup_binary_size(type), type,
                           h->big_endian);
}

static double real(const header *h, size_t offset, int index) {
    return number(h, offset, h->at->real_type, index);
}

static sup_vec3 reals(const header *h, size_t offset, int index) {
    return sup_vec(real(h, offset, index), real(h, offset, index + 1), real(h, offset, index + 2));
}

// The length of a path without this extension, which may be gzipped; 0 if it has another.
static size_t length_before(const char *path, const char *extension) {
    char packed[16] = {0};
    memcpy(packed, extension, 4);
    memcpy(packed + 4, ".gz", 4);
    return sup_path_has_extension(path, extension) ? strlen(path) - 4
           : sup_path_has_extension(path, packed)  ? strlen(path) - 7
                                                   : 0;
}

// The other file of a pair, or NULL.
static const char *partner(sup_arena *arena, const char *path) {
    static const char *const endings[2][4] = {{".hdr", ".HDR", ".hdr.gz", ".HDR.GZ"},
                                              {".img", ".IMG", ".img.gz", ".IMG.GZ"}};
    size_t own = length_before(path, ".hdr"), length = own + length_before(path, ".img");
    for (size_t k = 0; length && k < SUP_COUNT(endings[0]); k++) {
        const char *other = sup_format(arena, "%.*s%s", (int)length, path, endings[own > 0][k]);
        if (sup_file_exists(other))
            return other;
    }
    return NULL;
}

bool sup_nifti_begins(const char *path, sup_bytes head) {
    header h = header_of(head);
    return (h.at && (magic_of(&h) || length_before(path, ".hdr"))) || length_before(path, ".img");
}

bool sup_nifti_files(const sup_volume *image, sup_arena *scratch, sup_paths *files) {
    const char *other = partner(scratch, image->path);
    if (other)
        SUP_PUSH(scratch, files->paths, files->count, other);
    return true;
}

static bool read_sizes(sup_volume *image, const header *h) {
    double rank = number(h, h->at->dim, h->at->dim_type, 0), sizes[3] = {1, 1, 1}, volumes = 1;
    if (rank < 1 || rank > 7)
        return sup_volume_fail(image, "its header is damaged: it claims %g dimensions", rank);
    for (int i = 0; i < (int)rank; i++) {
        double size = number(h, h->at->dim, h->at->dim_type, i + 1);
        if (i < 3)
            sizes[i] = size;
        else
            volumes *= sup_max(size, 1);
    }
    if (volumes > 1)
        return sup_volume_fail(image,
                               "it holds %.10g volumes, as a time series or a field of vectors "
                               "does; save the one to simulate",
                               volumes);
    return sup_volume_size(image, sizes);
}

static bool read_coding(const sup_volume *image, const header *h, sup_coding *coding) {
    static const int codes[] = {
        [SUP_INT8] = 256,   [SUP_UINT8] = 2,    [SUP_INT16] = 4,    [SUP_UINT16] = 512,
        [SUP_INT32] = 8,    [SUP_UINT32] = 768, [SUP_FLOAT32] = 16, [SUP_FLOAT64] = 64,
        [SUP_INT64] = 1024, [SUP_UINT64] = 1280};
    int code = (int)number(h, h->at->datatype, SUP_INT16, 0);
    double slope = real(h, h->at->scl_slope, 0), intercept = real(h, h->at->scl_slope, 1);
    bool scaled = isfinite(slope) && slope != 0;
    for (size_t type = 0; type < SUP_COUNT(codes); type++)
        if (codes[type] == code) {
            *coding = (sup_coding){(sup_binary)type, h->big_endian, scaled ? slope : 1,
                                   scaled && isfinite(intercept) ? intercept : 0};
            return true;
        }
    return sup_volume_fail(
        image, "its voxels are %s (datatype %d); save integers, float32 or float64",
        code == 128 || code == 2304                  ? "RGB colours"
        : code == 32 || code == 1792 || code == 2048 ? "complex numbers"
                                                     : "of a type that is not read",
        code);
}

// The header holds the vector part of a unit quaternion, and the handedness in pixdim[0].
static sup_mat3 qform_turn(const header *h) {
    sup_vec3 v = reals(h, h->at->quatern, 0);
    // Near a half turn, what is left for the scalar part is rounding.
    double rest = 1 - sup_vec_dot(v, v), w = rest < 1e-7 ? 0 : sqrt(rest);
    sup_mat3 K = sup_mat_skew(w == 0 ? sup_vec_unit(v) : v);
    return sup_mat_mul(sup_mat_add(sup_mat_identity(), sup_mat_mix(2 * w, K, 2, sup_mat_mul(K, K))),
                       sup_mat_diagonal(1, 1, real(h, h->at->pixdim, 0) < 0 ? -1 : 1));
}

static bool read_place(sup_volume *image, const header *h) {
    const layout *at = h->at;
    bool is_nifti = magic_of(h) != 0;
    bool qform = is_nifti && number(h, at->qform_code, at->code_type, 0) > 0,
         sform = is_nifti && number(h, at->qform_code, at->code_type, 1) > 0;
    unsigned units = is_nifti ? (unsigned)(int)number(h, at->units, at->units_type, 0) & 7U : 2;
    if (units == 0 || units > 3)
        sup_volume_warn(image, "the file names no unit of length; millimetres are assumed");
    sup_vec3 side = reals(h, at->pixdim, 1), origin = {{0}};
    sup_mat3 steps = sup_mat_diagonal(fabs(side.x), fabs(side.y), fabs(side.z));
    if (sform) {
        steps = sup_mat_transpose(sup_mat_from_columns(reals(h, at->srow, 0), reals(h, at->srow, 4),
                                                       reals(h, at->srow, 8)));
        origin = sup_vec(real(h, at->srow, 3), real(h, at->srow, 7), real(h, at->srow, 11));
    } else if (qform) {
        steps = sup_mat_mul(qform_turn(h), steps);
        origin = reals(h, at->quatern, 3);
    } else {
        sup_volume_warn(image, "the file gives no orientation; its axes are taken as x, y and z");
    }
    if (sform && qform && sup_mat_det(steps) * sup_mat_det(qform_turn(h)) < 0)
        sup_volume_warn(image, "its sform and qform are mirror images; the sform is used");
    image->format = sup_format(image->arena, "%s%s", is_nifti ? at->name : "Analyze 7.5",
                               sform   ? ", placed by its sform"
                               : qform ? ", placed by its qform"
                                       : "");
    image->has_spacing = true;
    image->has_position = sform || qform;
    image->to_patient = image->has_position ? sup_vec(1, 1, 1) : sup_vec(0, 0, 0);
    return sup_volume_place(image, origin, steps, units == 1 ? 1 : units == 3 ? 1e-6 : 1e-3);
}

static bool read_header(const sup_volume *image, sup_arena *scratch, const char *path, header *h) {
    sup_bytes head;
    size_t size = 0;
    if (!sup_file_read_head(image->context, scratch, path, 1 << 16, &head, &size))
        return false;
    *h = header_of(head);
    if (h->at && h->size >= h->at->size)
        return true;
    sup_fail(image->context, SUP_BAD_INPUT, "%s: %s", path,
             h->at || h->size < 4 ? "the file is cut off or damaged in its header"
                                  : "it has no NIfTI header");
    return false;
}

bool sup_nifti_read(sup_volume *image, sup_arena *scratch) {
    const char *other = partner(scratch, image->path), *voxels = image->path;
    bool is_second = length_before(image->path, ".img") > 0;
    header h;
    if (!read_header(image, scratch, is_second && other ? other : image->path, &h))
        return is_second && !other
                   ? sup_volume_fail(image, "its header, a .hdr file of the same name, is missing")
                   : false;
    bool is_single = magic_of(&h) == '+';
    if (!is_single && !other)
        return sup_volume_fail(
            image, "it is a header alone, and the .img file of the same name is missing");
    if (!is_single && !is_second)
        voxels = other;
    sup_coding coding = {0};
    if (!read_sizes(image, &h) || !read_coding(image, &h, &coding) || !read_place(image, &h))
        return false;
    double offset = number(&h, h.at->vox_offset, h.at->offset_type, 0);
    if (!(offset >= 0 && offset < 0x1p40))
        return sup_volume_fail(image, "its header is damaged: the voxels start at byte %g", offset);
    size_t count = sup_cells_count(image->raster.nodes),
           start = sup_size_max((size_t)offset, is_single ? h.at->size + 4 : 0);
    sup_bytes data;
    if (!sup_file_read(image->context, scratch, voxels, &data))
        return false;
    // Bare voxels may begin as gzip does.
    bool packed = sup_bytes_are_gzip(data) && (is_single || sup_path_has_extension(voxels, ".gz"));
    if (!sup_volume_data(image, scratch, voxels, packed, start,
                         count * sup_binary_size(coding.type), &data))
        return false;
    image->raster.values = SUP_NEW(image->arena, float, count);
    sup_volume_decode(coding, data.data, count, image->raster.values);
    return true;
}
