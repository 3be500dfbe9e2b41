// Carries contact between the bodies' surface points and their coefficients.
// Vectors of coefficients hold all the bodies, one after another. Those of a body of
// particles are its particles' displacements.
#ifndef SUP_SIM_TOUCH_H
#define SUP_SIM_TOUCH_H

#include "contact/presses.h"
#include "sim/ties.h"

typedef struct sup_touch sup_touch;

// The bodies' coefficients, and the time that says where the obstacles are.
typedef struct sup_moment {
    const sup_vec3 *q;
    double time;
} sup_moment;

// For a model that has parties.
sup_touch *sup_touch_create(const sup_model *model, sup_arena *arena,
                            const sup_table *const *tables, sup_placer *placers);
// Lags friction at the start of a step.
void sup_touch_begin(sup_touch *touch, sup_moment start, double step);
// Lags it at a solution instead. Returns how much that changes the forces there, as a share of
// them.
double sup_touch_relag(sup_touch *touch, sup_moment solution, double step);
// Returns the energy, and adds its gradient to `gradient`.
double sup_touch_evaluate(sup_touch *touch, sup_moment moment, sup_vec3 *gradient);
// As sup_world_sweep.
bool sup_touch_sweep(sup_touch *touch, sup_moment from, sup_moment to, sup_groups groups);
// As sup_world_encounter and sup_world_bear, for the bodies of particles.
void sup_touch_encounter(sup_touch *touch, sup_moment from, sup_moment to, double margin,
                         sup_encounter *encounters);
void sup_touch_bear(sup_touch *touch, sup_moment moment, sup_bearing *bearings);
// As sup_world_unrest and sup_world_straighten.
sup_unrest sup_touch_unrest(sup_touch *touch, sup_moment from, sup_moment to);
void sup_touch_straighten(sup_touch *touch, sup_moment from, sup_moment to, sup_vec3 *force);

typedef enum sup_linearising {
    SUP_TANGENT,
    SUP_CAUTIOUS, // friction is stiffer until it has settled
    SUP_LUMPED    // and what joins two points is bounded by a term at each
} sup_linearising;

// Computes the Hessian, which the ties then hold.
void sup_touch_linearise(sup_touch *touch, sup_moment moment, sup_linearising how);
sup_ties *sup_touch_ties(sup_touch *touch);
// Adds that Hessian, never lumped, times a motion of the bodies.
void sup_touch_multiply(const sup_touch *touch, const sup_vec3 *motion, sup_vec3 *force);
// A body's mean gradient of deformation then.
sup_mat3 sup_touch_stretch(const sup_touch *touch, size_t body);
// Adds the last Hessian times a motion, that of obstacles included.
void sup_touch_foresee(sup_touch *touch, sup_moment from, sup_moment to, sup_vec3 *gradient);

// For explicit steps: sup_touch_evaluate, `step` seconds after the last call; and in place of
// sup_touch_linearise, `scale` times the greatest Hessian that the points may soon have.
sup_advanced sup_touch_advance(sup_touch *touch, sup_moment moment, double step,
                               sup_vec3 *gradient);
void sup_touch_bound(sup_touch *touch, sup_moment moment, double scale);

// For an integrator that sweeps: as sup_world_presses. Once their forces are set,
// sup_touch_exert counts them for `span` seconds.
sup_presses sup_touch_presses(sup_touch *touch, sup_moment start, sup_moment now);
void sup_touch_exert(sup_touch *touch, sup_presses presses, double span);

// Counts the forces of the last evaluation for `span` seconds.
void sup_touch_commit(sup_touch *touch, double span);
// The same for the mean of those and the ones counted last, as the trapezoidal rule has it.
void sup_touch_commit_mean(sup_touch *touch, double span);
// Sets the mean force that each obstacle has exerted since the last call.
void sup_touch_take_forces(sup_touch *touch, sup_vec3 *forces);
// How often a body's points have been computed from its coefficients.
size_t sup_touch_placings(const sup_touch *touch);
// As sup_world_distance.
double sup_touch_distance(sup_touch *touch, sup_moment moment);

#endif
