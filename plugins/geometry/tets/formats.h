// Files of volume meshes: which format a file has, and a reader for each.
#ifndef SUP_GEOMETRY_TETS_FORMATS_H
#define SUP_GEOMETRY_TETS_FORMATS_H

#include "cells.h"

bool sup_cells_recognises(const char *path, sup_bytes head, size_t file_size);
// On success the mesh has a cell with a volume, and its nodes and indices are sound.
bool sup_cells_read(sup_context *context, sup_arena *arena, const char *path, sup_cells *mesh);
const char **sup_cells_companions(sup_context *context, sup_arena *arena, const char *path);

// A reader's scan begins on the start of the file alone, as UTF-8.
void sup_gmsh_read(sup_cell_file *file);
void sup_medit_read(sup_cell_file *file);
void sup_tetgen_read(sup_cell_file *file);
void sup_vtk_read(sup_cell_file *file);
void sup_vtu_read(sup_cell_file *file);

// The other file of a .node and .ele pair. NULL, after a failure, if it is missing.
const char *sup_tetgen_partner(sup_context *context, sup_arena *arena, const char *path);

// What both of VTK's formats hold.
typedef struct sup_numbers {
    size_t count;
    double *values;
} sup_numbers;

typedef struct sup_vtk_piece {
    sup_numbers points, connectivity, types;
    sup_numbers ends; // of each cell, in the connectivity
} sup_vtk_piece;

void sup_vtk_add_piece(sup_cell_file *file, const sup_vtk_piece *piece);
// From its name in either format. False if it is no type of number.
bool sup_vtk_type(sup_word name, sup_binary *type);

#endif
