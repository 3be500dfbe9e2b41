// A prescribed rigid motion: of a pin or an obstacle, or of a body at the start.
#ifndef SUP_SIM_DRIVE_H
#define SUP_SIM_DRIVE_H

#include "config/node.h"
#include "contact/pose.h"
#include "supple/body.h"

// A rest point in a body's own terms: (X - centre) / size, and 1.
typedef struct sup_anchor {
    double e[4];
} sup_anchor;

// A vector field that is linear in the anchor.
typedef struct sup_affine {
    sup_vec3 column[4];
} sup_affine;

sup_anchor sup_anchor_of(const sup_solid *solid, sup_vec3 point);
sup_vec3 sup_affine_apply(const sup_affine *field, sup_anchor anchor);

typedef struct sup_keyframe {
    double time;
    sup_vec3 translate, angles, turn; // radians about x, y and z in turn; a rotation vector
} sup_keyframe;

typedef struct sup_drive {
    sup_vec3 center, velocity, spin; // spin in radians a second
    size_t key_count;
    sup_keyframe *keys; // the first is at time 0
} sup_drive;

// From the velocity, spin, keyframes and center of a checked map. `middle` is the default centre.
bool sup_drive_read(sup_context *context, sup_arena *arena, sup_node *map, sup_vec3 middle,
                    sup_drive *drive);
bool sup_drive_equal(const sup_drive *a, const sup_drive *b);
sup_affine sup_drive_displacement(const sup_drive *drive, const sup_solid *solid, double time);
sup_pose sup_drive_pose(const sup_drive *drive, double time);
bool sup_drive_turns(const sup_drive *drive);
// Just after `time`.
sup_affine sup_drive_velocity(const sup_drive *drive, const sup_solid *solid, double time);

#endif
