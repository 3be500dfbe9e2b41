// A formula's solid, and the distance to it, which the formula need not be.
#include "level.h"

#include "config/constants.h"
#include "supple/body.h"

enum { NEWTON_STEPS = 60, SLIDES = 24 };

static sup_box bounds(const void *self) {
    return (sup_box){sup_box_empty().max, sup_box_empty().min};
}

static double reach(const void *self, sup_vec3 direction) { return INFINITY; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    size_t start = 0;
    for (; start + SUP_BLOCK <= count; start += SUP_BLOCK) {
        sup_vec3_block x;
        double value[SUP_BLOCK];
        for (size_t p = 0; p < SUP_BLOCK; p++)
            for (int i = 0; i < 3; i++)
                x.e[i][p] = points[start + p].e[i];
        sup_formula_evaluate(self, (const double(*)[SUP_BLOCK])x.e, value, NULL, NULL);
        for (size_t p = 0; p < SUP_BLOCK; p++)
            occupied[start + p] = value[p] <= 0;
    }
    for (size_t p = start; p < count; p++)
        occupied[p] = sup_formula_at(self, points[p].e, NULL) <= 0;
}

static sup_field field_at(const sup_formula *formula, sup_vec3 point) {
    sup_field field;
    field.value = sup_formula_at(formula, point.e, field.gradient.e);
    return field;
}

typedef struct foot {
    sup_vec3 at, normal;
    double gap; // from the point asked about; infinite if the surface was not reached
} foot;

// Newton's method along the gradient, halving the steps that do not bring the value nearer to 0.
static foot land(const sup_formula *formula, sup_vec3 at, sup_field field, sup_vec3 point) {
    double share = 1;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double slope = sup_vec_norm(field.gradient), height = field.value / slope;
        if (!isfinite(height) || !isfinite(slope))
            break;
        sup_vec3 normal = sup_vec_scale(1 / slope, field.gradient),
                 next = sup_vec_step(at, -share * height, normal);
        if (fabs(height) <= 1e-7 * sup_vec_distance(at, point) + 1e-15 * sup_vec_norm(at))
            return (foot){next, normal, sup_vec_distance(next, point)};
        sup_field there = field_at(formula, next);
        // At an edge, a step onto one face leaves the value of the other.
        bool better = fabs(there.value) <= fabs(field.value) && there.value != -field.value;
        share = better ? 1 : share / 4;
        at = better ? next : at;
        field = better ? there : field;
    }
    return (foot){at, sup_vec(0, 1, 0), INFINITY};
}

// Lands on the surface, and slides along it while that comes nearer.
static foot nearest(const sup_formula *formula, sup_vec3 point, sup_field field) {
    foot best = land(formula, point, field, point);
    if (!isfinite(best.gap)) { // as at a centre of symmetry, where there is no gradient
        sup_vec3 aside = sup_vec_step(point, 1e-7 * (1 + sup_vec_norm(point)), sup_vec(3, 7, 5));
        best = land(formula, aside, field_at(formula, aside), point);
    }
    double share = 1;
    for (int slide = 0; slide < SLIDES && isfinite(best.gap) && share > 0.01; slide++) {
        sup_vec3 offset = sup_vec_sub(point, best.at),
                 along = sup_vec_step(offset, -sup_vec_dot(offset, best.normal), best.normal);
        if (sup_vec_norm(along) <= 1e-6 * best.gap + 1e-15 * sup_vec_norm(point))
            break;
        sup_vec3 slid = sup_vec_step(best.at, share, along);
        foot next = land(formula, slid, field_at(formula, slid), point);
        // A step past the nearest point is cut back by the secant rule.
        double past = -sup_vec_dot(sup_vec_sub(point, next.at), along) +
                      sup_vec_dot(sup_vec_sub(point, next.at), next.normal) *
                          sup_vec_dot(next.normal, along),
               kept = 1 + past / sup_vec_dot(along, along);
        share *= next.gap < best.gap ? 1 / sup_clamp(kept, 0.5, 4) : 0.25;
        best = next.gap < best.gap ? next : best;
    }
    return best;
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    for (size_t p = 0; p < count; p++) {
        sup_field field = field_at(self, points[p]);
        foot best = nearest(self, points[p], field);
        double sign = field.value <= 0 ? -1 : 1, slope = sup_vec_norm(field.gradient);
        if (!isfinite(best.gap)) {
            bool sloped = slope > 0 && isfinite(slope) && isfinite(field.value);
            // With nothing to go by, the inside is taken as shallow and the outside as far.
            distances[p] = sloped ? field.value / slope : sign < 0 ? -1e-300 : 1e30;
            normals[p] = sloped ? sup_vec_unit(field.gradient) : best.normal;
            continue;
        }
        distances[p] = sign * best.gap;
        normals[p] = best.gap > 1e-9 * sup_vec_norm(points[p])
                         ? sup_vec_scale(sign, sup_vec_unit(sup_vec_sub(points[p], best.at)))
                         : best.normal;
    }
}

bool sup_level_misses(const sup_formula *formula, sup_box box) {
    sup_limits x[3];
    for (int i = 0; i < 3; i++)
        x[i] = (sup_limits){box.min.e[i], box.max.e[i]};
    return !(sup_formula_range(formula, x).low < 0);
}

const sup_part *sup_level_create(const sup_setup *setup) {
    static const sup_geometry_vtable vtable = {bounds, occupancy, distance, reach};
    static const sup_formula_name names[] = {{"x"}, {"y"}, {"z"}};
    sup_formula_scope scope = {sup_copy(setup->arena, names, 3, sizeof *names), 3, 3};
    const sup_formula *formula = sup_constants_add(setup, &scope, "a number")
                                     ? sup_constants_compile(setup, "formula", scope)
                                     : NULL;
    return formula ? sup_copy(setup->arena, &(sup_part){&vtable, formula, SUP_DISTANCE}, 1,
                              sizeof(sup_part))
                   : NULL;
}
