// Tetrahedra, or in a plane triangles, on a grid that the body is embedded in, integrated over the
// material alone: the finite cell method (Parvizian, Duester and Rank 2007). Or the tetrahedra
// that the body's geometry brings.
#ifndef SUP_BASIS_FEM_H
#define SUP_BASIS_FEM_H

#include "math/grid.h"
#include "math/tets.h"
#include "supple/basis.h"

// Cells that must be in a mesh though they may hold no material, each on behalf of some samples:
// samples[start[cell] ... start[cell + 1] - 1]. Without any, `start` is NULL.
typedef struct sup_fem_claims {
    size_t *start;
    uint32_t *samples;
} sup_fem_claims;

// Where a gap runs through the cells round a grid vertex, each side of it gets a copy of the
// vertex, so that the sides can part.
typedef struct sup_fem_sides {
    sup_index3 vertices;
    uint32_t *first_copy; // of each vertex, and then their number
    // The samples that use a vertex's later copies are others[other_start[v] ...].
    size_t *other_start;
    struct sup_fem_other {
        uint32_t sample, copy;
    } * others;
} sup_fem_sides;

sup_fem_sides sup_fem_sides_create(sup_arena *arena, const sup_solid *solid, const sup_grid *grid,
                                   sup_fem_claims claims);
// The copy of a vertex that material at a sample uses.
uint32_t sup_fem_copy(const sup_fem_sides *sides, size_t vertex, uint32_t sample);

// It has as many integration points as corners. A triangle's fourth corner is unused, and zero.
typedef struct sup_fem_element {
    uint32_t vertices[4], copies[4];
    sup_vec3 corners[4];
} sup_fem_element;

typedef struct sup_fem_mesh {
    const sup_solid *solid;
    size_t corners; // of an element: 3 or 4
    sup_grid grid;
    sup_fem_claims claims;
    sup_fem_sides sides;
    size_t element_count;
    sup_fem_element *elements;
    size_t *cell_start; // the elements of a cell follow each other
    sup_rule rule;
    sup_tets_tree given; // in place of the grid and its sides, if it has any tetrahedra
} sup_fem_mesh;

// With `whole`, a cell that holds any material keeps all its elements, and spreads it over them.
// Only such a mesh takes claims.
sup_fem_mesh sup_fem_embed(sup_arena *arena, const sup_solid *solid, sup_grid grid, bool whole,
                           sup_fem_claims claims);
// Its last step.
void sup_fem_prune(sup_arena *arena, sup_fem_mesh *mesh);
sup_fem_mesh sup_fem_adopt(sup_arena *arena, const sup_solid *solid, sup_tets tets);
// The element that holds a point, or else the nearest.
size_t sup_fem_find(const sup_fem_mesh *mesh, sup_vec3 point);
// The barycentric coordinates of a point, and their gradients.
void sup_fem_coordinates(const sup_fem_mesh *mesh, const sup_fem_element *element, sup_vec3 point,
                         sup_field *coordinates);

// Where a basis's elements come from.
typedef struct sup_fem_source {
    sup_tets given; // in place of a grid, if there are any
    double cell;
    sup_grid (*voxels)(sup_arena *arena, const sup_solid *solid, double cell); // or NULL
    sup_fem_claims (*claim)(sup_arena *arena, const sup_solid *solid,
                            const sup_grid *voxels); // same
} sup_fem_source;

// The fewest cubes that cover the solid's bounds, centred on them, and `margin` more on each side.
sup_grid sup_fem_cubes(sup_arena *arena, const sup_solid *solid, double cell, int margin);
// Refuses cubes that are far larger than their body.
bool sup_fem_check_cubes(const sup_setup *setup, double cell);
// The geometry's own mesh, unless the key `cell` is given. Without either, about `cells` cells.
sup_fem_source sup_fem_choose(const sup_setup *setup, double cells);
// Refuses a grid that is too fine to solve.
bool sup_fem_check(const sup_setup *setup, sup_fem_source source);
sup_fem_mesh sup_fem_mesh_of(sup_arena *arena, const sup_body *body, sup_fem_source source);

// An instance for sup_fem_vtable, or NULL if the key `cell` is too small.
void *sup_fem_create(const sup_setup *setup, sup_fem_source source, bool is_linear);
extern const sup_basis_vtable sup_fem_vtable;

#endif
