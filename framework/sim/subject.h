// A body as records see it, whether it is a member of the system or particles in its medium.
#ifndef SUP_SIM_SUBJECT_H
#define SUP_SIM_SUBJECT_H

#include "sim/table.h"

// Its present state, which lasts until the next step.
typedef struct sup_subject {
    const sup_table *table;
    const sup_vec3 *q, *velocity;
    const bool *is_free; // [functions][3]; NULL if all are
    size_t waiting;      // its last so many particles are yet to be born
} sup_subject;

// What each step's row of the history needs.
typedef struct sup_vitals {
    double mass, kinetic;
    sup_vec3 momentum;
    const sup_vec3 *pin_forces;
} sup_vitals;

// What metrics.json says of it.
typedef struct sup_figures {
    double volume, mass, present_volume;
    double plastic_strain, displacement; // a mean by volume, and a root-mean-square by mass
    size_t dofs, points;
    sup_build_time basis, training;
    sup_vec3 shift; // of its center of mass
} sup_figures;

// At one point: the norm of Green's strain, and the plastic strain that it has gathered.
typedef struct sup_strains {
    float green, plastic;
} sup_strains;

static inline sup_strains sup_strains_of(sup_mat3 F, double plastic) {
    sup_mat3 twice = sup_mat_sub(sup_mat_mul(sup_mat_transpose(F), F), sup_mat_identity());
    return (sup_strains){(float)(sqrt(sup_mat_dot(twice, twice)) / 2), (float)plastic};
}

// Particles may lack `velocity` here, since a copy of it is a tenth of their memory.
sup_subject sup_system_subject(const sup_system *system, size_t body);
sup_subject sup_system_subject_in_motion(const sup_system *system, size_t body);
// At each point of its table's rule. Particles have only the elastic part of their F.
void sup_system_strains(const sup_system *system, size_t body, sup_strains *strains);
sup_vitals sup_system_vitals(const sup_system *system, size_t body);
sup_figures sup_system_figures(const sup_system *system, size_t body);

#endif
