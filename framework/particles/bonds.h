// The neighbours of meshless particles, and the gradient that each finds among them: Wendland's
// kernel, corrected as by Bonet and Lok (1999). Li 2025, 5.22 and 5.23.
#ifndef SUP_PARTICLES_BONDS_H
#define SUP_PARTICLES_BONDS_H

#include "supple/plugin.h"

// With fewer particles than this, threads cost more than they save.
enum { SUP_BONDS_SHARED = 2048 };

typedef struct sup_bond {
    sup_vec3 gradient; // V_b L_p grad W_b
    uint32_t other;
    float kernel; // W_b, over its value at the centre
} sup_bond;

// Kernels that follow the particles are unstable in tension (Swegle et al. 1995), and those fixed
// to the material are not (Belytschko et al. 2000). So two of one family that were neighbours at
// rest stay so, however far apart, with the weight that they had there.
typedef struct sup_berth {
    sup_vec3 X;
    double volume;
    size_t family; // 0 for none
} sup_berth;

// It starts as zeros but for the first three, and keeps its memory from one search to the next.
typedef struct sup_bonds {
    sup_arena *arena;
    double support;
    bool is_plane; // every z is 0
    size_t count, width;
    uint32_t *sizes;
    sup_bond *all; // [count][width]
    // Particles by colour, and in their own order within one.
    size_t colour_count;
    uint32_t *order, *colour_start;

    uint32_t *colours;
    uint64_t *marks;
    // Hashed grids: of all where they are, and of those with a family where they were.
    struct sup_lodging {
        uint32_t mask, *start;
        struct sup_lodger *lodgers;
    } present, rest;
} sup_bonds;

// Finds each particle's others within the support, given their volumes. Then colours them, so that
// two of one colour are not neighbours, and have none in common.
void sup_bonds_find(sup_bonds *bonds, size_t count, const sup_vec3 *x, const double *volumes,
                    const sup_berth *berths);

static inline const sup_bond *sup_bonds_of(const sup_bonds *bonds, size_t p) {
    return bonds->all + p * bonds->width;
}

// Exact for an affine field, along every direction in which the particle has neighbours.
SUP_KERNEL sup_mat3 sup_bonds_gradient(const sup_bonds *bonds, size_t p, const sup_vec3 *field) {
    sup_mat3 sum = {0};
    const sup_bond *own = sup_bonds_of(bonds, p);
    for (size_t k = 0; k < bonds->sizes[p]; k++)
        sum = sup_mat_add(
            sum, sup_mat_outer(sup_vec_sub(field[own[k].other], field[p]), own[k].gradient));
    return sum;
}

#endif
