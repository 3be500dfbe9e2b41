// The energy of one body's materials, as a function of its coefficients q, and their histories.
#ifndef SUP_SIM_ELASTIC_H
#define SUP_SIM_ELASTIC_H

#include "sim/subject.h"

typedef struct sup_elastic sup_elastic;

// The step that leads to q.
typedef struct sup_span {
    double step;      // over which materials flow
    double viscosity; // the damping over the step
} sup_span;

typedef struct sup_energies {
    double stored, viscous;
    // Only from a review: integrals of the squared stress, and of the squared amount that the
    // stand-ins miss it by, over their tolerance.
    double stress, miss;
} sup_energies;

// Starts at rest. All memory is allocated here.
sup_elastic *sup_elastic_create(sup_arena *arena, const sup_table *table, bool damped);
// Lets it be damped from now on. A commit must follow.
void sup_elastic_allow_damping(sup_elastic *elastic, sup_arena *arena);
// Takes over another's histories, if they are at the same points. Returns whether none is lost.
bool sup_elastic_inherit(sup_elastic *elastic, const sup_elastic *from);
// Whether any material has a history.
bool sup_elastic_remembers(const sup_elastic *elastic);

// Fits the stand-ins for the return maps at q.
void sup_elastic_fit(sup_elastic *elastic, const sup_vec3 *q, double step);
// What an implicit step minimises. Adds its gradient to `gradient`.
sup_energies sup_elastic_evaluate(sup_elastic *elastic, const sup_vec3 *q, sup_span span,
                                  sup_vec3 *gradient);
// Its viscous part alone.
sup_energies sup_elastic_damp(sup_elastic *elastic, const sup_vec3 *q, sup_span span,
                              sup_vec3 *gradient);
// `evaluate` after the return maps; it prepares the next histories.
sup_energies sup_elastic_relax(sup_elastic *elastic, const sup_vec3 *q, sup_span span,
                               sup_vec3 *gradient);
// As `relax`, but adds only what its gradient has beyond that of `evaluate`.
sup_energies sup_elastic_review(sup_elastic *elastic, const sup_vec3 *q, double step,
                                sup_vec3 *gradient);
// The same for one block at any F: the stored and viscous energy densities, and their stress.
void sup_elastic_respond(sup_elastic *elastic, size_t block, sup_span span, const sup_mat3_block *F,
                         double *energy, sup_mat3_block *P);
// Takes up the histories that the last `relax` or `review` prepared.
void sup_elastic_remember(sup_elastic *elastic);
// The mean over the body's volume of the plastic strain that it has gathered.
double sup_elastic_plastic_strain(const sup_elastic *elastic);
// Sets the strains at each of the table's points.
void sup_elastic_strains(sup_elastic *elastic, const sup_vec3 *q, sup_strains *strains);
// The integral of det F - 1.
double sup_elastic_swelling(sup_elastic *elastic, const sup_vec3 *q);

// Sets the stiffness matrix, on the table's pattern.
void sup_elastic_stiffness(sup_elastic *elastic, const sup_vec3 *q, sup_span span, bool project,
                           bool rough, sup_mat3 *matrix);
// Sets it to the Laplacian, times `scale` and each material's modulus in uniaxial strain.
void sup_elastic_laplacian(sup_elastic *elastic, double scale, sup_mat3 *matrix);
// The fraction of `change`, up to 1, that inverts no material that cannot be inverted.
double sup_elastic_safe_step(sup_elastic *elastic, const sup_vec3 *q, const sup_vec3 *change);
// Makes q the state that viscosity is measured from.
void sup_elastic_commit(sup_elastic *elastic, const sup_vec3 *q);

#endif
