// ECI's augmented energy (Li 2025, 3.23), for any return map.
//
// Most return maps have no energy. Each point therefore sees a stand-in that has one: von Mises'
// cylinder with linear hardening, closed by a cap in tension and one in compression. It is fitted
// to the true map at the point's present strain, and fitted again in each stress iteration. Where
// the true map is of this form, the first fit is exact.
#ifndef SUP_MATTER_CYLINDER_H
#define SUP_MATTER_CYLINDER_H

#include "matter/flow.h"

// In Hencky strain. Beyond a limit, the share `kept` of the excess stays elastic.
typedef struct sup_cylinder {
    _Alignas(64) double radius[SUP_BLOCK];
    double shear_kept[SUP_BLOCK], low[SUP_BLOCK], high[SUP_BLOCK], volume_kept[SUP_BLOCK];
} sup_cylinder;

// Fits it to a plugin's map at `trial`, in the Hencky solid.
void sup_cylinder_fit(const sup_instance *map, const sup_trial_block *trial,
                      sup_cylinder *cylinder);
// The law's energy after the return, plus the work of the flow, with its derivatives by the trial.
void sup_cylinder_energy(const sup_cylinder *cylinder, const sup_law *law,
                         const sup_vec3_block *trial, bool second, sup_energy_block *energy);

#endif
