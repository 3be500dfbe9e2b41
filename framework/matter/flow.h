// Carries a return map R, written for Hencky elasticity, to any isotropic law.
//
// Let e(strain) be the strain that gives Hencky's solid the stress that the law has at `strain`.
// A flow rule speaks only of stress and of plastic strain, so the elastic strain after the return
// is the root of
//     R(e(strain) + trial - strain) = e(strain)
// This returns along the flow rule's direction in stress, so a map that is associative stays so.
#ifndef SUP_MATTER_FLOW_H
#define SUP_MATTER_FLOW_H

#include "matter/flow_point.h"
#include "matter/law.h"

// R, and unless `slope` is NULL its Jacobian.
typedef struct sup_return {
    void (*apply)(const void *data, const sup_vec3_block *trial, sup_vec3_block *strain,
                  sup_mat3_block *slope);
    const void *data;
} sup_return;

// Where the iteration finds no root, the energy is NaN.
typedef struct sup_relaxed {
    sup_vec3_block strain; // elastic, under the law
    // The law's energy and Kirchhoff stress there; `second` is that stress's derivative by the
    // trial.
    sup_energy_block energy;
    sup_vec3_block trial; // what R was given: that of the Hencky solid that flows as much
} sup_relaxed;

void sup_relax(const sup_law *law, sup_return map, const sup_vec3_block *trial, bool second,
               sup_relaxed *relaxed);

// Whether a plugin's map is right for a law as it stands, with no iteration.
static inline bool sup_map_is_direct(const sup_law *law, const sup_instance *map) {
    return law->hencky || (map->plugin->offers & SUP_BOUNDS_STRAIN);
}

// The same as sup_relax for a plugin's map, without second derivatives. `flow` is the plugin's
// answer to relaxed->trial. The energy leaves out the trial's stiffening.
void sup_relax_plugin(const sup_law *law, const sup_instance *map, const sup_trial_block *trial,
                      sup_relaxed *relaxed, sup_flow_block *flow);

// e, from an energy's Kirchhoff stress.
void sup_equivalent_strain(sup_lame lame, const sup_energy_block *energy, sup_vec3_block *strain);

#endif
