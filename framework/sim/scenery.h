// All of a scene's picture but its bodies: obstacles, floor, light and camera, from its keys.
#ifndef SUP_SIM_SCENERY_H
#define SUP_SIM_SCENERY_H

#include "render/render.h"
#include "shape/region.h"
#include "sim/drive.h"

// The keys of output.picture.
extern const sup_param sup_picture_params[];
// Refuses keys that make no camera.
bool sup_scenery_check(sup_context *context, const sup_node *scene);

// `seen` is where the bodies go over the whole run.
typedef struct sup_scenery {
    const sup_node *scene; // checked
    size_t obstacle_count;
    const sup_shape *const *obstacles;
    const sup_drive *drives; // of each
    double duration;
    sup_points seen;
    bool bare;       // it gets no floor that is not an obstacle
    bool has_ground; // of its own, in splats that stand still
} sup_scenery;

// Of the scene's own size if `width` is 0.
sup_camera sup_scenery_camera(const sup_scenery *scenery, sup_arena *arena, int width, int height);
// Its first things are left for the caller to fill, one for each body.
sup_stage sup_scenery_stage(const sup_scenery *scenery, sup_arena *arena);
// That camera, as far round its orbit as it is at a time.
sup_camera sup_scenery_camera_at(const sup_scenery *scenery, sup_camera camera, double time);
// A copy of that stage, with the obstacles that show at a time, where they are then.
sup_stage sup_scenery_at(const sup_scenery *scenery, const sup_stage *stage, sup_arena *arena,
                         double time);

// Which obstacle one of a stage's own things shows; SIZE_MAX for a floor that is none.
size_t sup_scenery_obstacle(const sup_thing *thing);

// Whether an obstacle, given its keys, is there to be seen at a time.
bool sup_obstacle_shows(const sup_node *config, double time);

// How a body's surface at rest is drawn; it keeps that look when it is given other vertices.
sup_thing sup_scenery_body(const sup_node *scene, size_t body, sup_arena *arena, sup_surface rest);

// Whether the keys alone fix the camera, whatever the bodies do.
bool sup_scenery_is_fixed(const sup_node *scene);

#endif
