// What a medium keeps, between the files that implement it.
#ifndef SUP_SIM_MEDIUM_STATE_H
#define SUP_SIM_MEDIUM_STATE_H

#include "particles/limit.h"
#include "particles/resident.h"
#include "sim/medium/medium.h"
#include "sim/medium/stops.h"

// What a troop's particles have in common.
typedef struct sup_band {
    size_t body, zone;
    sup_pin_set pins;
    uint64_t loads;
    size_t count;   // in one copy of the body
    double springs; // the most stiffness over mass that its springs give a particle
    sup_rigidity rigidity;
} sup_band;

// One body.
typedef struct sup_crowd {
    const sup_object *object;
    const sup_table *table;
    size_t count, copies; // particles in each copy, and the copies born so far
    size_t first;         // its place among all the particles that contact follows
    uint32_t *troop;      // of each particle in a copy
    double *load_volumes;
    double **springs; // [pins][count]: each particle's stiffness; NULL for an exact pin
    size_t dofs;
    sup_build_time training;
    sup_vec3 *pin_forces;
    sup_vec3 *q, *velocity; // as a subject has them
    bool is_read;
    const sup_vec3 *sent_points; // those at rest, on a device
} sup_crowd;

// An obstacle, or a pin.
typedef struct sup_guide {
    const sup_drive *drive;
    double from, until;
    // An obstacle's.
    const sup_shape *shape;
    sup_cling cling;
    double friction;
    bool is_blunt;      // convex, and so thick that knots alone keep particles from passing
    bool **was_outside; // [bodies][particles]
    double unwatched;   // how far particles may have moved since they were fenced out
    // A pin's.
    const sup_pin *pin;
    size_t body;
    double heaviest; // of its stops

    // In the present substep.
    bool is_on;
    sup_stream stream; // takes it to where it is at the end
    double speed;
    double travel; // since its stops were found
    size_t stop_count;
    sup_stop *stops;
    sup_vec3 impulse; // that it has given in the model's step
    // On a device.
    sup_buffer sent_stops;
    const double *sent_springs;
} sup_guide;

struct sup_medium {
    sup_model *model; // its own, with its own arena
    sup_swarm swarm;
    sup_band *bands; // of each troop
    sup_crowd *crowds;
    size_t guide_count;
    sup_guide *guides; // the obstacles, and then the pins
    sup_vec3 *obstacle_forces;
    double time, opened;
    double courant; // the least
    double lift;    // the z of a plane
    const char *fault;
    // On the present grid. `plain` is NULL unless FLIP or an implicit step needs it.
    sup_knot *knots, *plain;
    sup_box extent;
    double pending; // the length of a substep that the particles have not yet taken from `knots`
    double speed;   // the greatest of a knot in the last substep, or of a particle after a step
    double told;    // the last stable substep that an integrator was given
    size_t sorts;   // how many grids there have been
    struct sup_implicit *implicit;
    struct sup_meshless *meshless;
    // In a split step: contact's forces, or NULL; and the displacements that records show.
    struct sup_burdens *burdens;
    const sup_vec3 *shown;
    const struct sup_hands *hands; // or NULL
    sup_vec3 *sent_impulses;       // what each guide has given on a device, and is yet to be told
};

// The same field, by the place at rest.
sup_stream sup_stream_of(const sup_affine *field, const sup_solid *solid);

// Sorts the particles, after any births. They must have taken the last substep.
bool sup_medium_regrid(sup_medium *medium);
// Whether an emitter's next copy is due.
bool sup_medium_is_due(const sup_medium *medium);
// Sets the troops' accelerations to their means over the next `length` seconds.
void sup_medium_load(sup_medium *medium, double length);
// Takes the census, after the particles have moved as the pass says.
void sup_medium_measure(sup_medium *medium, sup_pass pass);
// Where a particle is from where it was at rest.
sup_vec3 sup_medium_displacement(const sup_medium *medium, size_t body, const sup_particle *at);

// Lets those forces act on the knots.
void sup_burdens_apply(sup_medium *medium, double length);

void sup_guides_create(sup_medium *medium);
// Sets them moving for the next `length` seconds, and returns the speed of the fastest.
double sup_guides_move(sup_medium *medium, double length);
// The greatest speed that one takes up in the next `span` seconds, at a keyframe or as it appears.
double sup_guides_foresee(const sup_medium *medium, double span);
// Once they are moving: finds their stops where those are out of date, and tells the troops what
// holds them.
void sup_guides_place(sup_medium *medium, double length);

bool sup_wall_is_blunt(const sup_medium *medium, const sup_shape *shape);
// Adds an obstacle's stops. A knot may have several.
void sup_wall_find(const sup_medium *medium, sup_guide *guide);
bool sup_walls_are_due(const sup_medium *medium);
// Puts back the particles that have entered those obstacles. They must have taken the last substep,
// and may then have to be sorted.
void sup_walls_fence(sup_medium *medium);

// The greatest speed of the particles, of what is yet to be emitted, and `guides`.
double sup_medium_top_speed(const sup_medium *medium, double guides);
// The longest step in which a knot of that speed and acceleration crosses `courant` cells.
double sup_medium_crossing(const sup_medium *medium, double speed, double pull);

// Whether a troop is in a pin.
bool sup_guide_has(const sup_medium *medium, const sup_guide *guide, size_t troop);
sup_grasp sup_guide_grasp(const sup_guide *guide);
// Whether a guide that is on acts on one of its stops.
bool sup_guide_grips(const sup_medium *medium, const sup_guide *guide, const sup_stop *stop);
// The velocity that it leaves there.
sup_vec3 sup_guide_correct(const sup_guide *guide, const sup_stop *stop, sup_vec3 velocity);
// Corrects all the knots, and adds to the guides' impulses.
void sup_guides_correct(sup_medium *medium, sup_knot *knots);

// A job for the springs that are on. With the knots displaced by `u`, if that is not NULL, each
// particle's offset is from its target at `time`, or with `is_linear` from where it is now.
typedef struct sup_springing {
    const sup_knot *u;
    double time;
    bool is_linear;
    sup_knot *sum; // gains `scale` times the gradient, and in its numbers the stiffness
    double scale;
    bool divides;   // instead gains the gradient over its masses
    double impulse; // the time for which the forces count to their pins
} sup_springing;

// Returns their energy, unless they are on a device, where no step needs it.
double sup_springs_apply(sup_medium *medium, sup_springing job);
// Adds a particle's gradient and stiffness to the job's sum.
void sup_springing_add(const sup_springing *job, const sup_reach *reach, sup_vec3 gradient,
                       double stiffness);

// The part of sup_springs_apply that a host's hands have, with their loads.
double sup_hands_pull(const sup_medium *medium, const sup_springing *job);

// Bounds on what they do to the particles of a troop.
typedef struct sup_urge {
    double pull;    // an acceleration
    double springs; // a stiffness over a mass
    double speed;   // of a target
} sup_urge;

// Springs count in the pull only if they are explicit.
sup_urge sup_hands_urge(const sup_medium *medium, size_t troop);

// Moves the particles to the context's device, if it has one and that has code for them. False
// after a failure.
bool sup_medium_reside(sup_medium *medium, const sup_model *whole);
// The rest are for a medium that has moved. This one follows a change of a guide's stops.
void sup_resident_send_stops(sup_medium *medium, sup_guide *guide);
void sup_resident_correct(sup_medium *medium, const sup_guide *guide);
// Adds to the guides' impulses what they have given there.
void sup_resident_collect(sup_medium *medium);
// A pin's springs on a troop, in an explicit substep.
void sup_resident_spring(sup_medium *medium, sup_guide *guide, size_t troop,
                         const sup_springing *job);
// A hand on a troop, with its target then.
sup_tug sup_resident_hand(const sup_medium *medium, const struct sup_hand *hand, size_t troop,
                          double time);

#endif
