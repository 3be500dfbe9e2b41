// Reads VTK's XML unstructured grids (VTK user's guide, "VTK File Formats"). The one file that sees
// Expat.
#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "../mesh/base64.h"
#include "core/inflate.h"
#include "formats.h"

typedef enum role { POINTS, CONNECTIVITY, OFFSETS, TYPES, CELL_VALUES, UNWANTED } role;

typedef struct array {
    role role;
    size_t piece, line;
    const char *name, *format;
    sup_binary type;
    double offset; // into the appended data
    sup_text text;
} array;

typedef struct piece {
    double points, cells;
} piece;

typedef struct vtu {
    sup_cell_file *file;
    XML_Parser parser;
    sup_bytes xml;
    sup_binary header_type;
    bool compressed, appended_is_raw;
    const char *appended; // the end of its opening tag
    size_t piece_count, array_count;
    piece *pieces;
    array *arrays;
    int depth, array_depth; // the latter is 0 unless the last array is open
    role group;             // of the arrays that come next; CONNECTIVITY stands for all of <Cells>
} vtu;

static const char *attribute(const char **attributes, const char *name, const char *fallback) {
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return fallback;
}

static double number_of(const char **attributes, const char *name, const char *fallback) {
    return strtod(attribute(attributes, name, fallback), NULL);
}

static bool type_of(const char *name, sup_binary *type) {
    return sup_vtk_type((sup_word){name, strlen(name)}, type);
}

static void begin_file(vtu *v, const char *element, const char **attributes) {
    const char *type = attribute(attributes, "type", element);
    const char *compressor = attribute(attributes, "compressor", "");
    const char *header = attribute(attributes, "header_type", "UInt32");
    v->file->big_endian = strcmp(attribute(attributes, "byte_order", ""), "BigEndian") == 0;
    v->compressed = *compressor != '\0';
    if (strcmp(type, "UnstructuredGrid") != 0)
        sup_cell_file_fail(v->file, "it holds a %.40s; give VTK's UnstructuredGrid, a .vtu file",
                           type);
    if (v->compressed && strcmp(compressor, "vtkZLibDataCompressor") != 0)
        sup_cell_file_fail(
            v->file, "data from %.40s cannot be read; save it with ZLib, or with none", compressor);
    if (!type_of(header, &v->header_type) ||
        (v->header_type != SUP_UINT32 && v->header_type != SUP_UINT64))
        sup_cell_file_fail(v->file, "the header_type is '%.40s', not UInt32 or UInt64", header);
}

static void begin_array(vtu *v, const char **attributes) {
    sup_arena *arena = v->file->arena;
    const char *name = attribute(attributes, "Name", v->group == POINTS ? "Points" : "");
    const char *type = attribute(attributes, "type", "");
    array a = {v->group,
               v->piece_count - 1,
               v->file->scan.line,
               sup_format(arena, "%s", name),
               sup_format(arena, "%s", attribute(attributes, "format", "ascii")),
               .offset = number_of(attributes, "offset", "0"),
               sup_text_create(arena)};
    if (a.role == CONNECTIVITY && strcmp(name, "connectivity") != 0)
        a.role = strcmp(name, "offsets") == 0 ? OFFSETS
                 : strcmp(name, "types") == 0 ? TYPES
                                              : UNWANTED;
    bool is_numbers = type_of(type, &a.type);
    if (a.role == UNWANTED ||
        (a.role == CELL_VALUES &&
         (!is_numbers || number_of(attributes, "NumberOfComponents", "1") > 1)))
        return;
    if (!is_numbers)
        sup_cell_file_fail(v->file, "the array '%s' has the type '%.40s', not one such as Float32",
                           name, type);
    SUP_PUSH(arena, v->arrays, v->array_count, a);
    v->array_depth = v->depth;
}

static void on_start(void *user, const char *element, const char **attributes) {
    vtu *v = user;
    v->file->scan.line = XML_GetCurrentLineNumber(v->parser);
    if (++v->depth == 1) {
        begin_file(v, element, attributes);
    } else if (strcmp(element, "Piece") == 0) {
        piece counts = {number_of(attributes, "NumberOfPoints", "0"),
                        number_of(attributes, "NumberOfCells", "0")};
        SUP_PUSH(v->file->arena, v->pieces, v->piece_count, counts);
    } else if (strcmp(element, "AppendedData") == 0) {
        v->appended_is_raw = strcmp(attribute(attributes, "encoding", ""), "raw") == 0;
        v->appended = (const char *)v->xml.data + XML_GetCurrentByteIndex(v->parser) +
                      XML_GetCurrentByteCount(v->parser);
    } else if (v->depth == 4) {
        v->group = strcmp(element, "Points") == 0     ? POINTS
                   : strcmp(element, "Cells") == 0    ? CONNECTIVITY
                   : strcmp(element, "CellData") == 0 ? CELL_VALUES
                                                      : UNWANTED;
    } else if (v->depth == 5 && v->piece_count > 0 && strcmp(element, "DataArray") == 0) {
        begin_array(v, attributes);
    }
    // Raw data is not XML.
    if (v->appended || v->file->failed)
        XML_StopParser(v->parser, XML_FALSE);
}

static void on_end(void *user, const char *element) {
    vtu *v = user;
    if (v->depth-- == v->array_depth)
        v->array_depth = 0;
}

static void on_text(void *user, const char *text, int size) {
    vtu *v = user;
    if (v->depth == v->array_depth)
        sup_text_append(&v->arrays[v->array_count - 1].text, text, (size_t)size);
}

static void free_parser(void *parser) { XML_ParserFree(parser); }

static void parse(vtu *v) {
    enum { AT_ONCE = 1 << 24 };
    v->parser = XML_ParserCreate("UTF-8");
    if (!v->parser) {
        sup_cell_file_fail(v->file, "there is no memory to parse it");
        return;
    }
    sup_arena_defer(v->file->arena, free_parser, v->parser);
    XML_SetUserData(v->parser, v);
    XML_SetElementHandler(v->parser, on_start, on_end);
    XML_SetCharacterDataHandler(v->parser, on_text);
    bool parsed = true;
    for (size_t at = 0; parsed && at <= v->xml.size; at += AT_ONCE)
        parsed = XML_Parse(v->parser, (const char *)v->xml.data + at,
                           (int)sup_size_min(AT_ONCE, v->xml.size - at),
                           at + AT_ONCE > v->xml.size) == XML_STATUS_OK;
    v->file->scan.line = XML_GetCurrentLineNumber(v->parser);
    bool is_whole = memmem(v->xml.data, v->xml.size, "</VTKFile>", strlen("</VTKFile>")) != NULL;
    if (!is_whole && v->depth > 0)
        sup_cell_file_fail(v->file, "the file is cut off: it ends before </VTKFile>");
    if (!parsed && !v->appended)
        sup_cell_file_fail(v->file, "it is not sound XML: %s",
                           XML_ErrorString(XML_GetErrorCode(v->parser)));
}

// Bytes as they are, or in base64. A header and its data may be encoded as one or apart.
typedef struct stream {
    const char *name, *at, *end;
    bool is_raw;
    uint32_t bits, held;
} stream;

static const char *pull(sup_cell_file *file, stream *s, double wanted) {
    size_t size = 0;
    const char *start = s->at;
    bool fits = wanted <= (double)(s->end - s->at);
    if (fits && s->is_raw) {
        s->at += (size_t)wanted;
        return start;
    }
    char *bytes = SUP_NEW(file->arena, char, fits ? (size_t)wanted : 0);
    for (; fits && size < (size_t)wanted && s->at < s->end; s->at++) {
        int digit = sup_base64_digit(*s->at);
        if (digit < 0 && !strchr("= \t\r\n", *s->at))
            break;
        s->held = *s->at == '=' ? 0 : s->held + (digit < 0 ? 0 : 6);
        s->bits = digit < 0 ? s->bits : s->bits << 6U | (uint32_t)digit;
        if (s->held >= 8) {
            s->held -= 8;
            bytes[size++] = (char)(s->bits >> s->held);
        }
    }
    if ((double)size < wanted)
        sup_cell_file_fail(file, "the data of the array '%s' is cut off or damaged", s->name);
    return file->failed ? NULL : bytes;
}

static double header_entry(const vtu *v, const char *header, size_t k) {
    return header ? sup_binary_read(header + k * sup_binary_size(v->header_type), v->header_type,
                                    v->file->big_endian)
                  : 0;
}

// A header gives the size of the data; or the number of blocks, two sizes that they unpack to, and
// the size of each as it is stored. No more than one byte past `expected` is unpacked.
static sup_bytes unpack(const vtu *v, stream *s, size_t expected) {
    sup_cell_file *file = v->file;
    double entry = (double)sup_binary_size(v->header_type);
    double first = header_entry(v, pull(file, s, entry), 0);
    const char *next = pull(file, s, v->compressed ? (2 + first) * entry : first);
    if (!v->compressed || !next)
        return (sup_bytes){next, next ? (size_t)first : 0};
    sup_text data = sup_text_create(file->arena);
    for (size_t b = 0; b < (size_t)first && data.size <= expected && !file->failed; b++) {
        double size = header_entry(v, next, 2 + b);
        const char *packed = pull(file, s, size);
        sup_arena *scratch = sup_arena_create(file->arena);
        sup_bytes block;
        size_t limit = (size_t)fmin(header_entry(v, next, 0), (double)(expected - data.size + 1));
        file->failed = !packed || !sup_inflate(file->scan.context, scratch, file->scan.path,
                                               (sup_bytes){packed, (size_t)size}, limit, &block);
        if (!file->failed)
            sup_text_append(&data, block.data, block.size);
        sup_arena_destroy(scratch);
    }
    return (sup_bytes){data.data, data.size};
}

static stream stream_of(const vtu *v, const array *a) {
    stream s = {a->name, a->text.data, a->text.data + a->text.size};
    if (strcmp(a->format, "binary") == 0)
        return s;
    const char *end = (const char *)v->xml.data + v->xml.size;
    const char *mark = v->appended ? v->appended + strspn(v->appended, " \t\r\n") : end;
    if (strcmp(a->format, "appended") != 0)
        sup_cell_file_fail(v->file, "the format '%.40s' is not ascii, binary or appended",
                           a->format);
    else if (*mark != '_' || !(a->offset >= 0 && a->offset < (double)(end - mark)))
        sup_cell_file_fail(v->file, "the appended data of the array '%s' is missing", a->name);
    else
        s = (stream){a->name, mark + 1 + (size_t)a->offset, end, v->appended_is_raw};
    return s;
}

static sup_numbers decode(const vtu *v, const array *a, double expected) {
    sup_cell_file *file = v->file;
    sup_numbers numbers = {0};
    if (strcmp(a->format, "ascii") == 0) {
        file->scan = sup_scan_create(file->scan.context, file->scan.path,
                                     (sup_bytes){a->text.data, a->text.size});
        for (file->scan.line = a->line; !file->failed && sup_scan_seek(&file->scan);)
            SUP_PUSH(file->arena, numbers.values, numbers.count,
                     sup_take(file, SUP_AS_TEXT, "a number"));
    } else if (expected > 0) {
        file->scan.line = a->line;
        stream s = stream_of(v, a);
        size_t size = sup_binary_size(a->type);
        sup_bytes bytes = unpack(v, &s, (size_t)fmin(expected, UINT32_MAX) * size);
        numbers = (sup_numbers){bytes.size / size, SUP_NEW(file->arena, double, bytes.size / size)};
        for (size_t k = 0; k < numbers.count; k++)
            numbers.values[k] =
                sup_binary_read((const char *)bytes.data + k * size, a->type, file->big_endian);
    }
    file->scan.line = a->line;
    if ((double)numbers.count != expected)
        sup_cell_file_fail(file, "the array '%s' does not hold the %.15g numbers that it should",
                           a->name, expected);
    return numbers;
}

// The offsets are read first, as they give the length of the connectivity.
static void read_piece(const vtu *v, piece counts, const array *first, const array *end) {
    sup_vtk_piece read = {0};
    for (const array *a = first; a < end; a++)
        if (a->role == OFFSETS)
            read.ends = decode(v, a, counts.cells);
    for (const array *a = first; a < end && !v->file->failed; a++) {
        if (a->role == POINTS)
            read.points = decode(v, a, 3 * counts.points);
        else if (a->role == TYPES)
            read.types = decode(v, a, counts.cells);
        else if (a->role == CONNECTIVITY)
            read.connectivity =
                decode(v, a, read.ends.count ? read.ends.values[read.ends.count - 1] : 0);
        else if (a->role == CELL_VALUES) {
            sup_numbers values = decode(v, a, counts.cells);
            sup_cells_add_values(v->file, a->name, values.count, values.values);
        }
    }
    sup_vtk_add_piece(v->file, &read);
}

void sup_vtu_read(sup_cell_file *file) {
    file->mesh.format = "VTU";
    sup_cell_file_start(file, memmem(file->content.data, file->content.size, "\"raw\"", 5) ||
                                  memmem(file->content.data, file->content.size, "'raw'", 5));
    file->binary = false;
    const char *start = file->scan.at + strspn(file->scan.at, " \t\r\n");
    vtu v = {file, .xml = {start, (size_t)(file->scan.end - start)}, .group = UNWANTED};
    parse(&v);
    for (size_t first = 0, end = 0; first < v.array_count && !file->failed; first = end) {
        while (end < v.array_count && v.arrays[end].piece == v.arrays[first].piece)
            end++;
        read_piece(&v, v.pieces[v.arrays[first].piece], v.arrays + first, v.arrays + end);
    }
}
