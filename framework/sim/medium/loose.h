// The medium's half of a split step (Li 2025, 4.2). In its implicit part, the particles that are
// near a surface are loose masses with no elasticity. The forces that they feel there then act
// through explicit substeps. Arrays have an item for each particle, body after body.
#ifndef SUP_SIM_MEDIUM_LOOSE_H
#define SUP_SIM_MEDIUM_LOOSE_H

#include "contact/world.h"
#include "sim/medium/medium.h"

// Sets the displacements from rest that the particles would have after `step` seconds of free
// flight.
void sup_loose_aim(sup_medium *medium, double step, sup_vec3 *aims);
// In place of sup_medium_pose. `starts` are displacements at which nothing is penetrated.
void sup_loose_pose(sup_medium *medium, double step, const sup_vec3 *starts, const sup_vec3 *aims,
                    const sup_encounter *encounters);
// In place of sup_medium_commit: takes the substeps.
void sup_loose_commit(sup_medium *medium, const sup_bearing *bearings);
// Records are to show these displacements in place of the particles' own.
void sup_loose_show(sup_medium *medium, const sup_vec3 *shown);

#endif
