// An implicit step on the grid (Gast et al. 2015; Li 2025, Algorithm 1). The unknowns are the
// displacements u of the knots that have mass, which minimise
//     |u - inertial|_M^2 / (2 lag^2) + strain energy (u) + springs (u) + friction (u)
// where guides allow.
#ifndef SUP_SIM_MEDIUM_IMPLICIT_H
#define SUP_SIM_MEDIUM_IMPLICIT_H

#include "particles/strain.h"
#include "sim/medium/state.h"

// What guides do to one of those knots.
typedef struct sup_hold {
    uint32_t row;
    sup_mat3 free;  // projects onto the directions that they leave
    sup_vec3 fixed; // its displacement in the others
    // Friction, against `carried`: its force when it slides, and its stiffness in the last Hessian.
    double friction;
    sup_vec3 carried;
    double stiffness;
    sup_vec3 give; // the Hessian is less by this times its transpose
} sup_hold;

typedef struct sup_implicit {
    sup_arena *arena;   // of the step
    sup_strain *strain; // NULL in a split step, whose rows are loose particles
    double step, lag;
    double slip; // the displacement below which friction is smoothed
    size_t count;
    uint32_t *knots, *rows; // each row's knot, and each knot's row
    double *mass, total_mass;
    sup_vec3 *inertial;
    sup_vec3 *u, *residual; // at the last evaluation; the second leaves out what guides do
    double *diagonal;       // of the last Hessian, but for friction
    size_t hold_count;
    sup_hold *holds;
    uint32_t *hold_of;              // each row's, from 1; or 0
    sup_knot *field, *second, *sum; // room on the whole grid
    sup_vec3 *work;
    sup_map map;
} sup_implicit;

// Forgets the last step.
sup_implicit *sup_implicit_renew(sup_medium *medium, double step, double lag);
// Makes room for so many knots and rows.
void sup_implicit_allocate(sup_implicit *self, size_t knots, size_t rows);
// Puts a vector of the rows on the grid, and returns that.
sup_knot *sup_implicit_spread(const sup_implicit *self, const sup_vec3 *x, sup_knot *field);

// Decides the holds from the velocities and masses that `trial` has without them.
void sup_holds_find(sup_medium *medium, sup_knot *trial);
// Sets what they fix of u.
void sup_holds_impose(const sup_implicit *self, sup_vec3 *u);
// Takes those directions out of a vector.
void sup_holds_project(const sup_implicit *self, sup_vec3 *x);
// Returns friction's energy, and adds its gradient.
double sup_holds_rub(const sup_implicit *self, const sup_vec3 *u, sup_vec3 *gradient);
void sup_holds_linearise(const sup_implicit *self, const sup_vec3 *u);
// The root-mean-square speed at which the last evaluation goes into obstacles, over all the mass.
double sup_holds_breach(const sup_medium *medium);

#endif
