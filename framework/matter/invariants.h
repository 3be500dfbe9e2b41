// The chain rule from an energy of the invariants, and of a fibre's, to its stress and tangent.
#ifndef SUP_MATTER_INVARIANTS_H
#define SUP_MATTER_INVARIANTS_H

#include "matter/law.h"

void sup_invariants_stress(const sup_law *law, const sup_mat3_block *F, sup_energy_block *energy,
                           sup_mat3_block *P);
void sup_invariants_tangent(const sup_law *law, const sup_mat3_block *F, sup_mat3_block *tangent);

#endif
