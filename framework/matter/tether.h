// PlasticityNet's linear correction and regulariser (Li 2025, 3.56 and 3.59), which tie a stand-in
// energy to the point where it was fitted:
//     S : (E - E0) + stiffness/2 |E - E0|^2
// E is the Green strain of the trial F G. The paper has F itself, which would resist rotation.
#ifndef SUP_MATTER_TETHER_H
#define SUP_MATTER_TETHER_H

#include "matter/principal.h"

typedef struct sup_tether {
    sup_mat3_block S, E0;
    double stiffness[SUP_BLOCK];
} sup_tether;

// Ties it at `axes`, where it then adds the principal Kirchhoff stresses `lack`. The stiffness is
// `least`, or more where the energy would otherwise have no lower bound nearby.
void sup_tether_tie(const sup_axes *axes, const sup_vec3_block *lack, double least,
                    sup_tether *tether);
// Each adds to its outputs.
void sup_tether_stress(const sup_tether *tether, const sup_mat3_block *F, const sup_mat3_block *G,
                       double *energy, sup_mat3_block *P);
void sup_tether_tangent(const sup_tether *tether, const sup_mat3_block *F, const sup_mat3_block *G,
                        bool project, sup_mat3_block *tangent);

#endif
