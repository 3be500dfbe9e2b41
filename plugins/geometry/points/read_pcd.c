// The Point Cloud Library's PCD files: text, binary rows, and columns compressed with LZF.
#include <lzf.h>
#include <string.h>

#include "../binary.h"
#include "formats.h"

// LZF makes at most 264 bytes of 3.
enum { MOST_FIELDS = 256, MOST_GAIN = 88, PACKED = SUP_ROLES + 1 };

typedef struct field {
    int role; // or PACKED, for a colour in the bytes of one number
    size_t size, count;
    char letter;
    sup_binary type;
} field;

typedef struct pcd {
    sup_point_file *file;
    sup_scan scan;
    field fields[MOST_FIELDS];
    size_t field_count, rows, row_size;
    sup_word data;
    double *columns[SUP_ROLES];
} pcd;

bool sup_pcd_begins(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    for (int line = 0; line < 2 && sup_scan_seek(&scan); line++, sup_scan_end_line(&scan)) {
        sup_word word = sup_scan_word(&scan);
        if (!sup_word_is(word, "VERSION"))
            return sup_word_is(word, "FIELDS") || sup_word_is(word, "COLUMNS");
    }
    return false;
}

static bool read_names(pcd *p) {
    for (p->field_count = 0; sup_scan_more(&p->scan);) {
        if (p->field_count == MOST_FIELDS)
            return sup_scan_fail(&p->scan, "there are more than %d fields", MOST_FIELDS);
        sup_word name = sup_scan_word(&p->scan);
        bool packed = sup_word_is(name, "rgb") || sup_word_is(name, "rgba");
        p->fields[p->field_count++] = (field){packed ? PACKED : sup_point_role(name), 4, 1, 'F'};
    }
    return true;
}

static bool read_details(pcd *p, sup_word key) {
    for (field *f = p->fields; f < p->fields + p->field_count; f++) {
        if (sup_word_is(key, "TYPE")) {
            sup_word word = sup_scan_word(&p->scan);
            if (word.size != 1 || !strchr("FIU", word.text[0]))
                return sup_scan_expected(&p->scan, word, "a field's type, F, I or U,");
            f->letter = word.text[0];
        } else if (sup_word_is(key, "SIZE")
                       ? !sup_scan_count(&p->scan, "a field's size", &f->size)
                       : !sup_scan_count(&p->scan, "a field's count", &f->count)) {
            return false;
        }
    }
    return true;
}

static bool find_types(pcd *p) {
    static const char letters[] = "IUIUIUFFIU"; // in the order of sup_binary
    for (field *f = p->fields; f < p->fields + p->field_count; f++) {
        f->type = SUP_INT8;
        while (f->type <= SUP_UINT64 &&
               (letters[f->type] != f->letter || sup_binary_size(f->type) != f->size))
            f->type++;
        if (f->type > SUP_UINT64 || f->count == 0 || f->count > 1000000)
            return sup_point_file_fail(
                p->file, "field %td has TYPE %c, SIZE %zu and COUNT %zu, which cannot be read",
                f - p->fields + 1, f->letter, f->size, f->count);
        f->role = f->role == PACKED && f->size != 4 ? SUP_ROLES : f->role;
        p->row_size += f->size * f->count;
    }
    return p->field_count > 0 || sup_point_file_fail(p->file, "its header has no FIELDS");
}

static bool read_header(pcd *p) {
    size_t width = 0, height = 1, points = SIZE_MAX;
    for (bool ok = true; p->data.size == 0; sup_scan_end_line(&p->scan)) {
        if (!sup_scan_seek(&p->scan))
            return sup_scan_fail(&p->scan, "the file is cut off: its header has no DATA line");
        sup_word key = sup_scan_word(&p->scan);
        if (sup_word_is(key, "FIELDS") || sup_word_is(key, "COLUMNS"))
            ok = read_names(p);
        else if (sup_word_is(key, "SIZE") || sup_word_is(key, "TYPE") || sup_word_is(key, "COUNT"))
            ok = read_details(p, key);
        else if (sup_word_is(key, "WIDTH") || sup_word_is(key, "HEIGHT"))
            ok = sup_scan_count(&p->scan, "a count", sup_word_is(key, "WIDTH") ? &width : &height);
        else if (sup_word_is(key, "POINTS"))
            ok = sup_scan_count(&p->scan, "the number of points", &points);
        else if (sup_word_is(key, "DATA"))
            p->data = sup_scan_word(&p->scan);
        else if (!sup_word_is(key, "VERSION") && !sup_word_is(key, "VIEWPOINT"))
            ok = sup_scan_expected(&p->scan, key, "a PCD keyword such as FIELDS");
        if (!ok)
            return false;
    }
    p->rows = points < SIZE_MAX ? points : (size_t)sup_min((double)width * (double)height, 0x1p53);
    return find_types(p);
}

// `room` is how many rows the data could hold.
static bool make_columns(pcd *p, size_t room) {
    if (p->rows > room)
        return sup_point_file_fail(
            p->file, "the file is cut off: it is too short for its %zu points", p->rows);
    for (const field *f = p->fields; f < p->fields + p->field_count; f++)
        for (int role = 0; role < SUP_ROLES; role++)
            if (!p->columns[role] && (f->role == role || (f->role == PACKED && role >= SUP_COLOUR)))
                p->columns[role] = SUP_NEW(p->file->scratch, double, p->rows);
    return true;
}

static void store(const pcd *p, const field *f, size_t row, double value) {
    if (f->role < SUP_ROLES)
        p->columns[f->role][row] = value;
    for (unsigned i = 0; i < 3 && f->role == PACKED; i++)
        p->columns[SUP_COLOUR + i][row] = (uint32_t)value >> (16 - 8 * i) & 255U;
}

// A colour is written as a whole number, or as the float that has the same bits.
static double colour_bits(double number) {
    if (number == floor(number) && number >= INT32_MIN && number <= UINT32_MAX)
        return number < 0 ? number + 0x1p32 : number;
    union {
        float number;
        uint32_t bits;
    } same = {(float)number};
    return same.bits;
}

static bool read_text(pcd *p) {
    if (!make_columns(p, (size_t)(p->scan.end - p->scan.at + 1) / (2 * p->field_count)))
        return false;
    for (size_t row = 0; row < p->rows; row++, sup_scan_end_line(&p->scan)) {
        sup_scan_seek(&p->scan);
        for (const field *f = p->fields; f < p->fields + p->field_count; f++)
            for (size_t k = 0; k < f->count; k++) {
                double value = 0;
                if (!sup_scan_number(&p->scan, "a number", &value))
                    return false;
                if (k == 0)
                    store(p, f, row, f->role == PACKED ? colour_bits(value) : value);
            }
    }
    return !sup_scan_seek(&p->scan) ||
           sup_scan_fail(&p->scan, "there are more points than the %zu of the header", p->rows);
}

static void take_bytes(const pcd *p, const char *bytes, bool by_column) {
    for (const field *f = p->fields; f < p->fields + p->field_count; f++) {
        size_t size = f->size * f->count, stride = by_column ? size : p->row_size;
        for (size_t row = 0; row < p->rows && f->role != SUP_ROLES; row++)
            store(p, f, row,
                  sup_binary_read(bytes + row * stride, f->role == PACKED ? SUP_UINT32 : f->type,
                                  false));
        bytes += by_column ? size * p->rows : size;
    }
}

static bool read_compressed(pcd *p, const char *data, size_t size) {
    size_t packed = size >= 8 ? sup_binary_count(data) : 0,
           unpacked = size >= 8 ? sup_binary_count(data + 4) : 0;
    if (size < 8 || packed > size - 8)
        return sup_point_file_fail(p->file, "the file is cut off within its compressed points");
    if (unpacked / p->row_size != p->rows || unpacked > MOST_GAIN * packed)
        return sup_point_file_fail(
            p->file, "its compressed data cannot be the %zu points of its header", p->rows);
    char *bytes = SUP_NEW(p->file->scratch, char, unpacked);
    if (unpacked > 0 &&
        lzf_decompress(data + 8, (unsigned)packed, bytes, (unsigned)unpacked) != unpacked)
        return sup_point_file_fail(p->file, "its compressed points are damaged");
    make_columns(p, p->rows);
    take_bytes(p, bytes, true);
    return true;
}

static bool read_data(pcd *p) {
    if (sup_word_is(p->data, "ascii"))
        return read_text(p);
    bool compressed = sup_word_is(p->data, "binary_compressed");
    if (!compressed && !sup_word_is(p->data, "binary"))
        return sup_scan_expected(&p->scan, p->data, "ascii, binary or binary_compressed");
    // The scan's end may have been moved for a byte that would end a text.
    const char *end = (const char *)p->file->content.data + p->file->content.size;
    size_t size = (size_t)(end - p->scan.at);
    if (compressed)
        return read_compressed(p, p->scan.at, size);
    if (!make_columns(p, size / p->row_size))
        return false;
    take_bytes(p, p->scan.at, false);
    return true;
}

bool sup_pcd_read(sup_point_file *file) {
    static const char data_line[] = "DATA binary";
    pcd *p = SUP_NEW(file->scratch, pcd, 1);
    if (!memmem(file->content.data, file->content.size, data_line, sizeof data_line - 1))
        file->content = sup_bytes_decode(file->scratch, file->content);
    p->file = file;
    p->scan = sup_scan_create(file->context, file->path, file->content);
    if (!read_header(p) || !read_data(p))
        return false;
    sup_point_table table = {p->rows, 1};
    memcpy(table.columns, p->columns, sizeof p->columns);
    for (const field *f = p->fields; f < p->fields + p->field_count; f++)
        table.white = f->role == PACKED ? 255 : table.white;
    return sup_point_file_take(file, &table);
}
