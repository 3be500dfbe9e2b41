// Points as columns of text: XYZ, PTS and CSV.
#include <stdlib.h>
#include <string.h>

#include "formats.h"

enum { MOST_COLUMNS = 64, MOST_TITLES = 32, LONGEST_NUMBER = 64 };

typedef struct line {
    size_t count;
    sup_word cells[MOST_COLUMNS];
    double values[MOST_COLUMNS]; // NaN where a cell is empty or no number
    size_t numbers;              // how many of the cells are
    const char *end;
} line;

static bool is_padding(char c) { return c == ' ' || c == '\t' || c == '"' || c == '\''; }

// A comma parts the cells unless it is a decimal one: the line has semicolons, or blanks part
// numbers that have no points.
static char separator_of(const char *at, const char *end) {
    size_t size = end > at ? (size_t)(end - at) : 0, gaps = 0;
    if (memchr(at, ';', size))
        return ';';
    if (memchr(at, '|', size))
        return '|';
    for (const char *c = at + 1; c + 1 < end; c++)
        gaps += (*c == ' ' || *c == '\t') && c[-1] >= '0' && c[-1] <= '9';
    return memchr(at, ',', size) && (gaps < 2 || memchr(at, '.', size)) ? ',' : ' ';
}

static bool parse(sup_word cell, double *value) {
    char text[LONGEST_NUMBER], *end = NULL;
    size_t size = 0;
    for (size_t i = 0; i < cell.size && size + 1 < sizeof text; i++) {
        bool is_minus = cell.size - i >= 3 && memcmp(cell.text + i, "\xE2\x88\x92", 3) == 0;
        text[size++] = (char)(is_minus ? '-' : cell.text[i] == ',' ? '.' : cell.text[i]);
        i += is_minus ? 2 : 0;
    }
    text[size] = 0;
    *value = strtod(text, &end);
    bool whole = size > 0 && end == text + size && cell.size < sizeof text;
    *value = whole ? *value : NAN;
    return whole;
}

// Splits the scan's line, without its comment and the empty cells at its end.
static void split(const sup_scan *scan, line *l) {
    const char *at = scan->at, *end = at + 1;
    while (end < scan->end && *end != '\n' && *end != '\r' && *end != '#')
        end++;
    while (at < end && (*at == '/' || *at == '%' || *at == '#'))
        at++;
    char separator = separator_of(at, end);
    l->count = l->numbers = 0;
    l->end = end;
    for (size_t k = 0; at < end && k < MOST_COLUMNS; k++) {
        while (at < end && is_padding(*at))
            at++;
        const char *first = at;
        const char *closing =
            at > scan->at && at[-1] == '"' ? memchr(at, '"', (size_t)(end - at)) : NULL;
        at = closing && *at != separator ? closing : at;
        while (at < end && *at != separator && !(separator == ' ' && *at == '\t'))
            at++;
        l->cells[k] = (sup_word){first, (size_t)(at - first)};
        at += at < end;
        while (l->cells[k].size > 0 && is_padding(first[l->cells[k].size - 1]))
            l->cells[k].size--;
        l->numbers += parse(l->cells[k], &l->values[k]);
        l->count = l->cells[k].size > 0 ? k + 1 : l->count;
    }
}

// A name may have a unit after it, as "X (m)" or "x[mm]".
static int role_of(sup_word cell) {
    size_t size = 0;
    while (size < cell.size && !strchr(" ([", cell.text[size]))
        size++;
    return sup_point_role((sup_word){cell.text, size});
}

typedef struct heading {
    size_t titles;            // lines before the first row
    size_t stated;            // a count on a line of its own, as PTS files have; or 0
    size_t width;             // of the line that names the columns, or 0 if none does
    size_t column[SUP_ROLES]; // counted from 1
} heading;

static void read_names(const line *l, heading *h) {
    size_t column[SUP_ROLES + 1] = {0}, width = 0;
    for (size_t k = 0; k < l->count; k++) {
        if (l->cells[k].size > 0 && strchr("([", l->cells[k].text[0]))
            continue;
        int role = role_of(l->cells[k]);
        width++;
        column[role] = column[role] ? column[role] : width;
    }
    if (column[0] && column[1] && column[2]) {
        h->width = width;
        memcpy(h->column, column, sizeof h->column);
    }
}

// Goes to the first row, and tells whether there is one. A comment may name the columns, and then
// stands for no title.
static bool read_heading(sup_scan *scan, heading *h, line *l) {
    for (; scan->at < scan->end && h->titles <= MOST_TITLES; sup_scan_end_line(scan)) {
        if (!sup_scan_more(scan) && (scan->at == scan->end || *scan->at != '#'))
            continue;
        bool is_comment = strchr("#%/", *scan->at) != NULL;
        split(scan, l);
        if (!is_comment && l->numbers >= 3 &&
            (h->width > 0 || !isnan(l->values[0]) || l->numbers == l->count))
            return true;
        read_names(l, h);
        h->titles += !is_comment && l->count > 0;
        if (!is_comment && l->count == 1 && l->values[0] >= 1 && l->values[0] < 0x1p53)
            h->stated = (size_t)l->values[0];
    }
    return false;
}

bool sup_columns_begin(const char *path, sup_bytes text) {
    // TetGen's files are columns of numbers too.
    static const char *const others[] = {".node", ".ele", ".face", ".edge", ".neigh"};
    for (size_t k = 0; k < SUP_COUNT(others); k++)
        if (sup_path_has_extension(path, others[k]))
            return false;
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    heading h = {0};
    line l;
    if (!read_heading(&scan, &h, &l) || (h.width == 0 && h.titles > 2))
        return false;
    size_t width = l.count, rows = 0;
    // The last line may be cut short.
    for (; sup_scan_seek(&scan) && rows < 8; sup_scan_end_line(&scan)) {
        split(&scan, &l);
        if (l.end < scan.end && l.count > 0 && (l.count != width || l.numbers < 3))
            return false;
        rows += l.count > 0;
    }
    return rows >= 4;
}

static bool check_row(sup_scan *scan, const heading *h, const line *l, size_t width) {
    if (l->count < width && l->end == scan->end)
        return sup_scan_fail(scan, "the file is cut off: its last line has %zu of %zu columns",
                             l->count, width);
    if (l->count != width && (h->width == 0 || l->count > width))
        return sup_scan_fail(scan, "this line has %zu columns, and those before it have %zu",
                             l->count, width);
    for (size_t i = 0; i < 3; i++) {
        size_t k = h->width ? h->column[i] - 1 : i;
        double value = 0;
        if (k >= l->count || l->cells[k].size == 0)
            return sup_scan_fail(scan, "this line has no %c", (int)('x' + i));
        if (isnan(l->values[k]) && !parse(l->cells[k], &value))
            return sup_scan_expected(scan, l->cells[k], "a coordinate such as -1.5");
    }
    return true;
}

bool sup_columns_read(sup_point_file *file) {
    sup_scan scan =
        sup_scan_create(file->context, file->path, sup_bytes_decode(file->scratch, file->content));
    heading h = {0};
    line l;
    if (!read_heading(&scan, &h, &l))
        return sup_point_file_fail(file, "no line of it begins with x, y and z as numbers; give "
                                         "those, or a PLY, PCD or NPY file");
    // Names that do not fit the rows, as a comment's may not, are passed over.
    h.width =
        h.width < l.count || h.column[0] > l.count || h.column[1] > l.count || h.column[2] > l.count
            ? 0
            : h.width;
    size_t width = sup_size_max(l.count, h.width), rows = 0;
    double *values = NULL;
    for (; sup_scan_seek(&scan); sup_scan_end_line(&scan)) {
        split(&scan, &l);
        if (l.count == 0 || strchr("%/", *scan.at))
            continue;
        // A PTS file may hold several scans, each after its count.
        if (h.stated == rows && l.count == 1 && l.values[0] >= 1 && l.values[0] < 0x1p40) {
            h.stated += (size_t)l.values[0];
            continue;
        }
        if (!check_row(&scan, &h, &l, width))
            return false;
        values = sup_reserve(file->scratch, values, (rows + 1) * width, sizeof *values);
        memcpy(values + rows++ * width, l.values, l.count * sizeof *values);
    }
    if (rows < h.stated && sup_path_has_extension(file->path, ".pts"))
        return sup_point_file_fail(file, "the file is cut off: it has %zu of its %zu points", rows,
                                   h.stated);
    sup_point_table table = {rows, width};
    for (int role = 0; role < SUP_ROLES && values; role++)
        table.columns[role] = h.column[role] ? values + h.column[role] - 1 : NULL;
    if (h.width == 0 && values)
        table = sup_point_table_guess(values, rows, width);
    return sup_point_file_take(file, &table);
}
