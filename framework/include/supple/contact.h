// The contact kind: an energy of the positions of the bodies' surface points.
// The host carries it to each body's unknowns through the basis, whichever that is.
#ifndef SUPPLE_CONTACT_H
#define SUPPLE_CONTACT_H

#include "supple/plugin.h"

typedef struct sup_obstacles sup_obstacles;

SUP_API size_t sup_obstacles_count(const sup_obstacles *obstacles);
// The signed distance from one obstacle and its gradient. Where the distance is beyond `horizon`,
// any value beyond `horizon` may be given. Safe to call from several threads.
SUP_API void sup_obstacles_distance(const sup_obstacles *obstacles, size_t index, double horizon,
                                    size_t count, const sup_vec3 *points, double *distance,
                                    sup_vec3 *normal);

// The surface points of all bodies, one body after another.
typedef struct sup_contact_world {
    const sup_obstacles *obstacles;
    size_t count;
    const double *area; // that each point stands for
} sup_contact_world;

typedef struct sup_contact_vtable {
    // Called once; `world` outlives the instance. All memory is allocated here.
    void (*prepare)(void *self, const sup_setup *setup, const sup_contact_world *world);
    // Called before every attempt at a step, with the positions at its start.
    void (*begin)(void *self, const sup_vec3 *positions, double step);
    // Returns the energy, and sets its gradient at every point.
    double (*energy)(void *self, const sup_vec3 *positions, sup_vec3 *gradient);
    // Sets every point's Hessian; with `project`, a positive semi-definite stand-in for it.
    void (*hessian)(void *self, const sup_vec3 *positions, bool project, sup_mat3 *hessian);

    // The rest is optional; explicit steps need both, and call only these.

    // As `energy`, for points that have come to `positions` in `step` seconds since the last call.
    // The first call has a step of 0. No call is taken back, so it may keep a history.
    double (*advance)(void *self, const sup_vec3 *positions, double step, sup_vec3 *gradient);
    // For every point, in N/m, the most that `advance` may soon resist its motion in any direction.
    void (*stiffest)(void *self, const sup_vec3 *positions, double *stiffness);
} sup_contact_vtable;

#endif
