// Contact among moving parties: its energy, its forces and its springs, and how far a step may go.
// It knows no basis. It is told roughly where each party is, and asks for the vertices only of
// those that may touch something.
#ifndef SUP_CONTACT_WORLD_H
#define SUP_CONTACT_WORLD_H

#include "contact/parties.h"
#include "contact/pose.h"

// All the parties at one instant.
typedef struct sup_instant {
    sup_pose *poses;     // an obstacle's is rigid and has no slack
    sup_vec3 *positions; // of all vertices; those of a party are set once it is `placed`
    bool *placed;
    // Sets a body's positions. NULL if its pose is exact.
    void (*place)(const struct sup_instant *instant, size_t body);
    // Of each party: a number that it has in no other place, or 0. Work for that place is reused.
    uint64_t *stamps;
} sup_instant;

// With every party at rest.
sup_instant sup_instant_create(sup_arena *arena, const sup_parties *parties);
// The positions of a party's own vertices.
const sup_vec3 *sup_instant_place(const sup_instant *instant, const sup_parties *parties,
                                  size_t party);

// From a point of the second party to one of the first: the sum of weight[i] times vertex[i], of
// which the `first` so many are the first party's. If there are no others, the second is an
// obstacle, and its point is the one that started at `foot`.
typedef struct sup_link {
    uint32_t party[2];
    int first, count;
    uint32_t vertex[4];
    double weight[4];
    sup_vec3 foot;
} sup_link;

sup_vec3 sup_link_span(const sup_link *link, const sup_instant *instant,
                       const sup_parties *parties);

// A term of the Hessian: `stiffness` resists a change of the link's span.
typedef struct sup_spring {
    sup_link link;
    sup_mat3 stiffness;
} sup_spring;

typedef struct sup_springs {
    size_t count;
    sup_spring *list;
} sup_springs;

// Sums to add to. Most vertices feel nothing, so each party that does is marked.
typedef struct sup_pulls {
    sup_vec3 *gradient; // of each vertex
    bool *touched;      // of each party
    sup_vec3 *exerted;  // by each party on the others
} sup_pulls;

// Adds a gradient by the link's span.
void sup_pulls_add(const sup_pulls *pulls, const sup_link *link, sup_vec3 gradient);

typedef struct sup_world sup_world;

// Its lists grow in the arena as contacts do.
sup_world *sup_world_create(sup_arena *arena, const sup_parties *parties);

// Takes friction's normals and normal forces from `lagged`, for a step from `start`.
void sup_world_rub(sup_world *world, const sup_instant *start, const sup_instant *lagged,
                   double step);
// The energy, which is infinite if a barrier's gap has closed. Adds its gradient.
double sup_world_energy(sup_world *world, const sup_instant *instant, const sup_pulls *pulls);
// The Hessian, without the curvature of the gaps, which is small: a gap is short beside a cell or a
// radius. So it is positive semi-definite. With `cautious`, friction is stiffer until it has
// settled. The springs last until the next call.
sup_springs sup_world_springs(sup_world *world, const sup_instant *instant, bool cautious);
// Disjoint sets of bodies, and at the root of each the share of a motion that it may make.
typedef struct sup_groups {
    uint32_t *sets;
    double *shares;
    bool only_new; // leaves out the pairs of cells that already press, and so proves nothing
} sup_groups;

// Lowers the shares of a steady motion until no gap of a barrier closes, and joins the groups that
// would meet. Groups that then go by different shares are not checked against each other.
// Returns whether a pair that already pressed lowered a share.
bool sup_world_sweep(sup_world *world, const sup_instant *from, const sup_instant *to,
                     sup_groups groups);
// These two are for each vertex of the bodies from `cloud` on, which are points that do not meet
// each other.

typedef struct sup_encounter {
    bool is_near;     // it may come within the margin of something
    double time;      // without a margin: the share of the motion that it can make, were it alone
    sup_vec3 carried; // then the motion of what it meets
} sup_encounter;

void sup_world_encounter(sup_world *world, const sup_instant *from, const sup_instant *to,
                         size_t cloud, double margin, sup_encounter *encounters);

typedef struct sup_bearing {
    sup_vec3 push; // the normal force on it
    double grip;   // the most that friction can be
    sup_vec3 slid; // its slide in the step, times that
} sup_bearing;

void sup_world_bear(sup_world *world, const sup_instant *instant, size_t cloud,
                    sup_bearing *bearings);

// Adds the forces with which the springs would keep the gaps of a barrier open in that motion.
void sup_world_straighten(sup_world *world, const sup_instant *from, const sup_instant *to,
                          const sup_pulls *pulls);
typedef struct sup_unrest {
    double force, change; // summed over the gaps
} sup_unrest;

// The normal forces, and what the springs say that motion changes them by beyond round-off.
sup_unrest sup_world_unrest(sup_world *world, const sup_instant *from, const sup_instant *to);
// The least gap. Out of contact it is between two parties: their cells for a barrier, and otherwise
// from the points that press. Infinite if there is none.
double sup_world_distance(sup_world *world, const sup_instant *instant);

typedef struct sup_advanced {
    double energy, work; // the work of obstacles since the last call
} sup_advanced;

// For explicit steps: as sup_world_energy, `step` seconds after the last call, which was for
// `last`.
sup_advanced sup_world_advance(sup_world *world, const sup_instant *last,
                               const sup_instant *instant, double step, const sup_pulls *pulls);
// Sets for each vertex of a body, in N/m, the most that contact may soon resist its motion.
void sup_world_stiffest(sup_world *world, const sup_instant *instant, double *stiffness);

#endif
