// A body's elastic forces at the last evaluation, and the stiffness that a factor is made from. In
// contact a factor is renewed far more often than a stiffness can be, so an old one is mended.
#ifndef SUP_SIM_STIFFNESS_H
#define SUP_SIM_STIFFNESS_H

#include "sim/elastic.h"

// Coefficients, and the gradient of the elastic energy there.
typedef struct sup_strained {
    bool is_known; // it is forgotten whenever the energy changes
    sup_vec3 *q, *gradient;
} sup_strained;

typedef struct sup_stiffness {
    const sup_table *table;
    sup_strained now, last; // at the last evaluation, and the last factor
    sup_energies energies;  // now
    sup_mat3 *made;         // as it was assembled, and turned with the body since
    sup_mat3 turn;          // the body's mean rotation that `made` is for
    double stiffest;        // its largest diagonal entry; infinite before the first
    // For global functions in a scene with contact: `made`, with what this step has shown.
    sup_mat3 *mended;
    bool is_mended;
    int fits, misfits; // moves since it was made whose forces it foretold, and did not
    sup_vec3 *work;
    // A host has cost the body its factor, but `made` will still do for a rough one.
    bool is_spared;
} sup_stiffness;

sup_stiffness sup_stiffness_create(sup_arena *arena, const sup_table *table, bool mends);
// To be called when the elastic energy is no longer the same function.
void sup_stiffness_forget(sup_stiffness *self);
bool sup_strained_is_at(const sup_strained *strained, size_t count, const sup_vec3 *q);

// Spares it an assembly, by taking `scale` times another on the same table.
void sup_stiffness_inherit(sup_stiffness *self, const sup_stiffness *from, double scale);
// To be called when `made` has been assembled, for a body whose mean gradient of deformation is F.
void sup_stiffness_renew(sup_stiffness *self, sup_mat3 F);
// Turns it to a body whose mean gradient of deformation is now F.
void sup_stiffness_turn(sup_stiffness *self, sup_mat3 F);
// Makes it, with `inertia` times the mass, foretell the move from `last` to `now`.
void sup_stiffness_mend(sup_stiffness *self, const double *mass, double inertia);
// Makes `now` the `last`.
void sup_stiffness_mark(sup_stiffness *self);

static inline const sup_mat3 *sup_stiffness_best(const sup_stiffness *self) {
    return self->is_mended ? self->mended : self->made;
}

#endif
