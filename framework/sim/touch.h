// Carries a contact plugin's energy from the bodies' surface points to their coefficients.
// Vectors of coefficients hold all the bodies, one after another.
#ifndef SUP_SIM_TOUCH_H
#define SUP_SIM_TOUCH_H

#include "sim/table.h"

typedef struct sup_touch sup_touch;

// NULL if the model has no contact.
sup_touch *sup_touch_create(const sup_model *model, const sup_table *const *tables);
void sup_touch_begin(sup_touch *touch, const sup_vec3 *q, double step);
// Returns the energy, and adds its gradient to `gradient`.
double sup_touch_evaluate(sup_touch *touch, const sup_vec3 *q, sup_vec3 *gradient);
// Computes the Hessian at the points; sup_touch_add then adds one body's part to its matrix.
void sup_touch_linearise(sup_touch *touch, const sup_vec3 *q, bool project);
void sup_touch_add(sup_touch *touch, size_t body, sup_mat3 *matrix);
// For explicit steps: sup_touch_evaluate, `step` seconds after the last call; and in place of
// sup_touch_linearise, `scale` times the greatest Hessian that the points may soon have.
double sup_touch_advance(sup_touch *touch, const sup_vec3 *q, double step, sup_vec3 *gradient);
void sup_touch_bound(sup_touch *touch, const sup_vec3 *q, double scale);
// The least signed distance of a surface point from an obstacle.
double sup_touch_distance(sup_touch *touch, const sup_vec3 *q);

#endif
