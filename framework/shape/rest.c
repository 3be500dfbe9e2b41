// Fields over a body at rest: its material, and the ramp and lifts of its exact pins.
#include "shape/rest.h"

#include "math/section.h"
#include "shape/region.h"

// The ramp of a pin is tanh(distance / (RAMP_WIDTH size)).
static const double RAMP_WIDTH = 0.1;

double sup_shape_value(const sup_shape *shape, sup_vec3 point, bool label) {
    sup_vec3 own =
        sup_vec_scale(1 / shape->scale, sup_mat_apply(sup_mat_transpose(shape->rotation),
                                                      sup_vec_sub(point, shape->translation)));
    double value = NAN;
    (label && shape->vtable->label ? shape->vtable->label
                                   : shape->vtable->value)(shape->instance.self, 1, &own, &value);
    return value;
}

static bool passes(const sup_sieve *sieve, sup_vec3 point) {
    if (isfinite(sieve->low) || isfinite(sieve->high)) {
        double value = sup_shape_value(sieve->shape, point, false);
        if (!(value >= sieve->low && value <= sieve->high))
            return false;
    }
    double label = sieve->label_count ? sup_shape_value(sieve->shape, point, true) : NAN;
    for (size_t k = 0; k < sieve->label_count; k++)
        if (label == sieve->labels[k])
            return true;
    return sieve->label_count == 0;
}

bool sup_zone_holds(const sup_zone *zone, sup_vec3 point) {
    bool inside = !zone->sieve.shape || passes(&zone->sieve, point);
    if (inside && zone->region)
        sup_shape_contains(zone->region, 1, &point, &inside);
    return inside;
}

size_t sup_rest_zone(const sup_rest *rest, sup_vec3 point) {
    size_t z = rest->zone_count - 1;
    while (z > 0 && !sup_zone_holds(&rest->zones[z], point))
        z--;
    return z;
}

void sup_body_matter(const sup_body *body, size_t count, const sup_vec3 *points,
                     sup_matter *matter) {
    const sup_rest *rest = (const sup_rest *)body;
    for (size_t p = 0; p < count; p++)
        matter[p] =
            rest->zones[sup_rest_zone(rest, sup_section_point(body->solid, points[p]))].matter;
}

// Infinite from a pin that does not touch the point's part of the body.
static void measure_pins(const sup_rest *rest, size_t pins, sup_vec3 point, sup_field *distance) {
    const sup_solid *solid = rest->body.solid;
    uint32_t part = pins && solid->part_count > 1 ? solid->part[sup_solid_locate(solid, point)] : 0;
    for (size_t k = 0; k < pins; k++) {
        distance[k] = (sup_field){INFINITY};
        if (rest->grips[k].touches[part])
            sup_shape_distance(rest->grips[k].region, 1, &point, &distance[k].value,
                               &distance[k].gradient);
        if (sup_is_plane(solid))
            distance[k].gradient.z = 0;
        if (distance[k].value <= sup_region_slack(solid))
            distance[k] = (sup_field){0};
    }
}

sup_field sup_rest_pin_distance(const sup_rest *rest, sup_vec3 point) {
    const sup_solid *solid = rest->body.solid;
    sup_field distance;
    measure_pins(rest, 1, sup_section_point(solid, point), &distance);
    return isfinite(distance.value) ? (sup_field){distance.value / solid->size,
                                                  sup_vec_scale(1 / solid->size, distance.gradient)}
                                    : (sup_field){0};
}

// Shepard's interpolation by inverse distance, which is linear between two parallel faces.
static void lift_pins(size_t count, const sup_field *distance, sup_field *lifts) {
    sup_field sum = {0};
    bool is_held = false;
    for (size_t k = 0; k < count; k++)
        is_held = is_held || distance[k].value == 0;
    for (size_t k = 0; k < count; k++) {
        double weight = is_held ? distance[k].value == 0 : 1 / distance[k].value;
        lifts[k] = (sup_field){weight,
                               sup_vec_scale(is_held ? 0 : -weight * weight, distance[k].gradient)};
        sum = (sup_field){sum.value + weight, sup_vec_add(sum.gradient, lifts[k].gradient)};
    }
    for (size_t k = 0; k < count && sum.value > 0; k++) {
        lifts[k].value /= sum.value;
        lifts[k].gradient = sup_vec_scale(
            1 / sum.value, sup_vec_step(lifts[k].gradient, -lifts[k].value, sum.gradient));
    }
}

void sup_body_ramp(const sup_body *body, size_t count, const sup_vec3 *points, sup_field *ramp,
                   sup_field *lifts) {
    double width = RAMP_WIDTH * body->solid->size;
    size_t pins = body->pin_count;
    for (size_t p = 0; p < count; p++) {
        sup_field distance[SUP_MOST_PINS], product = {1};
        measure_pins((const sup_rest *)body, pins, sup_section_point(body->solid, points[p]),
                     distance);
        for (size_t k = 0; k < pins; k++) {
            double rise = tanh(distance[k].value / width), slope = (1 - rise * rise) / width;
            product.gradient = sup_vec_step(sup_vec_scale(rise, product.gradient),
                                            product.value * slope, distance[k].gradient);
            product.value *= rise;
        }
        ramp[p] = product;
        if (lifts)
            lift_pins(pins, distance, lifts + p * pins);
    }
}

sup_field sup_rest_unramp(const sup_rest *rest, sup_vec3 point) {
    const sup_solid *solid = rest->body.solid;
    double width = RAMP_WIDTH * solid->size, nearness = 0, ramp = 1;
    sup_field distance[SUP_MOST_PINS];
    sup_vec3 pull = {{0}}, rise = {{0}}; // the gradients of -nearness and of log ramp
    measure_pins(rest, rest->body.pin_count, sup_section_point(solid, point), distance);
    for (size_t k = 0; k < rest->body.pin_count; k++) {
        double d = distance[k].value, own = tanh(d / width);
        if (d == 0)
            return (sup_field){0};
        nearness += 1 / d;
        pull = sup_vec_step(pull, 1 / (d * d), distance[k].gradient);
        ramp *= own;
        rise = sup_vec_step(rise, (1 / own - own) / width, distance[k].gradient);
    }
    if (nearness == 0)
        return (sup_field){1};
    double value = 1 / (nearness * solid->size * ramp);
    return (sup_field){value, sup_vec_step(sup_vec_scale(-value, rise), value / nearness, pull)};
}
