// What every geometry must do, at seeded random points in and about it.
#include "conformance/audit.h"
#include "shape/solid.h"

enum { POINTS = 2000 };

typedef struct sampled {
    const sup_shape *shape;
    sup_box box; // that the points fill
    double size;
    sup_vec3 points[POINTS];
    bool inside[POINTS];
    size_t inside_count;
} sampled;

static void sample(sampled *s, sup_vec3 center, sup_vec3 reach) {
    sup_random random = sup_random_create(1, 0);
    s->box = (sup_box){sup_vec_sub(center, reach), sup_vec_add(center, reach)};
    s->size = sup_box_size(s->box) / 1.5;
    for (size_t p = 0; p < POINTS; p++)
        s->points[p] = sup_random_point(&random, s->box);
    sup_shape_contains(s->shape, POINTS, s->points, s->inside);
    s->inside_count = 0;
    for (size_t p = 0; p < POINTS; p++)
        s->inside_count += s->inside[p];
}

static bool has_both_sides(const sampled *s) {
    return s->inside_count > 0 && s->inside_count < POINTS;
}

static void *prepare(sup_audit *audit) {
    sampled *s = SUP_NEW(audit->arena, sampled, 1);
    sup_node *config = sup_check_plugin(audit->context, audit->arena, audit->given, "geometry");
    s->shape = config ? sup_shape_create(audit->context, audit->arena, config) : NULL;
    if (!s->shape)
        return NULL;
    sup_vec3 sides = sup_box_sides(s->shape->bounds);
    if (isfinite(sup_vec_norm(sides)))
        sample(s, sup_box_center(s->shape->bounds), sup_vec_scale(0.75, sides));
    // An endless shape is looked for ever further from the origin.
    for (int k = 1; k < 30 && !isfinite(sup_vec_norm(sides)) && !has_both_sides(s); k += 2)
        sample(s, sup_vec(0, 0, 0), sup_vec_scale(ldexp(1, k), sup_vec(1, 1, 1)));
    return s;
}

static bool holds(const sup_shape *shape, sup_vec3 point) {
    bool inside = false;
    sup_shape_contains(shape, 1, &point, &inside);
    return inside;
}

static sup_vec3 own_point(const sup_shape *shape, sup_vec3 point) {
    return sup_vec_scale(1 / shape->scale, sup_mat_apply(sup_mat_transpose(shape->rotation),
                                                         sup_vec_sub(point, shape->translation)));
}

static double occupancy_faults(sup_audit *audit) {
    const sampled *s = audit->subject;
    if (!has_both_sides(s))
        return sup_audit_trouble(audit, "%zu of %d points are inside", s->inside_count, POINTS);
    sup_vec3 *own = SUP_NEW(audit->arena, sup_vec3, POINTS);
    double *occupancy = SUP_NEW(audit->arena, double, POINTS), faults = 0;
    for (size_t p = 0; p < POINTS; p++) {
        own[p] = own_point(s->shape, s->points[p]);
        occupancy[p] = NAN;
    }
    s->shape->vtable->occupancy(s->shape->instance.self, POINTS, own, occupancy);
    for (size_t p = 0; p < POINTS; p++)
        faults += !(occupancy[p] >= 0 && occupancy[p] <= 1) ||
                  (occupancy[p] >= 0.5) != holds(s->shape, s->points[p]);
    return faults;
}

static double beyond_bounds(sup_audit *audit) {
    const sampled *s = audit->subject;
    const sup_shape *shape = s->shape;
    sup_box bounds = shape->vtable->bounds(shape->instance.self);
    bool finite = isfinite(sup_vec_norm(sup_box_sides(bounds)));
    if (finite != sup_shape_offers(shape, SUP_BOUNDED))
        return sup_audit_trouble(audit, finite ? "they are finite, and SUP_BOUNDED is not offered"
                                               : "they are endless, and SUP_BOUNDED is offered");
    double worst = 0;
    for (size_t p = 0; p < POINTS; p++) {
        if (!s->inside[p])
            continue;
        sup_vec3 point = own_point(shape, s->points[p]),
                 direction = sup_random_direction(&audit->random);
        worst = sup_worse(worst, sup_box_distance(bounds, point));
        if (shape->vtable->reach)
            worst = sup_worse(worst, sup_vec_dot(point, direction) -
                                         shape->vtable->reach(shape->instance.self, direction));
    }
    return worst * shape->scale / s->size;
}

static double midpoints_outside(sup_audit *audit) {
    const sampled *s = audit->subject;
    if (!sup_shape_offers(s->shape, SUP_CONVEX))
        return sup_audit_skip(audit, "it does not offer SUP_CONVEX");
    double faults = 0;
    const sup_vec3 *last = NULL;
    for (size_t p = 0; p < POINTS; p++)
        if (s->inside[p]) {
            faults +=
                last && !holds(s->shape, sup_vec_scale(0.5, sup_vec_add(*last, s->points[p])));
            last = &s->points[p];
        }
    return faults;
}

static sup_field distance_at(const sup_shape *shape, sup_vec3 point) {
    sup_field field = {NAN, {{NAN, NAN, NAN}}};
    sup_shape_distance(shape, 1, &point, &field.value, &field.gradient);
    return field;
}

static bool lacks_distance(sup_audit *audit) {
    if (!sup_shape_offers(((const sampled *)audit->subject)->shape, SUP_DISTANCE))
        sup_audit_skip(audit, "it does not offer SUP_DISTANCE");
    return audit->skipped != NULL;
}

static double wrong_signs(sup_audit *audit) {
    const sampled *s = audit->subject;
    double faults = 0;
    for (size_t p = 0; p < POINTS && !lacks_distance(audit); p++)
        faults += (distance_at(s->shape, s->points[p]).value < 0) != s->inside[p];
    return faults;
}

static double normal_error(sup_audit *audit) {
    const sampled *s = audit->subject;
    double worst = 0, h = 1e-7 * s->size;
    for (size_t p = 0; p < POINTS && !lacks_distance(audit); p++) {
        sup_vec3 point = s->points[p], along = sup_random_direction(&audit->random);
        double change = distance_at(s->shape, sup_vec_step(point, h, along)).value -
                        distance_at(s->shape, sup_vec_step(point, -h, along)).value;
        worst = sup_worse(worst, fabs(change / (2 * h) -
                                      sup_vec_dot(distance_at(s->shape, point).gradient, along)));
    }
    return worst;
}

// A step of the distance against the normal ends on the surface, where the normal is whole too.
static double foot_error(sup_audit *audit) {
    const sampled *s = audit->subject;
    double worst = 0;
    for (size_t p = 0; p <= POINTS && !lacks_distance(audit); p++) {
        sup_vec3 point = p < POINTS ? s->points[p] : sup_box_center(s->box);
        sup_field at = distance_at(s->shape, point),
                  foot = distance_at(s->shape, sup_vec_step(point, -at.value, at.gradient));
        worst = sup_worse(worst, fabs(foot.value) / s->size + fabs(sup_vec_norm(at.gradient) - 1) +
                                     fabs(sup_vec_norm(foot.gradient) - 1));
    }
    return worst;
}

static sup_surface surface_of(sup_audit *audit) {
    sup_surface surface = sup_shape_surface(((const sampled *)audit->subject)->shape, audit->arena);
    if (surface.vertex_count == 0)
        sup_audit_skip(audit, "it has no surface to display");
    for (size_t k = 0; k < 3 * surface.triangle_count; k++)
        if (surface.triangles[k] >= surface.vertex_count) {
            sup_audit_trouble(audit, "triangle %zu names a vertex that is not there", k / 3);
            return (sup_surface){0};
        }
    return surface;
}

static double surface_offset(sup_audit *audit) {
    const sampled *s = audit->subject;
    sup_surface surface = surface_of(audit);
    double worst = 0;
    for (size_t v = 0; v < surface.vertex_count && !lacks_distance(audit); v++) {
        sup_field at = distance_at(s->shape, surface.vertices[v]);
        worst = sup_worse(worst, fabs(at.value) / s->size + fabs(sup_vec_norm(at.gradient) - 1));
    }
    return worst;
}

// In deviations of the count of points inside, with a tenth allowed for flat facets.
static double enclosed_error(sup_audit *audit) {
    const sampled *s = audit->subject;
    sup_surface surface = surface_of(audit);
    if (!audit->skipped && !audit->trouble &&
        (surface.triangle_count == 0 || !sup_shape_offers(s->shape, SUP_BOUNDED)))
        return sup_audit_skip(audit, "its surface encloses nothing");
    double enclosed = 0;
    sup_vec3 center = sup_box_center(s->box), sides = sup_box_sides(s->box);
    for (size_t t = 0; t < surface.triangle_count; t++) {
        const uint32_t *corners = surface.triangles + 3 * t;
        enclosed +=
            sup_mat_det(sup_mat_from_columns(sup_vec_sub(surface.vertices[corners[0]], center),
                                             sup_vec_sub(surface.vertices[corners[1]], center),
                                             sup_vec_sub(surface.vertices[corners[2]], center))) /
            6;
    }
    double each = sides.x * sides.y * sides.z / POINTS, count = (double)s->inside_count;
    audit->detail = sup_format(audit->arena, "%.3g m^3 against %.2g", enclosed, each * count);
    return fabs(enclosed / each - count) / (sqrt(count + 1) + 0.025 * count);
}

static const sup_property properties[] = {
    {"occupancy is from 0 to 1", occupancy_faults, "faulty points", 0,
     "set every point's occupancy, from that point alone, and make the bounds tight"},
    {"bounds hold all that is occupied", beyond_bounds, "excess over size", 1e-12,
     "`bounds` or `reach` is too small, or at odds with SUP_BOUNDED"},
    {"it is convex", midpoints_outside, "midpoints outside", 0, "do not offer SUP_CONVEX"},
    {"distance is negative just inside", wrong_signs, "faulty points", 0,
     "the sign is flipped, or `distance` and `occupancy` describe different shapes"},
    {"the normal is the distance's gradient", normal_error, "error", 1e-5,
     "the normal must point outward, inside the shape too"},
    {"distance leads to the surface", foot_error, "error", 1e-6,
     "it is no true distance, or a normal is not of unit length, as at the centre"},
    {"the display lies on the surface", surface_offset, "error", 1e-2,
     "`surface` and `distance` describe different shapes"},
    {"the display encloses what is occupied", enclosed_error, "deviations", 4,
     "triangles must wind counter-clockwise seen from outside, and leave no large holes"},
    {0}};

const sup_suite sup_geometry_suite = {"geometry", prepare, properties};
