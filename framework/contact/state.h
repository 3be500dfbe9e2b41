// What the files that implement contact/world.h share.
#ifndef SUP_CONTACT_STATE_H
#define SUP_CONTACT_STATE_H

#include "contact/boxes.h"
#include "contact/world.h"
#include "core/memory.h"

// A vertex and a cell, or two edges; or a vertex alone, which meets a distance or an inside.
typedef struct sup_candidate {
    uint32_t vertex[4]; // among all
    uint32_t index[2];  // of the vertex and the cell, or of the edges, each within its party
    uint8_t first, count;
    bool is_reversed; // the vertex is the second party's
    double distance;  // when it was listed
    double reach;     // of a listed one; within one body it may be less than the law's
} sup_candidate;

typedef struct sup_candidates {
    size_t count;
    sup_candidate *list;
} sup_candidates;

// A body and a party that is not before it. Their candidates are listed with a margin, and serve
// until one of the two has moved too far (Verlet 1967).
typedef struct sup_meeting {
    uint32_t party[2];
    double friction;
    double offset;     // the distance at which they touch
    uint64_t epoch[2]; // of the anchors that the candidates were listed at; 0 before the first
    sup_candidates near;
    double stretch, drift; // a listed distance is now at least stretch times itself, less the drift
    // Its place among the world's gaps, which were found with its parties at these stamps.
    size_t gap_start, gap_count;
    uint64_t stamp[2];
    sup_vec3 *homes;  // of the body's vertices, if they meet a sheet; see screen.h
    double least_gap; // no more than its gap, when the world's distance was last taken
} sup_meeting;

// A box and a ball, each about all of a party.
typedef struct sup_extent {
    sup_box box;
    sup_vec3 center;
    double radius;
} sup_extent;

typedef struct sup_own sup_own;

// What is known of where one party is.
typedef struct sup_whereabouts {
    double leash; // how far it may drift from its anchor
    bool stopped; // by a gap that already pressed, in the last whole sweep
    uint64_t epoch;
    sup_vec3 *anchor;
    sup_pose anchor_pose;
    sup_box anchor_box;
    sup_boxes boxes;
    uint64_t fitted; // the epoch of `boxes`
    uint64_t stamp;  // of the place that `drift` is for
    // For the present query, if it is the one that these say.
    uint64_t seen, foreseen, swept, bounded[2];
    double drift, far_drift;
    sup_extent extent[2];
    sup_boxes ends[2];
    double radius;        // at rest, about the middle of its bounds
    sup_boxes rest_boxes; // of an obstacle that a barrier knows by its cells alone
    sup_own *own;         // of a body that meets itself
    // For the world's distance: the query that `ends` was last fitted for, the pose that it was
    // last taken at, and the motion since the one before.
    uint64_t measured;
    sup_pose measured_pose;
    sup_vec3 shift;
    double spread;
} sup_whereabouts;

typedef struct sup_gap {
    sup_link link;
    sup_vec3 normal;
    double distance; // less the offset
    double area;     // negative where it makes up for others
    double zoom;     // the law's reach over its own
    double friction;
    // For two edges: their ends, and the squared cross product below which they fade. Otherwise 0.
    uint32_t ends[4];
    double parallel;
} sup_gap;

// A gap that pressed when friction was lagged.
typedef struct sup_rub {
    sup_link link;
    sup_vec3 normal, start; // the span at the start of the step
    double limit;           // the friction coefficient times the normal force
    bool is_linearised;
    sup_vec3 slid, force; // when it last was
} sup_rub;

// A gap that pressed at the last explicit step.
typedef struct sup_hold {
    uint64_t key;
    sup_vec3 grip; // minus the force of friction
    sup_vec3 normal;
} sup_hold;

struct sup_world {
    sup_arena *arena;
    const sup_parties *parties;
    sup_whereabouts *where;
    sup_vec3 *anchors;  // of all vertices
    sup_vec3 *slice[2]; // the same, at the ends of a part of a motion
    size_t meeting_count;
    sup_meeting *meetings;
    uint64_t query; // counts the calls that look at an instant
    sup_cell_pairs cells;
    sup_candidates found;
    size_t gap_count;
    sup_gap *gaps, *old_gaps;
    uint32_t *slots; // a hash table, for merging gaps
    double *distances;
    sup_pressure *pressures; // of each gap, times its area, and by its own distance
    size_t rub_count;
    sup_rub *rubs;
    double slip; // the distance within a step below which friction fades
    sup_springs springs;
    size_t hold_count;
    sup_hold *holds, *next_holds;
    sup_meeting *nearest; // when the distance was last taken, or NULL
};

static inline const sup_party *sup_meeting_party(const sup_world *world, const sup_meeting *meeting,
                                                 int side) {
    return &world->parties->list[meeting->party[side]];
}
static inline bool sup_meeting_is_own(const sup_meeting *meeting) {
    return meeting->party[0] == meeting->party[1];
}
// NULL unless the body's vertices meet a distance.
static inline const sup_distance_field *sup_meeting_field(const sup_world *world,
                                                          const sup_meeting *meeting) {
    const sup_distance_field *fields = sup_meeting_party(world, meeting, 1)->fields;
    return fields ? &fields[meeting->party[0]] : NULL;
}
static inline sup_pair sup_candidate_pair(const sup_candidate *c, const sup_vec3 *x) {
    return (sup_pair){
        c->first, c->count, {x[c->vertex[0]], x[c->vertex[1]], x[c->vertex[2]], x[c->vertex[3]]}};
}

// Whether a party is known to be where it was at a stamp.
static inline bool sup_instant_is_at(const sup_instant *instant, size_t party, uint64_t stamp) {
    return stamp != 0 && instant->stamps[party] == stamp;
}

// Whether the poses alone show that a meeting keeps `margin` beyond its offset, from one instant to
// another or the same. For a body and itself, the margin is each pair's own reach.
bool sup_meeting_is_far(sup_world *world, const sup_meeting *meeting, const sup_instant *from,
                        const sup_instant *to, double margin);
// The farthest that a party's vertices are from its anchor.
double sup_world_drift(const sup_world *world, const sup_instant *instant, size_t party);
// Places a party, and anchors it anew if it has to.
const sup_whereabouts *sup_world_follow(sup_world *world, const sup_instant *instant, size_t party);
sup_drifted sup_world_cells(sup_world *world, const sup_instant *instant, size_t party);
// Brings a meeting's candidates, stretch and drift up to an instant.
void sup_meeting_update(sup_world *world, sup_meeting *meeting, const sup_instant *instant);
// Sets the world's `found` to the candidates whose boxes come within `margin`, given the two
// parties' boxes and all positions at both ends of a motion.
void sup_meeting_search(sup_world *world, const sup_meeting *meeting, const sup_swept *boxes,
                        const sup_vec3 *from, const sup_vec3 *to, double margin);
// Its first half sets the world's pairs of cells.
void sup_meeting_pair_cells(sup_world *world, const sup_meeting *meeting, const sup_swept *boxes,
                            double margin);
// Its second half adds to `found` from a range of the world's pairs of cells.
void sup_meeting_refine(sup_world *world, const sup_meeting *meeting, size_t start, size_t end,
                        const sup_vec3 *from, const sup_vec3 *to, double margin);

// The same questions for a body and itself.
void sup_own_create(sup_world *world, const sup_meeting *meeting, const sup_instant *rest);
bool sup_own_is_far(const sup_world *world, const sup_meeting *meeting, const sup_pose *from,
                    const sup_pose *to);
void sup_own_update(sup_world *world, sup_meeting *meeting, const sup_instant *instant);
// Sets the world's pairs of cells, and its `found` to the candidates that they leave out.
void sup_own_pair_cells(sup_world *world, const sup_meeting *meeting, sup_swept boxes,
                        const sup_vec3 *from, const sup_vec3 *to);
// Places the body, and says whether its candidates cover all of a motion. If so, sets the meeting's
// stretch and drift.
bool sup_own_list_serves(sup_world *world, sup_meeting *meeting, const sup_instant *from,
                         const sup_instant *to);
// A candidate's reach: less than the law's where it is close at rest, and 0 if it never acts.
double sup_own_reach(const sup_world *world, const sup_meeting *meeting,
                     const sup_candidate *candidate);

// Gives vertices new homes, at an instant that no step will take back.
void sup_world_follow_homes(sup_world *world, const sup_instant *instant);

// The least gap from one side's vertices to the other side, and where, if it is below `least`.
double sup_meeting_vertex_gap(sup_world *world, const sup_meeting *meeting,
                              const sup_instant *instant, int side, double least, sup_vec3 *where);

// Sets the world's gaps and their pressures. False if a barrier's gap has closed.
bool sup_world_press(sup_world *world, const sup_instant *instant);
// The share of a gap's pressure that acts, which is below 1 for edges that are nearly parallel.
double sup_gap_fade(const sup_gap *gap, const sup_vec3 *x);

// How far it has slid since the start of the step.
sup_vec3 sup_rub_sliding(const sup_world *world, const sup_rub *rub, const sup_instant *instant);
// Friction's part of sup_world_energy and sup_world_springs.
double sup_world_friction(const sup_world *world, const sup_instant *instant,
                          const sup_pulls *pulls);
void sup_world_friction_springs(sup_world *world, const sup_instant *instant, bool cautious);

#endif
