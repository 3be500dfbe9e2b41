// Reads TetGen's pair of .node and .ele files (TetGen 1.5 user's manual, section 5.2).
#include <string.h>

#include "formats.h"

const char *sup_tetgen_partner(sup_context *context, sup_arena *arena, const char *path) {
    static const char *const extensions[2][2] = {{"node", "NODE"}, {"ele", "ELE"}};
    const char *const *wanted = extensions[sup_path_has_extension(path, ".node")];
    int stem = (int)(strrchr(path, '.') - path);
    for (int k = 0; k < 2; k++) {
        const char *partner = sup_format(arena, "%.*s.%s", stem, path, wanted[k]);
        if (sup_file_exists(partner))
            return partner;
    }
    sup_fail(context, SUP_BAD_INPUT, "%s: TetGen's meshes come as two files; put %s.%s beside it",
             path, sup_path_stem(arena, path), wanted[0]);
    return NULL;
}

static void open_file(sup_cell_file *file, const char *path) {
    file->scan.path = path;
    file->failed =
        file->failed || !sup_file_read(file->scan.context, file->arena, path, &file->content);
    if (!file->failed)
        sup_cell_file_start(file, false);
}

// A record is a line, which may have more on it than is wanted.
static double take_on_line(sup_cell_file *file, const char *what) {
    if (!sup_scan_more(&file->scan))
        sup_cell_file_expected(file, (sup_word){"", 0}, what);
    return sup_take(file, SUP_AS_TEXT, what);
}

static double take_or(sup_cell_file *file, const char *what, double fallback) {
    return sup_scan_more(&file->scan) ? sup_take(file, SUP_AS_TEXT, what) : fallback;
}

static void end_file(sup_cell_file *file) {
    sup_cell_file_doubt_end(file);
    sup_scan_end_line(&file->scan);
    if (sup_take_word(file).size > 0)
        sup_cell_file_fail(file, "it has more lines than its first line counts");
}

static void read_nodes(sup_cell_file *file) {
    size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of nodes");
    double dimension = take_or(file, "the dimension", 3);
    if (dimension != 3)
        sup_cell_file_fail(file, "the mesh has %g dimensions; give one with 3", dimension);
    for (size_t n = 0; n < count && !file->failed; n++) {
        sup_scan_end_line(&file->scan);
        double id = sup_take(file, SUP_AS_TEXT, "a node");
        sup_vec3 point;
        for (int i = 0; i < 3; i++)
            point.e[i] = take_on_line(file, "a coordinate");
        sup_cells_add_node(file, id, point);
    }
    end_file(file);
}

// Of a tetrahedron's attributes, the last is its region.
static void read_elements(sup_cell_file *file) {
    size_t count = sup_take_count(file, SUP_AS_TEXT, "the number of tetrahedra");
    double nodes = take_or(file, "the number of nodes of each", 4);
    double attributes = take_or(file, "the number of attributes", 0);
    if (nodes != 4 && nodes != 10)
        sup_cell_file_fail(file, "its elements have %g nodes; tetrahedra have 4 or 10", nodes);
    for (size_t c = 0; c < count && !file->failed; c++) {
        sup_scan_end_line(&file->scan);
        sup_take(file, SUP_AS_TEXT, "a tetrahedron");
        double ids[10], region = 0;
        for (size_t k = 0; k < (size_t)nodes; k++)
            ids[k] = take_on_line(file, "a node of a tetrahedron");
        sup_cells_add(file, SUP_TETRAHEDRON, (size_t)nodes, ids);
        for (size_t k = 0; (double)k < attributes && !file->failed; k++)
            region = take_on_line(file, "an attribute");
        if (attributes > 0)
            sup_cells_add_values(file, "region", 1, &region);
    }
    end_file(file);
}

void sup_tetgen_read(sup_cell_file *file) {
    const char *path = file->scan.path;
    const char *partner = sup_tetgen_partner(file->scan.context, file->arena, path);
    bool is_nodes = sup_path_has_extension(path, ".node");
    file->mesh.format = "TetGen";
    file->failed = !partner;
    open_file(file, is_nodes ? path : partner);
    read_nodes(file);
    open_file(file, is_nodes ? partner : path);
    read_elements(file);
}
