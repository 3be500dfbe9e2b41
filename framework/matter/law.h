// A material's elastic response for a block of points, however its plugin was written.
#ifndef SUP_MATTER_LAW_H
#define SUP_MATTER_LAW_H

#include "registry/check.h"
#include "supple/material.h"

// Answers for a law's stress and tangent, as a device does when it is checked.
typedef struct sup_law_agent {
    void (*stress)(const void *data, const sup_mat3_block *F, double *energy, sup_mat3_block *P);
    void (*tangent)(const void *data, const sup_mat3_block *F, bool project,
                    sup_mat3_block *tangent);
    const void *data;
} sup_law_agent;

typedef struct sup_law {
    const sup_material_vtable *vtable;
    const void *self;
    sup_lame lame;
    sup_variables variables; // if the plugin has an `energy`
    sup_vec3 fibre;          // a unit vector, with SUP_FIBRE
    // Found by trial.
    bool isotropic;             // its stress turns with F, and with the body at rest
    bool hencky;                // its Kirchhoff stress is Hooke's law in the logarithmic strain
    const sup_law_agent *agent; // or NULL
} sup_law;

// False after a failure.
bool sup_law_create(const sup_instance *material, sup_law *law);

void sup_law_stress(const sup_law *law, const sup_mat3_block *F, double *energy, sup_mat3_block *P);
// Sets tangent[9]; with `project`, to the nearest that is positive semi-definite.
void sup_law_tangent(const sup_law *law, const sup_mat3_block *F, bool project,
                     sup_mat3_block *tangent);
// For an isotropic law: the energy, with its derivatives by the logarithmic strain. The first are
// the principal Kirchhoff stresses.
void sup_law_principal(const sup_law *law, const sup_vec3_block *strain, bool second,
                       sup_energy_block *energy);

#endif
