// Terms that several materials share.
#ifndef SUP_MATERIAL_TERMS_H
#define SUP_MATERIAL_TERMS_H

#include "supple/material.h"

// |F - R|^2, with R the rotation nearest to F.
SUP_KERNEL sup_jet sup_distance_from_rotation(sup_stretches s) {
    return sup_add(sup_square(sup_sub(s.s1, 1)), sup_square(sup_sub(s.s2, 1)),
                   sup_square(sup_sub(s.s3, 1)));
}

// Hooke's law in a strain with the principal values x, y and z.
SUP_KERNEL sup_jet sup_hooke_energy(sup_lame m, sup_jet x, sup_jet y, sup_jet z) {
    return sup_add(sup_mul(m.mu, sup_add(sup_square(x), sup_square(y), sup_square(z))),
                   sup_mul(m.lambda / 2, sup_square(sup_add(x, y, z))));
}

SUP_KERNEL sup_jet sup_hencky_energy(sup_lame m, sup_stretches s) {
    return sup_hooke_energy(m, sup_log(s.s1), sup_log(s.s2), sup_log(s.s3));
}

// K/4 (J^2 - 1 - 2 log J), which is convex and forbids inversion (Simo and Taylor 1991).
SUP_KERNEL sup_jet sup_volume_energy(sup_lame m, sup_jet J) {
    return sup_mul(sup_bulk_modulus(m) / 4, sup_add(sup_square(J), -1, sup_mul(-2, sup_log(J))));
}

#endif
