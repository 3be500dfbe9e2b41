// Reads Medit's .mesh (Frey 2001, "MEDIT: an interactive mesh visualization software").
#include <ctype.h>

#include "formats.h"

enum { MOST_NODES = 27 };

static const struct section {
    const char *keyword;
    size_t nodes;
    sup_cell_shape shape;
} sections[] = {{"Edges", 2},
                {"Triangles", 3},
                {"Quadrilaterals", 4},
                {"Tetrahedra", 4, SUP_TETRAHEDRON},
                {"TetrahedraP2", 10, SUP_TETRAHEDRON},
                {"Pyramids", 5, SUP_PYRAMID},
                {"Prisms", 6, SUP_WEDGE},
                {"Pentahedra", 6, SUP_WEDGE},
                {"Hexahedra", 8, SUP_HEXAHEDRON},
                {"Hexaedra", 8, SUP_HEXAHEDRON},
                {"HexahedraQ2", 27, SUP_HEXAHEDRON}};

static void read_vertices(sup_cell_file *file) {
    size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of vertices");
    for (size_t n = 0; n < count && !file->failed; n++) {
        sup_cells_add_node(file, (double)file->mesh.node_count + 1,
                           sup_take_point(file, SUP_AS_TEXT));
        sup_take(file, SUP_AS_TEXT, "the reference of a vertex");
    }
}

static void read_cells(sup_cell_file *file, const struct section *section) {
    size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of elements");
    for (size_t c = 0; c < count && !file->failed; c++) {
        double ids[MOST_NODES];
        for (size_t k = 0; k < section->nodes; k++)
            ids[k] = sup_take(file, SUP_AS_TEXT, "a vertex of an element");
        sup_cells_add(file, section->shape, section->nodes, ids);
        double reference = sup_take(file, SUP_AS_TEXT, "the reference of an element");
        sup_cells_add_values(file, "reference", 1, &reference);
    }
}

static bool begins_with(sup_word word, const char *start, size_t size) {
    return word.size >= size && sup_word_is((sup_word){word.text, size}, start);
}

static void read_section(sup_cell_file *file, sup_word keyword) {
    for (size_t k = 0; k < SUP_COUNT(sections); k++)
        if (sup_word_is(keyword, sections[k].keyword)) {
            read_cells(file, &sections[k]);
            return;
        }
    if (sup_word_is(keyword, "Vertices")) {
        read_vertices(file);
    } else if (sup_word_is(keyword, "Dimension")) {
        double dimension = sup_take(file, SUP_AS_TEXT, "the dimension");
        if (dimension != 3)
            sup_cell_file_fail(file, "the mesh has %g dimensions; give one with 3", dimension);
    } else if (!isalpha((unsigned char)keyword.text[0])) {
        sup_cell_file_expected(file, keyword, "a keyword such as Tetrahedra");
    } else if (begins_with(keyword, "TetrahedraP", 11) || begins_with(keyword, "HexahedraQ", 10) ||
               begins_with(keyword, "PrismsP", 7) || begins_with(keyword, "PyramidsP", 9)) {
        sup_cell_file_fail(file, "%.*s cannot be read; mesh it at a lower order",
                           (int)sup_size_min(keyword.size, 40), keyword.text);
    } else {
        while (sup_scan_seek(&file->scan) && !isalpha((unsigned char)*file->scan.at))
            sup_scan_word(&file->scan);
    }
}

void sup_medit_read(sup_cell_file *file) {
    file->mesh.format = "Medit";
    file->binary = file->content.size >= 4 && (sup_binary_count(file->content.data) == 1 ||
                                               sup_binary_count(file->content.data) == 0x1000000);
    if (file->binary)
        sup_cell_file_fail(file, "Medit's binary .meshb cannot be read; save it as .mesh");
    sup_cell_file_start(file, false);
    sup_take_keyword(file, "MeshVersionFormatted");
    sup_take(file, SUP_AS_TEXT, "the version");
    // Some writers leave out the End.
    for (sup_word word = sup_take_word(file); word.size > 0 && !sup_word_is(word, "End");
         word = sup_take_word(file))
        read_section(file, word);
    sup_cell_file_doubt_end(file);
}
