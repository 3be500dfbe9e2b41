// A body's shape functions at its integration points. Everything after this is the same for every
// basis: it sees blocks of deformation gradients, maps of values, and symmetric matrices.
#ifndef SUP_SIM_TABLE_H
#define SUP_SIM_TABLE_H

#include "sim/blend.h"
#include "sim/map.h"
#include "sim/store.h"

// How pins bear on one shape function.
typedef struct sup_role {
    sup_pin_set pins;  // nodal: those that hold it; global: those that it was built for
    int lift;          // global: the pin whose motion it carries, or -1
    sup_anchor anchor; // held, its coefficient is its pin's displacement at this anchor
} sup_role;

// What can have a coefficient, besides a pin.
enum { SUP_FREE = -1, SUP_UNUSED = -2 };

typedef struct sup_table sup_table;

struct sup_table {
    const sup_object *object;
    // The points, in blocks of one material each. A block is filled up with points of no weight.
    size_t blocks;
    sup_rule rule;
    uint32_t *zone;      // of each block
    size_t point_count;  // without the filling
    sup_rule whole_rule; // for mass and loads: `rule`, before a quadrature fits it to the functions

    size_t functions;
    sup_role *roles;
    sup_pattern pattern; // pairs of functions that overlap
    sup_build_time time;

    // The kernels work on `raw` coefficients: transform [raw][functions] times the body's own, or
    // just those if it is NULL.
    size_t raw, lanes;
    double *transform;
    // H = sum_a q_a grad N_a^T, for one block.
    void (*forward)(const sup_table *table, size_t block, const sup_vec3 *raw, sup_mat3_block *H);
    // Adds P grad N_a to sums [raw][3][lanes], of which the caller adds up the lanes.
    void (*backward)(const sup_table *table, size_t block, const sup_mat3_block *P, double *sums);
    // Sets the stiffness matrix from tangents [blocks][9], the weighted dP/dF. With `rough`, single
    // precision will do.
    void (*assemble)(const sup_table *table, const sup_mat3_block *tangents, bool rough,
                     sup_mat3 *matrix);
    sup_map (*map)(const sup_table *table, sup_arena *arena, sup_points points,
                   const int32_t *cells);
    // The same, and the blend at those points. NULL unless the basis is skinned.
    sup_map (*map_skinned)(const sup_table *table, sup_arena *arena, sup_points points,
                           sup_blend *blend);
    // Estimates, in operations of a large matrix product, of the time for a pass and an assembly.
    double pass_work, assembly_work;
    void *layout; // what the functions above keep
};

// Builds the basis and its table, in the model's arena. NULL after a failure.
const sup_table *sup_table_create(const sup_model *model, const sup_object *object);

// The surface that its frames show; for particles without an appearance, the points of its rule.
sup_surface sup_table_display(const sup_table *table, sup_arena *arena);
bool sup_table_shows_points(const sup_table *table);

// Who sets a function's coefficient on an axis that `pins` hold: a pin, SUP_FREE or SUP_UNUSED.
int sup_table_holder(const sup_table *table, size_t function, sup_pin_set pins);

// Sorts the points of a rule into the table's blocks.
void sup_table_set_rule(const sup_model *model, sup_table *table, const sup_rule *rule);

// The two halves of sup_table_create, for each layout of basis.
bool sup_table_fill_global(const sup_model *model, sup_table *table);
bool sup_table_fill_nodal(const sup_model *model, sup_table *table);
// Evaluates a nodal table anew, after its rule has been changed within the same elements.
void sup_table_refill_nodal(sup_arena *arena, sup_table *table);
// The nodes of one of its points, and their gradients as [3][width].
const int32_t *sup_table_nodes(const sup_table *table, size_t point, const double **gradient);

// In plane strain, zeroes the parts along z of gradients [count][3][width], which may be NULL.
void sup_gradients_flatten(const sup_solid *solid, size_t count, size_t width, double *gradient);

// The mass that a point stands for.
static inline double sup_table_mass(const sup_table *table, size_t point) {
    return table->rule.weights[point] *
           table->object->materials[table->zone[point / SUP_BLOCK]].density;
}

#endif
