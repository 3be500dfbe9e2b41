// Pinhole cameras, and how to place one so that it sees what matters.
#ifndef SUP_RENDER_CAMERA_H
#define SUP_RENDER_CAMERA_H

#include "supple/plugin.h"

// The centre of the top left pixel is at (0.5, 0.5), and the axis meets the middle of the picture.
typedef struct sup_camera {
    int width, height;
    double focal; // in pixels
    sup_vec3 position;
    sup_mat3 axes; // its rows point right, down and ahead
} sup_camera;

// In the camera's axes, where z is the depth.
static inline sup_vec3 sup_camera_local(const sup_camera *camera, sup_vec3 point) {
    return sup_mat_apply(camera->axes, sup_vec_sub(point, camera->position));
}

// From the camera's axes to the picture. The depth stays in z.
static inline sup_vec3 sup_camera_project(const sup_camera *camera, sup_vec3 local) {
    double scale = camera->focal / local.z;
    return sup_vec(0.5 * camera->width + scale * local.x, 0.5 * camera->height + scale * local.y,
                   local.z);
}

// The ray through a place in the picture, in the camera's axes, to a depth of 1.
static inline sup_vec3 sup_camera_ray(const sup_camera *camera, double x, double y) {
    return sup_vec((x - 0.5 * camera->width) / camera->focal,
                   (y - 0.5 * camera->height) / camera->focal, 1);
}

// From the camera's axes to the scene's, for a direction.
static inline sup_vec3 sup_camera_turn(const sup_camera *camera, sup_vec3 direction) {
    return sup_mat_apply(sup_mat_transpose(camera->axes), direction);
}

// What is asked of a camera. Angles are in degrees.
typedef struct sup_shot {
    int width, height;
    sup_vec3 up; // of unit length
    // Without a position: the turn about `up` from the front, and the angle above the horizon. The
    // front is +z when +y is up, and -y when +z is.
    double azimuth, elevation;
    double field_of_view;              // vertical; 0 to have one chosen
    const sup_vec3 *position, *target; // NULL to have them chosen
} sup_shot;

// The camera that does as asked and, as far as that leaves a choice, just keeps the points in view.
sup_camera sup_camera_frame(const sup_shot *shot, size_t count, const sup_vec3 *points);

// The axes of a camera that looks along `ahead`, which may be parallel to `up`.
sup_mat3 sup_camera_axes(sup_vec3 ahead, sup_vec3 up);
// The right, the top and the front of a scene, as columns.
sup_mat3 sup_upright_axes(sup_vec3 up);

#endif
