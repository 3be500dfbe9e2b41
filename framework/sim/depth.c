// Obstacles that are too thin or too fast for a penalty, and bodies that have sunk too far.
#include "sim/depth.h"

#include "math/triangle.h"
#include "shape/closed.h"
#include "shape/obstacle.h"

enum { FACES = 200, MOMENTS = 200 };
static const double TOO_DEEP = 0.1; // of the smallest body's size

// The farthest that a step carries a face along its normal. A wheel that spins goes nowhere.
static double stride_of(const sup_model *model, const sup_drive *drive, sup_surface surface) {
    double most = 0;
    for (size_t n = 0; n < model->steps; n += model->steps / MOMENTS + 1) {
        // A short part of the step, so that an arc is not taken for its chord.
        const double part = 1e-3;
        sup_pose from = sup_drive_pose(drive, ((double)n + 0.5) * model->step),
                 to = sup_drive_pose(drive, ((double)n + 0.5 + part) * model->step);
        for (size_t t = 0; t < surface.triangle_count; t += surface.triangle_count / FACES + 1) {
            sup_triangle face = sup_triangle_of(surface, t);
            sup_vec3 middle = sup_triangle_centroid(face),
                     move = sup_vec_sub(sup_pose_undo(&from, sup_pose_apply(&to, middle)), middle);
            most = sup_max(most, sup_vec_dot(move, sup_vec_unit(sup_triangle_area(face))) / part);
        }
    }
    return most;
}

static void note_speed(const sup_model *model, size_t obstacle, const char *name) {
    const sup_shape *shape = model->obstacles[obstacle];
    const sup_drive *drive = &model->obstacle_drives[obstacle];
    if (model->stepping.scheme == SUP_EXPLICIT || !sup_shape_offers(shape, SUP_BOUNDED) ||
        sup_drive_equal(drive, &(sup_drive){0}))
        return;
    sup_arena *scratch = sup_arena_create(model->arena);
    sup_surface surface = sup_shape_triangles(shape, NULL, scratch);
    double stride = stride_of(model, drive, surface), thickness = sup_obstacle_thickness(surface);
    if (stride > thickness / 2 && model->dimensions == 3 &&
        sup_obstacle_form_of(shape, scratch) != SUP_OBSTACLE_SHEET)
        sup_note(model->context,
                 "the obstacle '%s' is about %.2g m thick and moves %.2g m in a step, so with '%s' "
                 "it may pass through a body; use steps below %.1g s, or a barrier",
                 name, thickness, stride, model->contact.plugin->name,
                 model->step * thickness / (3 * stride));
    sup_arena_destroy(scratch);
}

bool sup_model_check_depth(const sup_model *model, size_t obstacle) {
    const sup_shape *shape = model->obstacles[obstacle];
    const sup_node *config = sup_model_party(model, model->object_count + obstacle);
    sup_vec3 sides = sup_box_sides(shape->vtable->bounds(shape->instance.self));
    if (sup_shape_offers(shape, SUP_CONVEX) && (sides.x == 0 || sides.y == 0 || sides.z == 0))
        return sup_fail_at(model->context, sup_node_get(config, "geometry")->position,
                           "the obstacle '%s' is flat, so nothing can sink into it as '%s' needs; "
                           "give it a depth, or use an open mesh",
                           config->key, model->contact.plugin->name);
    note_speed(model, obstacle, config->key);
    return true;
}

void sup_model_note_depth(const sup_model *model, double time, double least, double gap) {
    double limit = -TOO_DEEP * model->scales.size;
    if (gap < limit && !(least < limit))
        sup_note(
            model->context,
            "at %g s a body is %.2g m inside an obstacle or another body; if it has a way out, "
            "raise the contact's 'stiffness', take shorter steps, or use a barrier",
            time, -gap);
}
