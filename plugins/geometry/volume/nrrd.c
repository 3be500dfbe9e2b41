// NRRD, with its data attached or in other files.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "../scan.h"
#include "image.h"

enum { MOST_AXES = 16 };

typedef struct field {
    const char *name; // without blanks
    const char *value;
} field;

typedef struct header {
    const sup_volume *image;
    sup_arena *arena;
    field *fields;
    size_t field_count;
    sup_paths listed;     // the lines after "data file: LIST"
    sup_bytes rest;       // what follows the header
    size_t line;          // where that starts
    size_t rank, axes[3]; // the three of its axes that are in space
} header;

// Of a UTF-8 byte-order mark, if there is one.
static size_t mark_length(sup_bytes bytes) {
    return bytes.size >= 3 && memcmp(bytes.data, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static bool has_magic(sup_bytes bytes) {
    size_t mark = mark_length(bytes);
    return bytes.size >= mark + 7 && memcmp((const char *)bytes.data + mark, "NRRD000", 7) == 0;
}

bool sup_nrrd_begins(const char *path, sup_bytes head) {
    // In UTF-16 of either order, the letters have a zero between them.
    size_t wide = sup_size_min(head.size, 16);
    return has_magic(head) || memmem(head.data, wide, "N\0R\0R\0D", 7);
}

static char *trimmed(sup_arena *arena, const char *start, const char *end) {
    while (start < end && isspace((unsigned char)*start))
        start++;
    while (end > start && (isspace((unsigned char)end[-1]) || end[-1] == '\x1A'))
        end--;
    return sup_format(arena, "%.*s", (int)(end - start), start);
}

static char *take_line(header *h, char ending) {
    const char *start = h->rest.data, *end = memchr(start, ending, h->rest.size);
    size_t length = end ? (size_t)(end - start) : h->rest.size, taken = length + (end != NULL);
    h->rest = (sup_bytes){start + taken, h->rest.size - taken};
    h->line++;
    return trimmed(h->arena, start, start + length);
}

// The last value given, or "".
static const char *get(const header *h, const char *name) {
    for (size_t k = h->field_count; k-- > 0;)
        if (strcasecmp(h->fields[k].name, name) == 0)
            return h->fields[k].value;
    return "";
}

static bool is_list(const header *h) {
    const char *value = get(h, "datafile");
    return strncmp(value, "LIST", 4) == 0 && (!value[4] || isspace((unsigned char)value[4]));
}

static bool read_header(const sup_volume *image, sup_arena *arena, header *h) {
    *h = (header){image, arena, .line = 1};
    if (!sup_file_read(image->context, arena, image->path, &h->rest))
        return false;
    if (!has_magic(h->rest))
        h->rest = sup_bytes_decode(arena, h->rest);
    if (!has_magic(h->rest))
        return sup_volume_fail(image, "it does not begin with NRRD0001 to NRRD0005, as NRRD does");
    const char *first = (const char *)h->rest.data + strcspn(h->rest.data, "\r\n");
    char ending = first[0] == '\r' && first[1] != '\n' && first[1] != '\r' ? '\r' : '\n';
    take_line(h, ending);
    bool listing = false;
    while (h->rest.size > 0) {
        char *line = take_line(h, ending), *colon = strchr(line, ':');
        if (!line[0] && !get(h, "datafile")[0])
            break;
        if (line[0] && listing)
            SUP_PUSH(arena, h->listed.paths, h->listed.count, line);
        if (!line[0] || listing || line[0] == '#' || strstr(line, ":="))
            continue;
        if (!colon)
            return sup_volume_fail(
                image,
                "line %zu of its header is not 'field: value'; the file is cut off or damaged",
                h->line - 1);
        char *name = SUP_NEW(arena, char, (size_t)(colon - line) + 1), *next = name;
        for (const char *c = line; c < colon; c++)
            if (*c != ' ')
                *next++ = *c;
        SUP_PUSH(arena, h->fields, h->field_count,
                 ((field){name, trimmed(arena, colon + 1, colon + strlen(colon))}));
        listing = strcasecmp(name, "datafile") == 0 && is_list(h);
    }
    return true;
}

// The numbers of a field, with brackets and commas taken for blanks, and "none" for a vector of
// NaN. All the rest of `numbers` is NaN.
static size_t numbers_in(const char *text, size_t room, double *numbers) {
    for (size_t k = 0; k < room; k++)
        numbers[k] = NAN;
    for (size_t count = 0;;) {
        text += strspn(text, " \t(),");
        char *end = NULL;
        double number = strtod(text, &end);
        if (count >= room || (end == text && strncasecmp(text, "none", 4) != 0))
            return *text ? SIZE_MAX : count;
        if (end != text)
            numbers[count] = number;
        count += end == text ? 3 : 1;
        text = end == text ? text + 4 : end;
    }
}

// The three spatial entries of a field that has `width` numbers for each axis; NaN if it is absent.
static bool per_axis(const header *h, const char *name, size_t width, double *entries) {
    double all[3 * MOST_AXES];
    size_t count = numbers_in(get(h, name), SUP_COUNT(all), all);
    for (size_t k = 0; k < 3 * width; k++)
        entries[k] = all[h->axes[k / width] * width + k % width];
    return count == 0 || count == width * h->rank ||
           sup_volume_fail(h->image, "'%.60s' is not %s for each of its %zu axes", get(h, name),
                           width == 1 ? "a number" : "a vector of three numbers", h->rank);
}

// Further axes may hold one sample each.
static bool read_sizes(sup_volume *image, header *h) {
    double sizes[MOST_AXES], kept[3];
    h->rank = numbers_in(get(h, "sizes"), MOST_AXES, sizes);
    if (h->rank == 0 || h->rank > MOST_AXES || strtod(get(h, "dimension"), NULL) != (double)h->rank)
        return sup_volume_fail(image, "its header lacks 'dimension' or 'sizes', or they disagree; "
                                      "the file is cut off or damaged");
    size_t count = 0, dropped = 0;
    for (size_t axis = 0; axis < h->rank; axis++)
        if (sizes[axis] == 1 && h->rank - dropped > 3) {
            dropped++;
        } else if (count++ < 3) {
            h->axes[count - 1] = axis;
            kept[count - 1] = sizes[axis];
        }
    if (count != 3)
        return sup_volume_fail(
            image, "it has %zu dimensions, of sizes %.60s; save a single volume of three", h->rank,
            get(h, "sizes"));
    return sup_volume_size(image, kept);
}

// Whether a word is among those of a list such as "|a|b c|".
static bool is_among(const header *h, const char *word, const char *list) {
    return strcasestr(list, sup_format(h->arena, "|%s|", word)) != NULL;
}

static bool read_coding(const header *h, bool is_text, sup_coding *coding) {
    static const char *const names[] = {
        [SUP_INT8] = "|signed char|int8|int8_t|",
        [SUP_UINT8] = "|uchar|unsigned char|uint8|uint8_t|",
        [SUP_INT16] = "|short|short int|signed short|signed short int|int16|int16_t|",
        [SUP_UINT16] = "|ushort|unsigned short|unsigned short int|uint16|uint16_t|",
        [SUP_INT32] = "|int|signed int|int32|int32_t|",
        [SUP_UINT32] = "|uint|unsigned int|uint32|uint32_t|",
        [SUP_FLOAT32] = "|float|",
        [SUP_FLOAT64] = "|double|",
        [SUP_INT64] = ("|longlong|long long|long long int|signed long long|signed long long "
                       "int|int64|int64_t|"),
        [SUP_UINT64] = "|ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t|"};
    size_t type = 0;
    while (type < SUP_COUNT(names) && !is_among(h, get(h, "type"), names[type]))
        type++;
    if (type == SUP_COUNT(names))
        return sup_volume_fail(h->image, "its type, '%.40s', is not read; save integers or floats",
                               get(h, "type"));
    *coding = (sup_coding){(sup_binary)type, is_among(h, get(h, "endian"), "|big|"), 1, 0};
    return is_text || sup_binary_size(coding->type) == 1 ||
           is_among(h, get(h, "endian"), "|big|little|") ||
           sup_volume_fail(h->image,
                           "its header gives no byte order; add 'endian: little' or 'big'");
}

// The metres in the unit that a field names for each axis.
static bool read_unit(sup_volume *image, const header *h, const char *name, double *unit) {
    static const struct {
        const char *names;
        double metres;
    } units[] = {{"|mm|millimeter|millimeters|millimetre|millimetres|", 1e-3},
                 {"|cm|centimeter|centimeters|centimetre|centimetres|", 1e-2},
                 {"|m|meter|meters|metre|metres|", 1},
                 {"|um|\xC2\xB5m|\xCE\xBCm|\xB5m|micron|microns|micrometer|micrometers|", 1e-6},
                 {"|nm|nanometer|nanometers|", 1e-9}};
    *unit = 0;
    char *rest = sup_format(h->arena, "%s", get(h, name));
    for (const char *word = strsep(&rest, "\" \t"); word; word = strsep(&rest, "\" \t")) {
        if (!word[0] || is_among(h, word, "|pixel|pixels|???|"))
            continue;
        size_t k = 0;
        while (k < SUP_COUNT(units) && !is_among(h, word, units[k].names))
            k++;
        if (k == SUP_COUNT(units) || (*unit > 0 && *unit != units[k].metres))
            return sup_volume_fail(
                image,
                "its units, %.60s, are not read; use one of m, cm, mm, um and nm for all axes",
                get(h, name));
        *unit = units[k].metres;
    }
    if (*unit == 0)
        sup_volume_warn(image, "the file names no unit of length; millimetres are assumed");
    *unit = *unit > 0 ? *unit : 1e-3;
    return true;
}

// Without a space, an axis has a spacing or two ends, which are faces unless it is centred on
// nodes.
static bool place_by_axes(sup_volume *image, const header *h) {
    sup_vec3 side, low, high;
    if (!per_axis(h, "spacings", 1, side.e) || !per_axis(h, "axismins", 1, low.e) ||
        !per_axis(h, "axismaxs", 1, high.e))
        return false;
    double inset = strcasestr(get(h, "centers"), "node") || strcasestr(get(h, "centerings"), "node")
                       ? 0
                       : 0.5,
           unit = 1;
    for (int i = 0; i < 3; i++) {
        if (isnan(side.e[i]))
            side.e[i] = (high.e[i] - low.e[i]) / (image->raster.nodes.e[2 - i] - 1 + 2 * inset);
        low.e[i] = isnan(low.e[i]) ? 0 : low.e[i] + inset * side.e[i];
    }
    image->has_spacing = !isnan(side.x + side.y + side.z);
    if (!image->has_spacing)
        return sup_volume_place(image, sup_vec(0.5, 0.5, 0.5), sup_mat_identity(), 1);
    double origin[4];
    if (numbers_in(get(h, "spaceorigin"), 4, origin) == 3)
        low = sup_vec(origin[0], origin[1], origin[2]);
    return read_unit(image, h, "units", &unit) &&
           sup_volume_place(image, low, sup_mat_diagonal(side.x, side.y, side.z), unit);
}

static bool read_place(sup_volume *image, const header *h) {
    static const struct {
        const char *names;
        sup_vec3 signs;
    } spaces[] = {{"|RAS|right-anterior-superior|", {{1, 1, 1}}},
                  {"|LAS|left-anterior-superior|", {{-1, 1, 1}}},
                  {"|LPS|left-posterior-superior|", {{-1, -1, 1}}}};
    if (!get(h, "spacedirections")[0])
        return place_by_axes(image, h);
    double d[9], origin[4], unit = 1;
    if (!per_axis(h, "spacedirections", 3, d) || !read_unit(image, h, "spaceunits", &unit))
        return false;
    size_t count = numbers_in(get(h, "spaceorigin"), 4, origin);
    if (count != 0 && count != 3)
        return sup_volume_fail(image, "its origin, '%.60s', is not three numbers",
                               get(h, "spaceorigin"));
    for (size_t k = 0; k < SUP_COUNT(spaces); k++)
        if (is_among(h, get(h, "space"), spaces[k].names))
            image->to_patient = spaces[k].signs;
    image->has_spacing = true;
    image->has_position = count == 3;
    return sup_volume_place(
        image, count ? sup_vec(origin[0], origin[1], origin[2]) : sup_vec(0, 0, 0),
        sup_mat_from_columns(sup_vec(d[0], d[1], d[2]), sup_vec(d[3], d[4], d[5]),
                             sup_vec(d[6], d[7], d[8])),
        unit);
}

static bool add_file(const header *h, const char *name, sup_paths *files) {
    const char *folder = sup_path_folder(h->arena, h->image->path),
               *path = sup_path_join(h->arena, folder, name);
    if (!sup_file_exists(path))
        return sup_volume_fail(h->image, "its data file '%.200s' is missing", name);
    SUP_PUSH(h->arena, files->paths, files->count, path);
    return true;
}

// A name, a list, or a pattern such as "slice%03d.raw 1 93 1".
static bool data_files(const header *h, sup_paths *files) {
    const char *value = get(h, "datafile"), *percent = strchr(value, '%');
    for (size_t k = 0; k < h->listed.count; k++)
        if (!add_file(h, h->listed.paths[k], files))
            return false;
    if (is_list(h) || !value[0])
        return !value[0] || h->listed.count > 0 ||
               sup_volume_fail(h->image, "its list of data files is empty");
    const char *letter = percent ? percent + 1 + strspn(percent + 1, "0123456789") : "",
               *after = letter + strcspn(letter, " \t");
    double range[5];
    size_t count = *letter == 'd' ? numbers_in(after, 5, range) : 0;
    if (count != 3 && count != 4)
        return add_file(h, value, files);
    double steps = (range[1] - range[0]) / range[2];
    unsigned long width = strtoul(percent + 1, NULL, 10);
    if (!(steps >= 0 && fabs(range[0]) + fabs(range[1]) < 1e9 && fabs(range[2]) >= 1 &&
          fabs(range[2]) < 1e9) ||
        width > 99)
        return sup_volume_fail(
            h->image,
            "'%.200s' names no files; give a pattern, then the first and last numbers and the step",
            value);
    for (long k = 0; k <= (long)steps; k++) {
        long index = (long)range[0] + k * (long)range[2];
        const char *digits =
            sup_format(h->arena, percent[1] == '0' ? "%0*ld" : "%*ld", (int)width, index);
        if (!add_file(h,
                      sup_format(h->arena, "%.*s%s%.*s", (int)(percent - value), value, digits,
                                 (int)(after - letter - 1), letter + 1),
                      files))
            return false;
    }
    return true;
}

bool sup_nrrd_files(const sup_volume *image, sup_arena *scratch, sup_paths *files) {
    header h;
    return read_header(image, scratch, &h) && data_files(&h, files);
}

// The share of one file: its bytes or, if it is text, its values.
typedef struct piece {
    const char *path;
    sup_bytes data;
    size_t line, count;
    float *values;
} piece;

static bool read_text(const header *h, piece *p) {
    char *text = SUP_NEW(h->arena, char, p->data.size + 1);
    memcpy(text, p->data.data, p->data.size);
    for (char *comma = strchr(text, ','); comma; comma = strchr(comma, ','))
        *comma = ' ';
    sup_scan scan = sup_scan_create(h->image->context, p->path, (sup_bytes){text, p->data.size});
    scan.line = p->line;
    p->values = SUP_NEW(h->arena, float, sup_size_min(p->count, p->data.size));
    for (size_t n = 0; n < p->count; n++) {
        double number = 0;
        sup_scan_seek(&scan);
        if (!sup_scan_number(&scan, "a voxel's value", &number))
            return false;
        p->values[n] = (float)number;
    }
    return !sup_scan_seek(&scan) ||
           sup_scan_fail(&scan, "there are more values than the %zu that 'sizes' asks for",
                         p->count);
}

static bool read_piece(const header *h, sup_coding coding, bool is_text, piece *p) {
    bool packed = is_among(h, get(h, "encoding"), "|gzip|gz|");
    double lines = strtod(get(h, "lineskip"), NULL), skip = strtod(get(h, "byteskip"), NULL);
    if (!(lines >= 0 && lines < 1e9 && skip >= (packed || is_text ? 0 : -1) && skip < 0x1p40))
        return sup_volume_fail(h->image, "its 'line skip' or 'byte skip' is out of range");
    header rest = {.arena = h->arena,
                   .rest = is_text ? sup_bytes_decode(h->arena, p->data) : p->data};
    while ((double)rest.line < lines && rest.rest.size > 0)
        take_line(&rest, '\n');
    p->data = rest.rest;
    p->line += rest.line;
    size_t size = p->count * sup_binary_size(coding.type),
           offset = skip < 0 ? p->data.size - sup_size_min(size, p->data.size) : (size_t)skip;
    if (is_text) {
        offset = sup_size_min(offset, p->data.size);
        p->data = (sup_bytes){(const char *)p->data.data + offset, p->data.size - offset};
        return read_text(h, p);
    }
    return sup_volume_data(h->image, h->arena, p->path, packed, offset, size, &p->data);
}

bool sup_nrrd_read(sup_volume *image, sup_arena *scratch) {
    header h;
    sup_paths files = {0};
    if (!read_header(image, scratch, &h) || !read_sizes(image, &h))
        return false;
    const char *encoding = get(&h, "encoding");
    bool is_text = is_among(&h, encoding, "|text|txt|ascii|");
    if (!is_text && !is_among(&h, encoding, "|raw|gzip|gz|"))
        return sup_volume_fail(
            image, "its encoding, '%.40s', is not read; save it as raw, gzip or text", encoding);
    sup_coding coding = {0};
    if (!read_coding(&h, is_text, &coding) || !read_place(image, &h) || !data_files(&h, &files))
        return false;
    size_t total = sup_cells_count(image->raster.nodes), count = sup_size_max(files.count, 1);
    if (total % count != 0)
        return sup_volume_fail(image, "its %zu voxels do not divide among its %zu data files",
                               total, count);
    piece *pieces = SUP_NEW(scratch, piece, count);
    for (size_t k = 0; k < count; k++) {
        piece *p = &pieces[k];
        *p = (piece){files.count ? files.paths[k] : image->path, h.rest, files.count ? 1 : h.line,
                     total / count};
        if ((files.count && !sup_file_read(image->context, scratch, p->path, &p->data)) ||
            !read_piece(&h, coding, is_text, p))
            return false;
    }
    image->format = "NRRD";
    image->raster.values = SUP_NEW(image->arena, float, total);
    for (size_t k = 0; k < count; k++) {
        float *values = image->raster.values + k * pieces[k].count;
        if (pieces[k].values)
            memcpy(values, pieces[k].values, pieces[k].count * sizeof(float));
        else
            sup_volume_decode(coding, pieces[k].data.data, pieces[k].count, values);
    }
    return true;
}
