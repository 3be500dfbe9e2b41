// What the networks are given of a strain: invariants, so that no order of the principal strains
// and no rotation has to be learned. Their logarithms span every size from yield to collapse.
#ifndef SUP_MATTER_LEARNED_INPUTS_H
#define SUP_MATTER_LEARNED_INPUTS_H

#include "supple/plasticity.h"

// Brings the logarithms to about [-1, 1].
#define SUP_INPUT_SCALE 0.3

SUP_KERNEL sup_jet sup_input_signed(sup_jet x, double unit) {
    double y = x.value / unit, root = sqrt(1 + y * y), slope = SUP_INPUT_SCALE / (unit * root);
    return sup_jet_chain(x, SUP_INPUT_SCALE * copysign(log(fabs(y) + root), y), slope,
                         -slope * y / (unit * root * root));
}

typedef struct sup_strain_inputs {
    sup_jet shear_squared, volume;
    sup_jet x[3]; // of the shear, the volume, and Lode's angle
} sup_strain_inputs;

// With derivatives along the strains a and b.
SUP_KERNEL sup_strain_inputs sup_inputs_along(sup_vec3 strain, double unit, sup_vec3 a,
                                              sup_vec3 b) {
    sup_jet x = {strain.x, a.x, b.x}, y = {strain.y, a.y, b.y}, z = {strain.z, a.z, b.z};
    sup_jet volume = sup_add(x, y, z), mean = sup_mul(volume, 1.0 / 3);
    x = sup_sub(x, mean), y = sup_sub(y, mean), z = sup_sub(z, mean);
    sup_jet squared = sup_add(sup_square(x), sup_square(y), sup_square(z)),
            size = sup_add(squared, unit * unit);
    return (sup_strain_inputs){
        squared,
        volume,
        {sup_sub(sup_mul(SUP_INPUT_SCALE / 2, sup_log(sup_mul(size, 1 / (unit * unit)))), 0.5),
         sup_input_signed(volume, unit),
         sup_div(sup_mul(2, x, y, z), sup_mul(size, sup_sqrt(size)))}};
}

SUP_KERNEL sup_strain_inputs sup_inputs_of(sup_vec3 strain, double unit) {
    return sup_inputs_along(strain, unit, sup_vec(0, 0, 0), sup_vec(0, 0, 0));
}

// The history, and then the strain's three.
static inline void sup_inputs_write(const sup_trial_block *trial, double unit,
                                    double (*inputs)[SUP_BLOCK]) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_strain_inputs in = sup_inputs_of(sup_block_vector(&trial->strain, p), unit);
        inputs[0][p] = sup_input_signed(sup_jet_constant(trial->history[p]), unit).value;
        for (int k = 0; k < 3; k++)
            inputs[1 + k][p] = in.x[k].value;
    }
}

#endif
