// For an integrator that sets `sweeps` and the scheme SUP_EXPLICIT: it moves the nodes of linear
// tetrahedra or triangles itself, one element at a time. The host lumps the masses, and sees to
// pins, loads, springs, contact and the materials' histories.
//
//     sup_lumped_open
//     in each substep:   sup_lumped_predict
//                        any number of times:   a sweep over the elements; sup_lumped_restrain
//                        sup_lumped_accept
//     sup_lumped_close
#ifndef SUPPLE_ELEMENTS_H
#define SUPPLE_ELEMENTS_H

#include "supple/integrator.h"
#include "supple/material.h"

// Elements of one material, in which F = I + the sum over k of (q[k + 1] - q[0]) gradient[k]^T.
// A triangle's last corner repeats its first, with no gradient.
typedef struct sup_element_block {
    sup_vec3_block gradient[3];
    double volume[SUP_BLOCK];
    double mobility[4][SUP_BLOCK]; // a corner's inverse mass, or 0 if it is held on every axis
    int32_t node[4][SUP_BLOCK];
    int count;     // the rest repeat the last, with no volume
    bool is_held;  // whether a pin holds any of its nodes
    sup_lame lame; // at small strains, with any viscous branch
} sup_element_block;

// One body. No two elements of a colour share a node.
typedef struct sup_elements {
    size_t colours;
    const size_t *start; // [colours + 1], among the blocks
    const sup_element_block *blocks;
    const sup_vec3 *inverse_mass; // of each node; 0 on the axes that are held
    sup_vec3 *q;                  // the displacements that the substep will end with
    // For the pins' forces, a block that `is_held` adds its forces times length^2 to these.
    sup_vec3 *pushes;
} sup_elements;

// Of the body that `open` is shown. The host keeps it up to date.
SUP_API const sup_elements *sup_subsystem_elements(const sup_subsystem *body);
// A block's energy density above that at rest, and its stress, were the substep to end at F: after
// any return map, and with damping. Threads may call it for different blocks.
SUP_API void sup_elements_stress(const sup_elements *elements, size_t block,
                                 const sup_mat3_block *F, double *energy, sup_mat3_block *P);

// Starts a step, whose substeps have this length.
SUP_API void sup_lumped_open(sup_system *system, double length);
// Moves the nodes by their velocities, gravity, loads and exact pins.
SUP_API void sup_lumped_predict(sup_system *system);
// Moves them by springs, contact and friction, each once, as compliant constraints.
SUP_API void sup_lumped_restrain(sup_system *system);
// Ends the substep, which cannot be taken back.
SUP_API void sup_lumped_accept(sup_system *system);
// Ends the step. False if the state or its energy is not finite.
SUP_API bool sup_lumped_close(sup_system *system);

#endif
