// What the files of the material suite share. Its subject is a sup_substance.
#ifndef SUP_CONFORMANCE_MATERIAL_H
#define SUP_CONFORMANCE_MATERIAL_H

#include "conformance/specimen.h"

// The worst errors over many deformations, each relative to the modulus and to the value itself.
double sup_material_stress_error(sup_audit *audit);
double sup_material_hessian_error(sup_audit *audit);
double sup_material_hand_error(sup_audit *audit);
double sup_material_projection_error(sup_audit *audit);
double sup_material_rotation_error(sup_audit *audit);
double sup_material_isotropy_error(sup_audit *audit);
// The change that a shear of no volume makes.
double sup_material_shape_error(sup_audit *audit);

// By what it offers, or by its key `invertible`.
bool sup_material_is_invertible(const sup_audit *audit);
// The unit direction of its fibre, or zero.
sup_vec3 sup_material_fibre(const sup_audit *audit);
// A rotation whose first column is that, where there is one.
sup_mat3 sup_material_axes(const sup_audit *audit);

void sup_material_draw(sup_audit *audit);

#endif
