// The bodies that are particles, on the one grid that they share. The system hands it their part
// of each of its own calls. In an implicit step, its unknowns follow the members' in every vector.
#ifndef SUP_SIM_MEDIUM_MEDIUM_H
#define SUP_SIM_MEDIUM_MEDIUM_H

#include "sim/subject.h"

typedef struct sup_medium sup_medium;
struct sup_hand;
struct sup_hands;

// It counts its bodies, and their tables, from the first of particles. NULL after a failure.
sup_medium *sup_medium_create(const sup_model *whole, sup_arena *arena,
                              const sup_table *const *tables);
// Follows the model's present values and pins, and forgets a fault that those may have mended.
void sup_medium_retune(sup_medium *medium, const sup_model *whole);
// Lets a host's hands act on it.
void sup_medium_handle(sup_medium *medium, const struct sup_hands *hands);
// Each particle's share of a region with these points, in one copy of a body. They add up to 1.
double *sup_medium_shares(const sup_medium *medium, size_t body, sup_arena *arena,
                          const sup_shape *region, sup_points points);
// A copy of such shares on the device that the particles are on; NULL if there is none.
const double *sup_medium_send_shares(const sup_medium *medium, size_t body, sup_arena *arena,
                                     const double *shares);
sup_subject sup_medium_subject(sup_medium *medium, size_t body, bool in_motion);
void sup_medium_strains(const sup_medium *medium, size_t body, sup_strains *strains);
sup_vitals sup_medium_vitals(sup_medium *medium, size_t body);
sup_figures sup_medium_figures(sup_medium *medium, size_t body);
// How many pieces of over a hundredth of its mass the grid does not join.
size_t sup_medium_pieces(const sup_medium *medium, size_t body);
// The mean force that each obstacle has exerted over the last step.
const sup_vec3 *sup_medium_obstacle_forces(const sup_medium *medium);
// Why it cannot go on, or NULL.
const char *sup_medium_fault(const sup_medium *medium);

// About each of the model's steps. The second returns the elastic energy.
void sup_medium_open(sup_medium *medium, double time);
double sup_medium_close(sup_medium *medium);

// As sup_system_stable_substep and sup_system_substep.
double sup_medium_stable_substep(sup_medium *medium);
sup_substep sup_medium_substep(sup_medium *medium, double length);

// The next implicit step's share of the time that is `left`.
double sup_medium_stride(sup_medium *medium, double left);
// Carries the particles to the grid for such a step. False if there is a fault.
bool sup_medium_pose(sup_medium *medium, double step);
// The number of its unknowns in that step.
size_t sup_medium_size(const sup_medium *medium);

// These are as the system's own, on its part of the vectors.
void sup_medium_guess(sup_medium *medium, bool is_cautious, double *unknowns);
void sup_medium_fit(sup_medium *medium, const double *unknowns);
// Adds to `size` the sizes of the potential's terms.
double sup_medium_evaluate(sup_medium *medium, const double *unknowns, double *gradient,
                           double *size);
double sup_medium_safe_step(sup_medium *medium, const double *unknowns, const double *direction);
double sup_medium_norm(const sup_medium *medium, const double *change);
void sup_medium_linearise(sup_medium *medium, const double *unknowns);

// From its unknowns to the particles that contact follows, if any, body after body.
const sup_map *sup_medium_map(const sup_medium *medium);
double sup_medium_mass(const sup_medium *medium);
// Sets `move` to what is left of the motion that its pins and obstacles fix. Returns whether any
// is.
bool sup_medium_rest(const sup_medium *medium, const double *unknowns, double *move);
// Takes the directions that they fix out of a vector.
void sup_medium_project(const sup_medium *medium, double *vector);
// The product with its last Hessian.
void sup_medium_multiply(sup_medium *medium, const sup_vec3 *x, sup_vec3 *product);
// Sets about that Hessian's diagonal, and returns the sum of it without friction.
double sup_medium_diagonal(const sup_medium *medium, double *diagonal);

typedef struct sup_standing {
    bool again; // its return maps or its contact call for another solve
    bool fits;  // the stand-ins are within their tolerance
    bool lost;  // a return map had no answer
} sup_standing;

// Both are at the last evaluation.
sup_standing sup_medium_settle(sup_medium *medium, int solves);
void sup_medium_commit(sup_medium *medium);

#endif
