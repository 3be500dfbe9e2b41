// The particles' energy in an implicit step, as a function of the knots' displacement u. No matrix
// is assembled: a product with the Hessian is a gather, a tangent at each particle, and a scatter.
// The swarm is in double precision, and stays as it is while this lives.
#ifndef SUP_PARTICLES_STRAIN_H
#define SUP_PARTICLES_STRAIN_H

#include "particles/swarm.h"

typedef struct sup_strain sup_strain;

// Materials flow for `step` seconds, and viscosity resists the velocity u / lag.
sup_strain *sup_strain_create(sup_arena *arena, const sup_swarm *swarm, double step, double lag);

// Fits the stand-ins for the return maps.
void sup_strain_fit(sup_strain *strain, const sup_knot *u);
// Returns the energy, viscosity's included, and sets the vectors of `gradient`.
double sup_strain_evaluate(sup_strain *strain, const sup_knot *u, sup_knot *gradient);
// Finds the tangents, each made positive semi-definite. Sets the numbers of `diagonal` to about the
// diagonal of the Hessian.
void sup_strain_linearise(sup_strain *strain, const sup_knot *u, sup_knot *diagonal);
void sup_strain_multiply(sup_strain *strain, const sup_knot *x, sup_knot *product);
// The fraction of `change`, up to 1, that inverts no material that cannot be inverted.
double sup_strain_safe_step(sup_strain *strain, const sup_knot *u, const sup_knot *change);

// Integrals of the squared stress after the return maps, and of the squared amount that the
// stand-ins miss it by, over their tolerance. Not finite if a return map has no answer.
typedef struct sup_misfit {
    double stress, miss;
} sup_misfit;

sup_misfit sup_strain_review(sup_strain *strain, const sup_knot *u);

#endif
