// Reads VTK's legacy unstructured grids, up to version 5.1 (VTK user's guide, "VTK File Formats"),
// and makes cells of the arrays that both of VTK's formats hold.
#include <string.h>

#include "formats.h"

enum { VTK_VERTEX = 1, VTK_VOXEL = 11 };

bool sup_vtk_type(sup_word name, sup_binary *type) {
    static const char *const names[][5] = {
        [SUP_INT8] = {"Int8", "vtktypeint8", "char", "signed_char"},
        [SUP_UINT8] = {"UInt8", "vtktypeuint8", "unsigned_char"},
        [SUP_INT16] = {"Int16", "vtktypeint16", "short"},
        [SUP_UINT16] = {"UInt16", "vtktypeuint16", "unsigned_short"},
        [SUP_INT32] = {"Int32", "vtktypeint32", "int", "vtkIdType"},
        [SUP_UINT32] = {"UInt32", "vtktypeuint32", "unsigned_int"},
        [SUP_FLOAT32] = {"Float32", "vtktypefloat32", "float"},
        [SUP_FLOAT64] = {"Float64", "vtktypefloat64", "double"},
        [SUP_INT64] = {"Int64", "vtktypeint64", "long"},
        [SUP_UINT64] = {"UInt64", "vtktypeuint64", "unsigned_long"}};
    for (*type = SUP_INT8; *type <= SUP_UINT64; ++*type)
        for (const char *const *known = names[*type]; *known; known++)
            if (sup_word_is(name, *known))
                return true;
    return false;
}

// By the numbers of vtkCellType.h.
static sup_cell_shape shape_of(sup_cell_file *file, double type) {
    static const struct {
        sup_cell_shape shape;
        int types[8];
    } solids[] = {{SUP_TETRAHEDRON, {10, 24, 71, 78}},
                  {SUP_HEXAHEDRON, {11, 12, 25, 29, 33, 72, 79}},
                  {SUP_WEDGE, {13, 26, 31, 32, 73, 80}},
                  {SUP_PYRAMID, {14, 27, 37, 74, 81}}};
    static const int flat[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  21, 22,
                               23, 28, 30, 34, 35, 36, 68, 69, 70, 75, 76, 77};
    for (size_t s = 0; s < SUP_COUNT(solids); s++)
        for (const int *known = solids[s].types; *known; known++)
            if (type == *known)
                return solids[s].shape;
    for (size_t k = 0; k < SUP_COUNT(flat); k++)
        if (type == flat[k])
            return SUP_FLAT_CELL;
    sup_cell_file_fail(file,
                       "%s of VTK's type %g cannot be read; apply ParaView's Tetrahedralize filter",
                       type == 15 || type == 16   ? "many-sided prisms"
                       : type == 41 || type == 42 ? "polyhedra"
                                                  : "cells",
                       type);
    return SUP_FLAT_CELL;
}

static void add_cell(sup_cell_file *file, double type, size_t count, double *ids) {
    // What is left of a last type of 10 or more, when its last digit is lost.
    if (type == VTK_VERTEX && count != 1)
        sup_cell_file_fail(file, "the file is cut off or damaged: a vertex has %zu nodes", count);
    // A voxel's corners go row by row, and a hexahedron's round each face.
    for (size_t k = 2; type == VTK_VOXEL && k + 1 < count; k += 4) {
        double third = ids[k];
        ids[k] = ids[k + 1];
        ids[k + 1] = third;
    }
    sup_cells_add(file, shape_of(file, type), count, ids);
}

void sup_vtk_add_piece(sup_cell_file *file, const sup_vtk_piece *piece) {
    double first = (double)file->mesh.node_count, start = 0;
    file->scan.line = 0;
    for (size_t n = 0; n < piece->points.count / 3; n++) {
        const double *p = piece->points.values + 3 * n;
        sup_cells_add_node(file, first + (double)n, sup_vec(p[0], p[1], p[2]));
    }
    for (size_t k = 0; k < piece->connectivity.count; k++)
        piece->connectivity.values[k] += piece->connectivity.values[k] < 0 ? 0 : first;
    if (piece->types.count != piece->ends.count)
        sup_cell_file_fail(file, "the file is cut off or damaged: it has %zu cells and %zu types",
                           piece->ends.count, piece->types.count);
    for (size_t c = 0; c < piece->ends.count && !file->failed; c++) {
        double end = piece->ends.values[c];
        if (end >= start && end <= (double)piece->connectivity.count)
            add_cell(file, piece->types.values[c], (size_t)end - (size_t)start,
                     piece->connectivity.values + (size_t)start);
        else
            sup_cell_file_fail(file, "cell %zu runs from %.15g to %.15g in a connectivity of %zu",
                               c, start, end, piece->connectivity.count);
        start = end;
    }
}

typedef struct legacy {
    sup_cell_file *file;
    sup_vtk_piece piece;
    bool of_cells; // the attributes being read
    size_t tuples; // that each of them has
} legacy;

static bool comes_next(sup_cell_file *file, const char *keyword) {
    sup_scan ahead = file->scan;
    if (!sup_scan_seek(&ahead) || !sup_word_is(sup_scan_word(&ahead), keyword))
        return false;
    file->scan = ahead;
    return true;
}

// In binary, the top two bits of a string's length tell how many bytes the length has.
static void skip_string(sup_cell_file *file) {
    if (!file->binary) {
        if (file->scan.at == file->scan.end)
            sup_take_bytes(file, 1, "a string");
        sup_scan_end_line(&file->scan);
        return;
    }
    size_t first = (size_t)sup_take(file, SUP_UINT8, "a string"), length = first & 63U;
    for (size_t k = 1; k < 8U >> (first >> 6U); k++)
        length = length << 8U | (size_t)sup_take(file, SUP_UINT8, "a string");
    sup_take_bytes(file, length, "a string");
}

// The data begins on the next line. Strings and packed bits are passed over, and give no numbers.
static sup_numbers take_array(sup_cell_file *file, sup_word type_name, size_t count) {
    sup_numbers array = {0};
    sup_binary type = SUP_UINT8;
    bool is_bits = sup_word_is(type_name, "bit");
    bool is_text = sup_word_is(type_name, "string") || sup_word_is(type_name, "utf8_string");
    if (!is_bits && !is_text && !sup_vtk_type(type_name, &type))
        sup_cell_file_expected(file, type_name, "a type such as float");
    sup_scan_end_line(&file->scan);
    if (is_bits && file->binary)
        sup_take_bytes(file, (count + 7) / 8, "an array of bits");
    for (size_t k = 0; k < count && !file->failed && !(is_bits && file->binary); k++)
        if (is_text)
            skip_string(file);
        else
            SUP_PUSH(file->arena, array.values, array.count, sup_take(file, type, "a number"));
    if (comes_next(file, "METADATA")) // which ends at a blank line
        do
            sup_scan_end_line(&file->scan);
        while (sup_scan_more(&file->scan));
    return array;
}

static sup_word word_of(const char *text) { return (sup_word){text, strlen(text)}; }

static void read_cells(legacy *vtk) {
    sup_cell_file *file = vtk->file;
    size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of cells");
    size_t size = sup_take_count(file, SUP_AS_TEXT, "the size of the list of cells");
    sup_numbers *ends = &vtk->piece.ends, *ids = &vtk->piece.connectivity;
    if (comes_next(file, "OFFSETS")) {
        *ends = take_array(file, sup_take_word(file), count);
        if (ends->count > 0)
            *ends = (sup_numbers){ends->count - 1, ends->values + 1};
        sup_take_keyword(file, "CONNECTIVITY");
        *ids = take_array(file, sup_take_word(file), size);
        return;
    }
    // Before version 5, each cell is its number of nodes and then the nodes.
    sup_numbers list = take_array(file, word_of("int"), size);
    *ends = *ids = (sup_numbers){0};
    size_t at = 0;
    while (at < list.count && list.values[at] >= 0 && list.values[at] < (double)(list.count - at)) {
        for (size_t nodes = (size_t)list.values[at++]; nodes > 0; nodes--)
            SUP_PUSH(file->arena, ids->values, ids->count, list.values[at++]);
        SUP_PUSH(file->arena, ends->values, ends->count, (double)ids->count);
    }
    if (at != size || ends->count != count)
        sup_cell_file_fail(file, "the list of cells does not hold the %zu that it counts", count);
}

static void read_values(const legacy *vtk, sup_word name, sup_word type, size_t components,
                        size_t tuples) {
    sup_cell_file *file = vtk->file;
    sup_numbers array = take_array(file, type, components * tuples);
    if (vtk->of_cells && components == 1 && array.count > 0)
        sup_cells_add_values(file, sup_format(file->arena, "%.*s", (int)name.size, name.text),
                             array.count, array.values);
}

static void read_field(const legacy *vtk) {
    sup_cell_file *file = vtk->file;
    size_t arrays = sup_take_count(file, SUP_AS_TEXT, "the number of arrays");
    for (; arrays > 0 && !file->failed; arrays--) {
        sup_word name = sup_take_word(file);
        if (sup_word_is(name, "NULL_ARRAY"))
            continue;
        size_t components = sup_take_count(file, SUP_AS_TEXT, "the number of components");
        size_t tuples = sup_take_count(file, SUP_AS_TEXT, "the length of an array");
        read_values(vtk, name, sup_take_word(file), components, tuples);
    }
}

static void read_attribute(const legacy *vtk, sup_word keyword) {
    static const struct {
        const char *keyword;
        size_t components;
    } plain[] = {{"VECTORS", 3},    {"NORMALS", 3},      {"TENSORS", 9},   {"TENSORS6", 6},
                 {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}, {"EDGE_FLAGS", 1}};
    sup_cell_file *file = vtk->file;
    sup_scan before = file->scan;
    sup_word name = sup_take_word(file), bytes = word_of("unsigned_char");
    for (size_t k = 0; k < SUP_COUNT(plain); k++)
        if (sup_word_is(keyword, plain[k].keyword)) {
            take_array(file, sup_take_word(file), plain[k].components * vtk->tuples);
            return;
        }
    if (sup_word_is(keyword, "FIELD")) {
        read_field(vtk);
    } else if (sup_word_is(keyword, "SCALARS")) {
        sup_word type = sup_take_word(file);
        size_t components =
            sup_scan_more(&file->scan) ? sup_take_count(file, SUP_AS_TEXT, "a count") : 1;
        if (comes_next(file, "LOOKUP_TABLE"))
            sup_take_word(file);
        read_values(vtk, name, type, components, vtk->tuples);
    } else if (sup_word_is(keyword, "TEXTURE_COORDINATES")) {
        size_t components = sup_take_count(file, SUP_AS_TEXT, "a count");
        take_array(file, sup_take_word(file), components * vtk->tuples);
    } else if (sup_word_is(keyword, "COLOR_SCALARS")) {
        take_array(file, bytes, sup_take_count(file, SUP_AS_TEXT, "a count") * vtk->tuples);
    } else if (sup_word_is(keyword, "LOOKUP_TABLE")) {
        take_array(file, bytes, 4 * sup_take_count(file, SUP_AS_TEXT, "a count"));
    } else {
        file->scan = before;
        sup_cell_file_expected(file, keyword, "a keyword such as CELLS");
    }
}

// Returns the word after the line of the version and that of the title, which may be blank.
static sup_word take_encoding(sup_scan *scan) {
    while (scan->at < scan->end && !sup_scan_more(scan) && *scan->at != '#')
        sup_scan_end_line(scan);
    sup_scan_end_line(scan);
    sup_scan_end_line(scan);
    sup_scan_seek(scan);
    return sup_scan_word(scan);
}

void sup_vtk_read(sup_cell_file *file) {
    legacy vtk = {file};
    sup_cell_file_start(file, sup_word_is(take_encoding(&file->scan), "BINARY"));
    file->big_endian = true;
    file->mesh.format = file->binary ? "VTK, binary" : "VTK, text";
    sup_word encoding = take_encoding(&file->scan);
    if (!sup_word_is(encoding, file->binary ? "BINARY" : "ASCII"))
        sup_cell_file_expected(file, encoding, "VTK's ASCII or BINARY");
    sup_take_keyword(file, "DATASET");
    sup_take_keyword(file, "UNSTRUCTURED_GRID");
    for (sup_word word = sup_take_word(file); word.size > 0; word = sup_take_word(file)) {
        if (sup_word_is(word, "POINTS")) {
            size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of points");
            vtk.piece.points = take_array(file, sup_take_word(file), 3 * count);
        } else if (sup_word_is(word, "CELLS")) {
            read_cells(&vtk);
        } else if (sup_word_is(word, "CELL_TYPES")) {
            vtk.piece.types = take_array(file, word_of("int"),
                                         sup_take_count(file, SUP_AS_TEXT, "the number of cells"));
        } else if (sup_word_is(word, "CELL_DATA") || sup_word_is(word, "POINT_DATA")) {
            vtk.of_cells = sup_word_is(word, "CELL_DATA");
            // Nothing need follow, so the rest of the file does not bound it.
            vtk.tuples = (size_t)fmin(fmax(sup_take(file, SUP_AS_TEXT, "a count"), 0), UINT32_MAX);
        } else {
            read_attribute(&vtk, word);
        }
    }
    sup_vtk_add_piece(file, &vtk.piece);
}
