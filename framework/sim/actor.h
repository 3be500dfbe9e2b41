// A body as the renderer sees it.
#ifndef SUP_SIM_ACTOR_H
#define SUP_SIM_ACTOR_H

#include "sim/scenery.h"
#include "sim/track.h"

typedef struct sup_actor sup_actor;

const sup_actor *sup_actor_create(sup_arena *arena, sup_track *track);
// At the coefficients q, without the last so many particles.
sup_thing sup_actor_pose(const sup_actor *a, sup_arena *arena, const sup_vec3 *q, size_t waiting);

// What surrounds a model's bodies, which go to the points `seen` within that time.
sup_scenery sup_actors_scenery(const sup_model *model, double duration, sup_points seen);

#endif
