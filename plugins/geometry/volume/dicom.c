// The data elements of a DICOM file (PS3.5 and PS3.10), as far as a volume needs them.
#include "dicom.h"

#include <stdlib.h>
#include <string.h>

#include "core/context.h"

enum { PREAMBLE = 128, DEEPEST = 32, LONGEST_TEXT = 255 };

static const uint32_t UNDEFINED = 0xFFFFFFFF, ITEM = 0xFFFEE000, ITEM_END = 0xFFFEE00D,
                      SEQUENCE_END = 0xFFFEE0DD, PIXELS = 0x7FE00010, MODALITY_TABLE = 0x00283000,
                      PER_FRAME = 0x52009230;

static const char IMPLICIT[] = "1.2.840.10008.1.2", EXPLICIT[] = "1.2.840.10008.1.2.1",
                  BIG_ENDIAN_SYNTAX[] = "1.2.840.10008.1.2.2",
                  DEFLATED[] = "1.2.840.10008.1.2.1.99";

// What is kept of an element: its text, a binary count, or so many decimal numbers.
enum { TEXT = -1, BINARY = 0 };

static const struct {
    uint32_t tag;
    int form;
    size_t offset;
} kept[] = {{0x00020002, TEXT, offsetof(sup_slice, class)},
            {0x00020010, TEXT, offsetof(sup_slice, syntax)},
            {0x00080008, TEXT, offsetof(sup_slice, image_type)},
            {0x00080016, TEXT, offsetof(sup_slice, class)},
            {0x00080018, TEXT, offsetof(sup_slice, instance)},
            {0x00080060, TEXT, offsetof(sup_slice, modality)},
            {0x0008103E, TEXT, offsetof(sup_slice, description)},
            {0x00180050, 1, offsetof(sup_slice, thickness)},
            {0x0020000E, TEXT, offsetof(sup_slice, series)},
            {0x00200011, 1, offsetof(sup_slice, number)},
            {0x00200032, 3, offsetof(sup_slice, position)},
            {0x00200037, 6, offsetof(sup_slice, orientation)},
            {0x00280002, BINARY, offsetof(sup_slice, samples)},
            {0x00280004, TEXT, offsetof(sup_slice, photometric)},
            {0x00280008, 1, offsetof(sup_slice, frames)},
            {0x00280010, BINARY, offsetof(sup_slice, rows)},
            {0x00280011, BINARY, offsetof(sup_slice, columns)},
            {0x00280030, 2, offsetof(sup_slice, spacing)},
            {0x00280100, BINARY, offsetof(sup_slice, bits)},
            {0x00280101, BINARY, offsetof(sup_slice, stored)},
            {0x00280102, BINARY, offsetof(sup_slice, high_bit)},
            {0x00280103, BINARY, offsetof(sup_slice, is_signed)},
            {0x00281052, 1, offsetof(sup_slice, intercept)},
            {0x00281053, 1, offsetof(sup_slice, slope)}};

// The sequences in which a file of many frames places them: the shared and per-frame groups, and
// within those the position, orientation, pixel measures and rescaling.
static const uint32_t entered[] = {0x52009229, 0x52009230, 0x00209113,
                                   0x00209116, 0x00289110, 0x00289145};

typedef struct parser {
    sup_arena *arena;
    const uint8_t *bytes;
    size_t at, size;
    bool implicit, big_endian;
    sup_slices frames; // from the per-frame groups
} parser;

typedef struct element {
    uint32_t tag, length;
    bool unknown; // of VR UN, whose items are implicit and little-endian
} element;

static bool has_preamble(sup_bytes head) {
    return head.size >= PREAMBLE + 4 && memcmp((const char *)head.data + PREAMBLE, "DICM", 4) == 0;
}

static bool is_vr(const uint8_t *c) {
    return c[0] >= 'A' && c[0] <= 'Z' && c[1] >= 'A' && c[1] <= 'Z';
}

static uint32_t take(parser *p, sup_binary type) {
    p->at += sup_binary_size(type);
    return (uint32_t)sup_binary_read(p->bytes + p->at - sup_binary_size(type), type, p->big_endian);
}

static bool next_element(parser *p, element *e) {
    if (p->size - p->at < 8)
        return false;
    uint32_t group = take(p, SUP_UINT16);
    *e = (element){group << 16U | take(p, SUP_UINT16)};
    bool is_long = true;
    if (!p->implicit && group != ITEM >> 16U) {
        const char vr[] = {(char)p->bytes[p->at], (char)p->bytes[p->at + 1], 0};
        is_long = is_vr(p->bytes + p->at) && strstr("OB OD OF OL OV OW SQ SV UC UN UR UT UV", vr);
        e->unknown = strcmp(vr, "UN") == 0;
        if (is_long && p->size - p->at < 8)
            return false;
        p->at += is_long ? 4 : 2;
    }
    e->length = take(p, is_long ? SUP_UINT32 : SUP_UINT16);
    return e->length == UNDEFINED || e->length <= p->size - p->at;
}

// Older files have no preamble. They begin with short elements of group 2 or 8, in rising order.
bool sup_dicom_begins(const char *path, sup_bytes head) {
    if (has_preamble(head) || head.size < 8)
        return has_preamble(head);
    parser p = {NULL, head.data, 0, head.size, !is_vr((const uint8_t *)head.data + 4)};
    element e = {0};
    for (uint32_t k = 0, last = 0; k < 2; k++, last = e.tag, p.at += e.length)
        if (!next_element(&p, &e) || e.tag <= last || e.length > LONGEST_TEXT ||
            (e.tag >> 16U != 2 && e.tag >> 16U != 8))
            return false;
    return true;
}

static void keep_value(const parser *p, element e, sup_slice *slice) {
    size_t k = 0;
    while (k < SUP_COUNT(kept) && kept[k].tag != e.tag)
        k++;
    if (k == SUP_COUNT(kept) || e.length < 1)
        return;
    void *field = (char *)slice + kept[k].offset;
    if (kept[k].form == BINARY) {
        *(double *)field =
            e.length == 2 ? sup_binary_read(p->bytes + p->at, SUP_UINT16, p->big_endian) : NAN;
        return;
    }
    char text[LONGEST_TEXT + 1] = {0}, *next = text;
    memcpy(text, p->bytes + p->at, sup_size_min(e.length, LONGEST_TEXT));
    for (size_t n = strlen(text); n > 0 && text[n - 1] == ' '; n--)
        text[n - 1] = '\0';
    for (char *c = text; *c; c++)
        *c = (char)(*c >= ' ' && *c <= '~' ? *c : '?');
    if (kept[k].form == TEXT)
        *(const char **)field = sup_format(p->arena, "%s", text);
    for (int i = 0; i < kept[k].form && text[0]; i++) {
        const char *start = next;
        double number = strtod(start, &next);
        next += strspn(next, " ");
        ((double *)field)[i] = next > start && (!*next || *next == '\\') ? number : NAN;
        next += *next == '\\';
    }
}

static bool read_elements(parser *p, size_t end, int depth, sup_slice *slice);

// What the items hold goes to `slice`, unless that is NULL.
static bool read_sequence(parser *p, element sequence, int depth, sup_slice *slice) {
    size_t end = sequence.length == UNDEFINED ? SIZE_MAX : p->at + sequence.length;
    bool implicit = p->implicit, big_endian = p->big_endian;
    p->implicit = implicit || sequence.unknown;
    p->big_endian = big_endian && !sequence.unknown;
    while (p->at < end) {
        element item;
        if (depth == DEEPEST || !next_element(p, &item) ||
            (item.tag != ITEM && item.tag != SEQUENCE_END))
            return false;
        if (item.tag == SEQUENCE_END)
            break;
        bool is_frame = slice && depth == 0 && sequence.tag == PER_FRAME;
        sup_slice frame = is_frame ? *slice : (sup_slice){0};
        if (!slice && item.length != UNDEFINED)
            p->at += item.length;
        else if (!read_elements(p, item.length == UNDEFINED ? SIZE_MAX : p->at + item.length,
                                depth + 1, is_frame ? &frame : slice))
            return false;
        if (is_frame && (double)p->frames.count < frame.frames)
            SUP_PUSH(p->arena, p->frames.slices, p->frames.count, frame);
    }
    p->implicit = implicit;
    p->big_endian = big_endian;
    return true;
}

// Reads to `end`, to the end of an item, or at the top to the pixels.
static bool read_elements(parser *p, size_t end, int depth, sup_slice *slice) {
    while (p->at < end) {
        element e;
        if (!next_element(p, &e))
            return false;
        if (e.tag == ITEM_END)
            return depth > 0;
        if (slice && e.tag == PIXELS && depth == 0) {
            slice->offset = p->at;
            slice->size = e.length == UNDEFINED ? 0 : e.length;
            return true;
        }
        bool enters = false;
        for (size_t k = 0; slice && k < SUP_COUNT(entered); k++)
            enters = enters || e.tag == entered[k];
        if (slice && e.tag == MODALITY_TABLE && e.length > 0)
            slice->has_table = true;
        if (enters || e.length == UNDEFINED) {
            if (!read_sequence(p, e, depth, enters ? slice : NULL))
                return false;
            continue;
        }
        if (slice)
            keep_value(p, e, slice);
        p->at += e.length;
    }
    return true;
}

// The file's own group 2 is explicit and little-endian, and names the syntax of the rest.
static bool read_syntax(parser *p, sup_slice *slice) {
    while (p->size - p->at >= 2 && p->bytes[p->at] == 2 && p->bytes[p->at + 1] == 0) {
        element e;
        if (!next_element(p, &e) || e.length == UNDEFINED)
            return false;
        keep_value(p, e, slice);
        p->at += e.length;
    }
    // Some writers name one syntax and use the other, so the first element decides.
    p->implicit = p->size - p->at >= 6 && !is_vr(p->bytes + p->at + 4);
    p->big_endian = slice->big_endian = strcmp(slice->syntax, BIG_ENDIAN_SYNTAX) == 0;
    return p->at < p->size;
}

static bool refuse(const sup_volume *image, const sup_slice *slice, const char *cause) {
    return sup_fail(image->context, SUP_BAD_INPUT, "%s: %s", slice->path, cause);
}

static bool check_syntax(const sup_volume *image, const sup_slice *slice) {
    static const char *const names[][2] = {
        {".1.99", "deflate"}, {".4.5", "JPEG"},           {".4.70", "lossless JPEG"},
        {".4.8", "JPEG-LS"},  {".4.9", "JPEG 2000"},      {".4.20", "JPEG 2000"},
        {".4.11", "JPEG XL"}, {".4.10", "a video codec"}, {".5", "RLE"}};
    const char *syntax = slice->syntax, *name = "a method that is not known";
    if (!syntax[0] || !strcmp(syntax, IMPLICIT) || !strcmp(syntax, EXPLICIT) ||
        !strcmp(syntax, BIG_ENDIAN_SYNTAX))
        return true;
    for (size_t k = 0; k < SUP_COUNT(names) && strncmp(syntax, IMPLICIT, strlen(IMPLICIT)) == 0;
         k++)
        if (strncmp(syntax + strlen(IMPLICIT), names[k][0], strlen(names[k][0])) == 0)
            name = names[k][1];
    return refuse(image, slice,
                  sup_format(image->arena,
                             "it is compressed with %s (transfer syntax %s), which is not read; "
                             "unpack the series with `gdcmconv --raw`, or convert it to NIfTI",
                             name, syntax));
}

// Whether a file without pixels should have had some: it has a size, or its class is CT or MR.
static bool is_image(const sup_slice *slice) {
    return !isnan(slice->rows) || strcmp(slice->class, "1.2.840.10008.5.1.4.1.1.2") == 0 ||
           strcmp(slice->class, "1.2.840.10008.5.1.4.1.1.4") == 0;
}

bool sup_dicom_scan(const sup_volume *image, sup_arena *arena, const char *path,
                    sup_slices *found) {
    sup_slice slice = {path};
    for (size_t k = 0; k < SUP_COUNT(kept); k++) {
        void *field = (char *)&slice + kept[k].offset;
        if (kept[k].form == TEXT)
            *(const char **)field = "";
        for (int i = 0; i < (kept[k].form == BINARY ? 1 : kept[k].form); i++)
            ((double *)field)[i] = NAN;
    }
    slice.slope = slice.frames = slice.samples = 1;
    slice.intercept = slice.is_signed = slice.number = 0;
    sup_arena *scratch = sup_arena_create(arena);
    sup_bytes file;
    if (!sup_file_read(image->context, scratch, path, &file))
        return false;
    parser p = {arena, file.data, has_preamble(file) ? PREAMBLE + 4 : 0, file.size};
    bool begins = sup_dicom_begins(path, file), whole = begins && read_syntax(&p, &slice) &&
                                                        strcmp(slice.syntax, DEFLATED) != 0 &&
                                                        read_elements(&p, p.size, 0, &slice);
    sup_arena_destroy(scratch);
    if (!whole && strcmp(slice.syntax, DEFLATED) == 0)
        return check_syntax(image, &slice);
    if (whole && !slice.offset && !is_image(&slice))
        return true;
    if (!whole || !slice.offset) {
        slice.fault = whole ? "it has no integer pixel data; the file may be cut off"
                      : begins
                          ? sup_format(arena, "the file is cut off or damaged at byte %zu of %zu",
                                       p.at, p.size)
                          : "it is not DICOM, or is cut off";
        SUP_PUSH(arena, found->slices, found->count, slice);
        return slice.series[0] || refuse(image, &slice, slice.fault);
    }
    if (p.frames.count == 0)
        SUP_PUSH(arena, found->slices, found->count, slice);
    for (size_t k = 0; k < p.frames.count; k++) {
        sup_slice frame = p.frames.slices[k];
        frame.frame = k;
        frame.offset = slice.offset;
        frame.size = slice.size;
        SUP_PUSH(arena, found->slices, found->count, frame);
    }
    if (slice.frames > 1 && (double)p.frames.count != slice.frames)
        found->slices[found->count - 1].position[0] = NAN;
    return true;
}

static double stored_bits(const sup_slice *slice) {
    return isnan(slice->stored) ? slice->bits : slice->stored;
}

bool sup_dicom_check(const sup_volume *image, const sup_slice *s) {
    if (!check_syntax(image, s))
        return false;
    if (s->fault)
        return refuse(image, s, s->fault);
    if (s->samples != 1 || strstr(s->photometric, "COLOR"))
        return refuse(image, s, "it is a colour picture; give the scan's own grey slices");
    if (strstr(s->image_type, "MOSAIC"))
        return refuse(image, s, "it is a mosaic of slices, which is not read; convert it to NIfTI");
    if (s->has_table)
        return refuse(image, s,
                      "it is rescaled by a Modality LUT, which is not read; convert it to NIfTI");
    double stored = stored_bits(s);
    if ((s->bits != 8 && s->bits != 16 && s->bits != 32) || stored < 1 || stored > s->bits ||
        s->high_bit >= s->bits || s->high_bit < stored - 1)
        return refuse(
            image, s,
            sup_format(
                image->arena,
                "its Bits Stored is %g and its Bits Allocated %g; only 8, 16 and 32 are read",
                stored, s->bits));
    if (!(s->rows * s->columns >= 1 && s->frames >= 1 &&
          s->rows * s->columns * s->frames * s->bits / 8 <= (double)s->size))
        return refuse(
            image, s,
            sup_format(image->arena,
                       "the file is cut off or damaged: %zu bytes cannot hold %g x %g x %g pixels",
                       s->size, s->columns, s->rows, s->frames));
    double place = s->spacing[0] + s->spacing[1];
    for (int i = 0; i < 6; i++)
        place += s->orientation[i] + s->position[i / 2];
    if (!isfinite(place))
        return refuse(image, s,
                      "it lacks a usable Image Position, Image Orientation or Pixel Spacing, so it "
                      "is no slice of a volume");
    return isfinite(s->slope + s->intercept) ||
           refuse(image, s, "its Rescale Slope or Rescale Intercept is not a number");
}

bool sup_dicom_pixels(const sup_volume *image, const sup_slice *slice, sup_bytes file,
                      float *values) {
    size_t count = (size_t)(slice->rows * slice->columns), width = (size_t)slice->bits / 8;
    if (!sup_volume_data(image, NULL, slice->path, false,
                         slice->offset + slice->frame * count * width, count * width, &file))
        return false;
    // The bits beside those that are stored may hold anything.
    unsigned stored = (unsigned)stored_bits(slice),
             shift = isnan(slice->high_bit) ? 0 : (unsigned)slice->high_bit + 1 - stored;
    uint64_t span = (uint64_t)1 << stored, sign = slice->is_signed == 1 ? span / 2 : 0;
    sup_binary type = width == 1 ? SUP_UINT8 : width == 2 ? SUP_UINT16 : SUP_UINT32;
    for (size_t n = 0; n < count; n++) {
        uint64_t bits = (uint64_t)sup_binary_read((const char *)file.data + n * width, type,
                                                  slice->big_endian) >>
                            shift &
                        (span - 1);
        values[n] =
            (float)(slice->slope * ((double)(bits ^ sign) - (double)sign) + slice->intercept);
    }
    return true;
}
