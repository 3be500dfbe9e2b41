// An implicit solid: a formula, or the union, intersection or difference of other geometries.
#include "extent.h"
#include "level.h"

enum { CHUNK = 256 };

// In the order of `params`.
typedef enum form { FORMULA, UNION, INTERSECTION, DIFFERENCE, FORMS } form;

typedef struct sdf {
    form form;
    size_t count;
    const sup_part *parts;
    sup_box crop, bounds;
} sdf;

static const sup_param params[] = {
    {"formula", SUP_TEXT, NULL, NULL, NULL,
     "of x, y, z and the constants, negative inside; it need not be a distance"},
    {"union", SUP_PLUGIN, NULL, "geometry", NULL, "all that any of these holds", SUP_LIST},
    {"intersection", SUP_PLUGIN, NULL, "geometry", NULL, "what all of these hold", SUP_LIST},
    {"difference", SUP_PLUGIN, NULL, "geometry", NULL, "the first, less all the others", SUP_LIST},
    {"constants", SUP_ANY, NULL, NULL, NULL,
     "a number or a formula, for the formula to use by name", SUP_NAMED},
    {"min", SUP_VECTOR, NULL, NULL, "m", "cuts off all below this corner"},
    {"max", SUP_VECTOR, NULL, NULL, "m", "cuts off all above this corner"},
    {0}};

static bool is_cutter(const sdf *s, size_t k) { return s->form == DIFFERENCE && k > 0; }

static bool box_holds(sup_box box, sup_vec3 p) {
    return p.x >= box.min.x && p.x <= box.max.x && p.y >= box.min.y && p.y <= box.max.y &&
           p.z >= box.min.z && p.z <= box.max.z;
}

// A part is asked only about the points in its box whose answer it could change.
static void apply_part(const sdf *s, size_t k, size_t count, const sup_vec3 *points,
                       double *occupied) {
    const sup_part *part = &s->parts[k];
    sup_box box = part->vtable->bounds(part->self);
    bool adds = k == 0 || s->form == UNION;
    sup_vec3 asked[CHUNK];
    double answer[CHUNK];
    size_t index[CHUNK], n = 0;
    for (size_t p = 0; p < count; p++) {
        if ((occupied[p] > 0) == adds || !box_holds(s->crop, points[p]))
            continue;
        if (box_holds(box, points[p])) {
            asked[n] = points[p];
            index[n++] = p;
        } else {
            occupied[p] = is_cutter(s, k);
        }
    }
    if (n > 0)
        part->vtable->occupancy(part->self, n, asked, answer);
    for (size_t i = 0; i < n; i++)
        occupied[index[i]] = (answer[i] >= 0.5) != is_cutter(s, k);
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const sdf *s = self;
    for (size_t p = 0; p < count; p++)
        occupied[p] = 0;
    for (size_t start = 0; start < count; start += CHUNK)
        for (size_t k = 0; k < s->count; k++)
            apply_part(s, k, sup_size_min(CHUNK, count - start), points + start, occupied + start);
}

static bool holds(const void *self, sup_vec3 point) {
    double occupied = 0;
    occupancy(self, 1, &point, &occupied);
    return occupied > 0;
}

// The greatest or the least of the parts' distances. Near the surface it is the distance; where
// parts meet, it falls short of it.
static double distance_at(const sdf *s, sup_vec3 point, sup_vec3 *normal) {
    double best = 0;
    for (size_t k = 0; k < s->count; k++) {
        const sup_part *part = &s->parts[k];
        double own = sup_box_distance(part->vtable->bounds(part->self), point);
        if (k > 0 && s->form != INTERSECTION && own > 0 && own >= (is_cutter(s, k) ? -best : best))
            continue;
        sup_vec3 direction;
        part->vtable->distance(part->self, 1, &point, &own, &direction);
        double sign = is_cutter(s, k) ? -1 : 1;
        if (k == 0 || (s->form == UNION ? own < best : sign * own > best)) {
            best = sign * own;
            *normal = sup_vec_scale(sign, direction);
        }
    }
    for (int face = 0; face < 6; face++) {
        int i = face / 2;
        double own = face % 2 ? point.e[i] - s->crop.max.e[i] : s->crop.min.e[i] - point.e[i];
        if (own > best) {
            best = own;
            *normal = sup_vec_scale(face % 2 ? 1 : -1, sup_vec(i == 0, i == 1, i == 2));
        }
    }
    return best;
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    for (size_t p = 0; p < count; p++)
        distances[p] = distance_at(self, points[p], &normals[p]);
}

// A convex part lies behind the plane that touches it nearest to the box's centre.
static bool part_misses(const sup_part *part, sup_box box) {
    sup_box own = part->vtable->bounds(part->self);
    for (int i = 0; i < 3; i++)
        if (box.min.e[i] >= own.max.e[i] || box.max.e[i] <= own.min.e[i])
            return true;
    if (!(part->offers & SUP_CONVEX) || !(part->offers & SUP_DISTANCE))
        return false;
    sup_vec3 center = sup_box_center(box), normal;
    double gap = 0;
    part->vtable->distance(part->self, 1, &center, &gap, &normal);
    for (int i = 0; i < 3; i++)
        gap -= fabs(normal.e[i]) * sup_box_sides(box).e[i] / 2;
    return gap >= 0;
}

static bool part_fills(const sup_part *part, sup_box box) {
    double occupied = (part->offers & SUP_CONVEX) != 0;
    for (unsigned c = 0; c < 8 && occupied >= 0.5; c++) {
        sup_vec3 corner = sup_vec(c & 1U ? box.max.x : box.min.x, c & 2U ? box.max.y : box.min.y,
                                  c & 4U ? box.max.z : box.min.z);
        part->vtable->occupancy(part->self, 1, &corner, &occupied);
    }
    return occupied >= 0.5;
}

static bool misses(const void *self, sup_box box) {
    const sdf *s = self;
    if (s->form == FORMULA)
        return sup_level_misses(s->parts->self, box);
    for (size_t k = 0; k < s->count; k++)
        if (is_cutter(s, k) ? part_fills(&s->parts[k], box) : part_misses(&s->parts[k], box))
            return true;
    return false;
}

static double box_reach(sup_box box, sup_vec3 direction) {
    double furthest = 0;
    for (int i = 0; i < 3; i++)
        if (direction.e[i] != 0)
            furthest += direction.e[i] * (direction.e[i] > 0 ? box.max.e[i] : box.min.e[i]);
    return furthest;
}

static double reach(const void *self, sup_vec3 direction) {
    const sdf *s = self;
    double furthest = s->parts->vtable->reach(s->parts->self, direction);
    for (size_t k = 1; k < s->count && s->form != DIFFERENCE; k++) {
        double own = s->parts[k].vtable->reach(s->parts[k].self, direction);
        furthest = s->form == UNION ? sup_max(furthest, own) : sup_min(furthest, own);
    }
    return sup_min(furthest, box_reach(s->bounds, direction));
}

static sup_box bounds(const void *self) { return ((const sdf *)self)->bounds; }

static unsigned offers(const void *self) {
    const sdf *s = self;
    unsigned all = SUP_DISTANCE;
    for (size_t k = 0; k < s->count; k++)
        all &= s->parts[k].offers;
    return all | (isfinite(sup_box_size(s->bounds)) ? SUP_BOUNDED : 0U);
}

// From the first part that holds the point and has a number there.
static double number_at(const sdf *s, sup_vec3 point, bool is_label) {
    double number = NAN;
    for (size_t k = 0; k < s->count && s->form != FORMULA && !is_cutter(s, k) && isnan(number);
         k++) {
        const sup_part *part = &s->parts[k];
        double occupied = 1;
        if (s->form == UNION)
            part->vtable->occupancy(part->self, 1, &point, &occupied);
        if (occupied >= 0.5)
            (is_label ? part->vtable->label : part->vtable->value)(part->self, 1, &point, &number);
    }
    return number;
}

static void value(const void *self, size_t count, const sup_vec3 *points, double *values) {
    for (size_t p = 0; p < count; p++)
        values[p] = number_at(self, points[p], false);
}

static void label(const void *self, size_t count, const sup_vec3 *points, double *labels) {
    for (size_t p = 0; p < count; p++)
        labels[p] = number_at(self, points[p], true);
}

static bool read_parts(const sup_setup *setup, sdf *s) {
    s->form = FORMS;
    for (form f = FORMULA; f < FORMS; f++) {
        if (sup_param_given(setup, params[f].name) && s->form != FORMS)
            return sup_param_fail(setup, params[f].name,
                                  "both '%s' and '%s' are given; keep one, and make the other a "
                                  "part of type 'sdf'",
                                  params[s->form].name, params[f].name);
        s->form = sup_param_given(setup, params[f].name) ? f : s->form;
    }
    if (s->form == FORMS)
        return sup_param_fail(setup, NULL,
                              "the 'sdf' has no shape; give it a 'formula', as 'x^2 + y^2 + z^2 - "
                              "1', or a 'union', 'intersection' or 'difference' of geometries");
    const char *key = params[s->form].name;
    if (s->form != FORMULA && sup_param_given(setup, "constants"))
        return sup_param_fail(setup, "constants",
                              "a '%s' has no use for 'constants'; give them beside the 'formula' "
                              "that uses them",
                              key);
    s->count = 1;
    s->parts =
        s->form == FORMULA ? sup_level_create(setup) : sup_param_geometries(setup, key, &s->count);
    return s->parts &&
           (s->count > 0 || sup_param_fail(setup, key, "'%s' is empty; list some geometries", key));
}

static void *create(const sup_setup *setup) {
    sdf *s = SUP_NEW(setup->arena, sdf, 1);
    if (!read_parts(setup, s))
        return NULL;
    s->crop.min =
        sup_param_given(setup, "min") ? sup_param_vector(setup, "min") : sup_box_empty().max;
    s->crop.max =
        sup_param_given(setup, "max") ? sup_param_vector(setup, "max") : sup_box_empty().min;
    s->bounds = s->crop;
    sup_box box;
    for (int i = 0; i < 3; i++) {
        if (s->crop.min.e[i] >= s->crop.max.e[i])
            return sup_param_fail(setup, "max", "'max' is not above 'min' in %c; raise it",
                                  'x' + i);
        sup_vec3 axis = sup_vec(i == 0, i == 1, i == 2);
        box.min.e[i] = 0 - reach(s, sup_vec_scale(-1, axis));
        box.max.e[i] = reach(s, axis);
    }
    s->bounds =
        s->form == UNION ? box : sup_extent_find(setup->arena, (sup_tested){s, holds, misses}, box);
    sup_vec3 sides = sup_box_sides(s->bounds);
    if (sides.x >= 0 && sides.y >= 0 && sides.z >= 0)
        return s;
    bool cropped = sup_param_given(setup, "min") || sup_param_given(setup, "max");
    return sup_param_fail(setup, params[s->form].name, "the %s holds nothing%s; %s",
                          params[s->form].name, cropped ? " between 'min' and 'max'" : "",
                          s->form == FORMULA ? "it must be negative inside"
                                             : "check where its parts are placed");
}

static const sup_geometry_vtable vtable = {bounds,         occupancy,      distance,        reach,
                                           .value = value, .label = label, .offers = offers};

const sup_plugin sup_geometry_sdf = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "sdf",
    .summary = "a formula in x, y and z, or a union, intersection or difference of geometries",
    .params = params,
    .offers = SUP_BOUNDED | SUP_DISTANCE,
    .create = create,
    SUP_VTABLE(vtable)};
