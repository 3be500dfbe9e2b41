// Linear elasticity in the RKPM space, and the fields that the modal basis is made from.
// A function is a row of coefficients [nodes]; a field is one for each axis, [axes][nodes].
#ifndef SUP_BASIS_MODAL_H
#define SUP_BASIS_MODAL_H

#include "../rkpm/rkpm.h"
#include "core/memory.h"

typedef struct sup_modal {
    const sup_rkpm_basis *basis;
    const sup_rkpm_space *space;
    size_t nodes, axes, size; // the last is that of a field
    // At the integration points.
    sup_rule rule;
    sup_matter *matter;
    sup_field *ramp, *lifts;
    sup_rkpm_patches patches;

    double *mass;   // [nodes][nodes]
    double *factor; // [size][size]: Cholesky's, of the stiffness plus a little of the mass
} sup_modal;

typedef struct sup_modal_fields {
    size_t count;
    double *rows;
    double *amplitudes; // of modes: how far each is expected to be excited, beside the lowest
} sup_modal_fields;

// Sets all but the factor, which holds the stiffness matrix until sup_modal_factor.
sup_modal sup_modal_assemble(const sup_rkpm_basis *basis, sup_arena *arena,
                             const sup_rkpm_draft *draft);
bool sup_modal_factor(const sup_modal *modal);
// The shape functions times the ramp, on one patch of the integration points.
sup_rkpm_patch *sup_modal_patch(const sup_modal *modal, size_t index);
// Turns loads into the displacements that they cause, rigid motions aside.
void sup_modal_solve(const sup_modal *modal, sup_arena *arena, size_t count, double *fields);
// The mass matrix times each of `count` functions.
double *sup_modal_weigh(const sup_modal *modal, sup_arena *arena, size_t count,
                        const double *functions);

// Replaces `count` rows of `axes` functions each by the principal directions of their span,
// orthonormal over the mass and the largest first. Returns how many there are; the rest are zero.
size_t sup_modal_principal(const sup_modal *modal, sup_arena *arena, size_t axes, size_t count,
                           double *rows);
// Takes from such rows their share of the free parts' rigid motions, or if `axes` is 1, of their
// linear functions. With `loads`, it takes the inertial forces of those motions instead.
void sup_modal_deflate(const sup_modal *modal, sup_arena *arena, size_t axes, bool loads,
                       size_t count, double *rows);

// At most `wanted` of the lowest vibration modes, of unit norm. Their amplitudes fall as one over
// the frequency.
sup_modal_fields sup_modal_vibrations(const sup_modal *modal, sup_arena *arena, size_t wanted);
// The modes, the responses to motions of the pins, and the second-order responses to at most
// `most_pairs` pairs of these. Each has its amplitude for its norm.
sup_modal_fields sup_modal_responses(const sup_modal *modal, sup_arena *arena,
                                     sup_modal_fields modes, size_t most_pairs);

#endif
