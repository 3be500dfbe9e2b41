// NumPy's .npy format, versions 1 to 3.
#include "core/npy.h"

#include <stdlib.h>
#include <string.h>

#include "core/context.h"
#include "core/files.h"

static const char MAGIC[] = "\x93NUMPY";

typedef struct layout {
    char kind; // f, i, u or b
    size_t width;
    bool big_endian, fortran;
} layout;

static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : NULL;
}

static bool parse_header(const char *header, layout *type, sup_array *array) {
    const char *description = value_of(header, "descr"), *order = value_of(header, "fortran_order"),
               *shape = value_of(header, "shape");
    if (!description || !order || !shape || strlen(description) < 3 || *shape++ != '(')
        return false;
    *type = (layout){description[1], strtoul(description + 2, NULL, 10), description[0] == '>',
                     *order == 'T'};
    for (array->rank = 0; *(shape += strspn(shape, ", L")) != ')';) {
        char *end = NULL;
        if (array->rank == SUP_ARRAY_RANK || *shape < '0' || *shape > '9')
            return false;
        array->shape[array->rank++] = strtoull(shape, &end, 10);
        shape = end;
    }
    bool wide = type->width == 2 || type->width == 4 || type->width == 8;
    return type->kind == 'f' ? wide
                             : (type->kind == 'i' || type->kind == 'u' || type->kind == 'b') &&
                                   (wide || type->width == 1);
}

static double decode_half(unsigned bits) {
    unsigned exponent = bits >> 10U & 31U, fraction = bits & 1023U;
    double size = exponent == 31  ? (fraction ? NAN : INFINITY)
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(fraction + 1024, (int)exponent - 25);
    return bits >> 15U ? -size : size;
}

static double decode(const unsigned char *bytes, layout type) {
    union {
        uint64_t bits;
        double wide;
    } word = {0};
    for (size_t i = 0; i < type.width; i++)
        word.bits = word.bits << 8U | bytes[type.big_endian ? i : type.width - 1 - i];
    if (type.kind == 'f' && type.width == 2)
        return decode_half((unsigned)word.bits);
    if (type.kind == 'u' || type.kind == 'b')
        return (double)word.bits;
    if (type.kind == 'i') {
        uint64_t sign = (uint64_t)1 << ((8 * type.width - 1) & 63U);
        return (double)(int64_t)((word.bits ^ sign) - sign);
    }
    union {
        uint32_t bits;
        float narrow;
    } half = {(uint32_t)word.bits};
    return type.width == 8 ? word.wide : half.narrow;
}

// Where the item at `index` in C order stands in Fortran order.
static size_t fortran_index(const sup_array *array, size_t index) {
    size_t result = 0;
    for (size_t axis = array->rank; axis-- > 0; index /= array->shape[axis])
        result = result * array->shape[axis] + index % array->shape[axis];
    return result;
}

static bool parse(sup_context *context, sup_arena *arena, sup_arena *scratch, sup_bytes file,
                  sup_array *array) {
    const unsigned char *bytes = file.data;
    if (file.size < 12 || memcmp(bytes, MAGIC, 6) != 0)
        return sup_fail(context, SUP_BAD_INPUT, "not a NumPy .npy file; save it with numpy.save");
    size_t start = bytes[6] == 1 ? 10 : 12;
    size_t length = (size_t)decode(bytes + 8, (layout){'u', start - 8});
    if (length > file.size - start)
        return sup_fail(context, SUP_BAD_INPUT, "the file is cut off in its header");
    layout type;
    if (!parse_header(sup_format(scratch, "%.*s", (int)length, bytes + start), &type, array))
        return sup_fail(
            context, SUP_BAD_INPUT,
            "unsupported array; save floats, integers or booleans, in at most %d dimensions",
            SUP_ARRAY_RANK);
    size_t count = 1, stored = (file.size - start - length) / type.width;
    for (size_t axis = 0; axis < array->rank; axis++)
        if (__builtin_mul_overflow(count, array->shape[axis], &count))
            count = SIZE_MAX;
    if (count > stored)
        return sup_fail(context, SUP_BAD_INPUT, "the file is cut off: it holds %zu of %zu numbers",
                        stored, count);
    array->data = SUP_NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        array->data[i] = decode(bytes + start + length +
                                    type.width * (type.fortran ? fortran_index(array, i) : i),
                                type);
    return true;
}

bool sup_npy_read(sup_context *context, sup_arena *arena, const char *path, sup_array *array) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_bytes file;
    *array = (sup_array){0};
    bool read =
        sup_file_read(context, scratch, path, &file) &&
        (parse(context, arena, scratch, file, array) || sup_fail_within(context, "%s: ", path));
    sup_arena_destroy(scratch);
    return read;
}

bool sup_npy_write(sup_context *context, const char *path, const sup_array *array) {
    sup_arena *scratch = sup_arena_create(context->arena);
    sup_text file = sup_text_create(scratch);
    sup_text_add(&file, MAGIC);
    sup_text_append(&file, "\1\0\0\0", 4);
    sup_text_print(&file, "{'descr': '%cf8', 'fortran_order': False, 'shape': (",
                   __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<');
    size_t count = 1;
    for (size_t axis = 0; axis < array->rank; axis++) {
        sup_text_print(&file, "%zu, ", array->shape[axis]);
        count *= array->shape[axis];
    }
    sup_text_add(&file, "), }");
    sup_text_print(&file, "%*s\n", (int)(63 - file.size % 64), "");
    file.data[8] = (char)((file.size - 10) % 256);
    file.data[9] = (char)((file.size - 10) / 256);
    sup_text_append(&file, array->data, count * sizeof(double));
    bool written = sup_file_write(context, path, file.data, file.size);
    sup_arena_destroy(scratch);
    return written;
}
