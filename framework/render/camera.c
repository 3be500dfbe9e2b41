// Frames points.
#include "render/camera.h"

static const double DEGREE = SUP_PI / 180, FIELD_OF_VIEW = 30;
// The share of the picture's width or height that the points fill.
static const double FILL = 0.86;

sup_mat3 sup_upright_axes(sup_vec3 up) {
    sup_vec3 side = fabs(up.x) < 0.9 ? sup_vec(1, 0, 0) : sup_vec(0, -up.x, 0);
    sup_vec3 right = sup_vec_unit(sup_vec_step(side, -sup_vec_dot(side, up), up));
    return sup_mat_from_columns(right, up, sup_vec_cross(right, up));
}

sup_mat3 sup_camera_axes(sup_vec3 ahead, sup_vec3 up) {
    ahead = sup_vec_unit(ahead);
    sup_vec3 right = sup_vec_cross(ahead, up);
    if (sup_vec_norm(right) < 1e-9)
        right = sup_mat_column(sup_upright_axes(ahead), 0);
    right = sup_vec_unit(right);
    return sup_mat_transpose(sup_mat_from_columns(right, sup_vec_cross(ahead, right), ahead));
}

static double longest_focal(const sup_camera *camera, size_t count, const sup_vec3 *points) {
    double slope = 1e-6; // over the picture's height
    for (size_t p = 0; p < count; p++) {
        sup_vec3 local = sup_camera_local(camera, points[p]);
        double offset = sup_max(fabs(local.x) * camera->height / camera->width, fabs(local.y));
        slope = sup_max(slope, local.z > 0 ? offset / local.z : INFINITY);
    }
    return 0.5 * camera->height / sup_min(slope / FILL, 1);
}

// Pushes each side of the view against the points. The camera starts at what it aims at.
static sup_vec3 back_away(const sup_camera *camera, bool keep_aim, size_t count,
                          const sup_vec3 *points) {
    sup_vec3 shift = sup_vec(0, 0, INFINITY);
    for (int i = 0; i < 2; i++) {
        double slope = FILL * 0.5 * (i ? camera->height : camera->width) / camera->focal;
        double high = -INFINITY, low = -INFINITY;
        for (size_t p = 0; p < count; p++) {
            sup_vec3 local = sup_camera_local(camera, points[p]);
            high = sup_max(high, local.e[i] - slope * local.z);
            low = sup_max(low, -local.e[i] - slope * local.z);
        }
        shift.e[i] = keep_aim ? 0 : (high - low) / 2;
        shift.z = sup_min(shift.z, -(keep_aim ? sup_max(high, low) : (high + low) / 2) / slope);
    }
    return sup_vec_add(camera->position, sup_camera_turn(camera, shift));
}

sup_camera sup_camera_frame(const sup_shot *shot, size_t count, const sup_vec3 *points) {
    sup_box box = sup_box_empty();
    for (size_t p = 0; p < count; p++)
        box = sup_box_include(box, points[p]);
    sup_vec3 target = shot->target ? *shot->target : sup_box_center(box);
    double angle = DEGREE * (shot->field_of_view > 0 ? shot->field_of_view : FIELD_OF_VIEW);
    sup_camera camera = {shot->width, shot->height, 0.5 * shot->height / tan(angle / 2), target};
    if (shot->position) {
        camera.position = *shot->position;
        camera.axes = sup_camera_axes(sup_vec_sub(target, camera.position), shot->up);
        if (shot->field_of_view == 0 && !shot->target)
            camera.focal = longest_focal(&camera, count, points);
        return camera;
    }
    sup_mat3 orbit = sup_mat_mul(sup_mat_rotation(sup_vec(0, DEGREE * shot->azimuth, 0)),
                                 sup_mat_rotation(sup_vec(-DEGREE * shot->elevation, 0, 0)));
    camera.axes = sup_mat_transpose(
        sup_mat_mul(sup_upright_axes(shot->up), sup_mat_mul(orbit, sup_mat_diagonal(1, -1, -1))));
    camera.position = back_away(&camera, shot->target, count, points);
    return camera;
}
