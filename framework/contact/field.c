// Distances from an obstacle, and how far a point can go towards it.
#include "contact/field.h"

#include "shape/outline.h"

enum { MOST_ADVANCES = 1000 };

double sup_field_distance(const sup_distance_field *field, sup_vec3 point, double horizon,
                          sup_vec3 *normal) {
    const sup_shape *shape = field->shape;
    point.z += field->z;
    double distance = sup_box_distance(shape->bounds, point);
    *normal = sup_vec(0, 0, 0);
    if (distance > sup_max(horizon, 0))
        return distance;
    sup_shape_distance(shape, 1, &point, &distance, normal);
    // Within a thin obstacle the nearest way out is along z, which a point in a plane cannot take.
    if (field->outline.count == 0 || !(fabs(normal->z) > SUP_MOST_TILT) ||
        distance > 1e-9 * sup_box_size(shape->bounds))
        return distance;
    sup_vec3 offset = sup_outline_offset(field->outline, point);
    *normal = sup_vec_unit(offset);
    return -sup_vec_norm(offset);
}

double sup_field_depth(const sup_distance_field *field, const sup_vec3 *home, sup_vec3 point,
                       double horizon, sup_vec3 *normal) {
    if (!home)
        return sup_field_distance(field, point, horizon, normal);
    point.z += field->z;
    return sup_screen_distance(field->sheet, *home, point, horizon, normal);
}

double sup_field_sweep(const sup_distance_field *field, sup_vec3 from, sup_vec3 to,
                       sup_caution caution) {
    sup_vec3 move = sup_vec_sub(to, from), normal;
    bool is_convex = sup_shape_offers(field->shape, SUP_CONVEX);
    double length = sup_vec_norm(move), time = 0, floor = 0;
    for (int round = 0; round < MOST_ADVANCES; round++) {
        double horizon = caution.offset + caution.cushion + length * (caution.limit - time),
               gap = sup_field_distance(field, sup_vec_step(from, time, move), horizon, &normal) -
                     caution.offset;
        floor = round == 0 ? sup_caution_floor(caution, gap) : floor;
        if (!(gap > 0 && gap > 1.5 * floor))
            break;
        // What is convex lies behind its tangent plane.
        double closing = is_convex ? -sup_vec_dot(normal, move) : length;
        if (closing * (caution.limit - time) <= gap - floor)
            return caution.limit;
        time += (gap - floor) / closing;
    }
    return time;
}
