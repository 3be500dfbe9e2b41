// What the CPU's stiffness matrix of a global basis and a device's have in common.
#ifndef SUP_SIM_ASSEMBLY_H
#define SUP_SIM_ASSEMBLY_H

#include <stddef.h>

#include "supple/block.h"

// The pairs of axes i <= k, in the order xx, xy, xz, yy, yz, zz.
enum { SUP_AXIS_PAIRS = 6 };
SUP_KERNEL size_t sup_first_axis(size_t pair) { return (size_t)(pair >= 3) + (pair >= 5); }
SUP_KERNEL size_t sup_second_axis(size_t pair) { return pair < 3 ? pair : pair == 3 ? 1 : 2; }

// Row j of C_ik, for the tangent C[9] at a point.
SUP_KERNEL sup_vec3 sup_tangent_row(const sup_mat3_block *C, size_t p, size_t i, size_t k,
                                    size_t j) {
    return sup_vec(C[3 * k].e[3 * i + j][p], C[3 * k + 1].e[3 * i + j][p],
                   C[3 * k + 2].e[3 * i + j][p]);
}

#endif
