// Where a body's particles start, and the volume of each. The volumes add up to the solid's, so its
// mass does not depend on the cell.
#ifndef SUP_MPM_SEEDS_H
#define SUP_MPM_SEEDS_H

#include "math/grid.h"

typedef struct sup_seeding {
    const sup_solid *solid;
    sup_lattice lattice; // of places, several along each side of the grid's cell
    int reach;           // that many
    double jitter;
    uint64_t seed;
    sup_box filled;    // with splats: where the lattice may add particles
    bool keeps_strays; // for volumes that are not taken from the solid
} sup_seeding;

typedef struct sup_seed_count {
    double particles, places; // the first is an estimate
    bool is_excessive;
} sup_seed_count;

// Cuts the lattice's box into places about that far apart.
sup_seed_count sup_seeds_space(sup_seeding *seeding, double spacing);
// One in each place whose point is inside, all of one volume.
sup_rule sup_seeds_lattice(const sup_seeding *seeding, sup_arena *arena);
// First the splats' centres, in their order, but for those over a cell from material on an axis.
// Then one in each place that has material and no splat. Those in a place share its material.
sup_rule sup_seeds_splats(const sup_seeding *seeding, sup_arena *arena);

// Gives the particles in each cell of the grid equal shares of all of it, or with `is_even` gives
// all the mean of those (Li 2025, 6.2.3.4). The body's volume then depends on the cell.
void sup_seeds_share_cells(const sup_rule *rule, sup_arena *arena, double cell, bool is_even);

#endif
