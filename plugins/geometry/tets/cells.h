// The nodes and cells of a volume mesh as its file lists them, and what readers fill them with.
#ifndef SUP_GEOMETRY_TETS_CELLS_H
#define SUP_GEOMETRY_TETS_CELLS_H

#include "../binary.h"
#include "../scan.h"

// Each is its number of corners, in the order that Gmsh, Medit and VTK share.
typedef enum sup_cell_shape {
    SUP_FLAT_CELL = 0, // a point, a line or a face
    SUP_TETRAHEDRON = 4,
    SUP_PYRAMID = 5,
    SUP_WEDGE = 6,
    SUP_HEXAHEDRON = 8
} sup_cell_shape;

typedef struct sup_cell {
    sup_cell_shape shape;
    uint32_t place; // among all the file's cells, flat ones included
    uint32_t corners[SUP_HEXAHEDRON];
} sup_cell;

// A number for each of the file's cells.
typedef struct sup_cell_field {
    const char *name;
    size_t count;
    double *values;
} sup_cell_field;

typedef struct sup_cells {
    const char *format;
    size_t node_count;
    sup_vec3 *nodes;
    bool *used; // by a cell with a volume
    struct sup_node_id {
        double id;
        uint32_t node;
    } * ids;
    bool ids_are_unsorted;
    size_t count, flat_count, curved_count;
    sup_cell *cells; // those with a volume
    size_t field_count;
    sup_cell_field *fields;
    size_t name_count; // of the values of the field "physical"
    struct sup_tag_name {
        double tag;
        const char *name;
    } * names;
} sup_cells;

// A file being read. The first failure stands; after it, nothing is added and numbers read as 0.
typedef struct sup_cell_file {
    sup_arena *arena;
    sup_bytes content; // as it is on disk
    sup_scan scan;
    bool binary, big_endian, failed;
    sup_cells mesh;
} sup_cell_file;

// Goes to the start of the content, which is decoded unless it is binary.
void sup_cell_file_start(sup_cell_file *file, bool binary);
// Fails with bad input that names the file, and the line unless the scan's is 0. Returns false.
bool sup_cell_file_fail(sup_cell_file *file, const char *format, ...) SUP_PRINTF(2);
void sup_cell_file_expected(sup_cell_file *file, sup_word found, const char *what);
// For a format with no mark at its end: notes a last number that may have lost digits.
void sup_cell_file_doubt_end(const sup_cell_file *file);

// The next word, on whatever line; empty at the end.
sup_word sup_take_word(sup_cell_file *file);
void sup_take_keyword(sup_cell_file *file, const char *keyword);
// NULL, after a failure, if the file has fewer.
const char *sup_take_bytes(sup_cell_file *file, size_t size, const char *what);
// The next number, as text or, in a binary file, as `type`. SUP_AS_TEXT is text in any file.
#define SUP_AS_TEXT ((sup_binary)(SUP_UINT64 + 1))
double sup_take(sup_cell_file *file, sup_binary type, const char *what);
// The same, for how many of something follow: no more than the rest of the file can hold.
size_t sup_take_count(sup_cell_file *file, sup_binary type, const char *what);
sup_vec3 sup_take_point(sup_cell_file *file, sup_binary type);

// Cells name their nodes by `id`.
void sup_cells_add_node(sup_cell_file *file, double id, sup_vec3 point);
// The corners come first; any further nodes make the cell curved.
void sup_cells_add(sup_cell_file *file, sup_cell_shape shape, size_t count, const double *ids);
// Appends to the field of this name.
void sup_cells_add_values(sup_cell_file *file, const char *name, size_t count,
                          const double *values);

#endif
