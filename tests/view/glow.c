// A bar that glows red at its top and blue at its bottom: a radiance field that needs no training.
#include "supple/geometry.h"

static sup_box bounds(const void *self) { return (sup_box){{{0, 0, 0}}, {{1, 0.25, 0.25}}}; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *inside) {
    for (size_t p = 0; p < count; p++)
        inside[p] = sup_box_distance(bounds(self), points[p]) == 0;
}

static void radiance(const void *self, size_t count, const sup_vec3 *points,
                     const sup_vec3 *directions, float *densities, float *colours) {
    for (size_t p = 0; p < count; p++) {
        densities[p] = sup_box_distance(bounds(self), points[p]) == 0 ? 400 : 0;
        for (size_t c = 0; c < 3 && colours; c++)
            colours[3 * p + c] = (float)(c == (points[p].y > 0.125 ? 0 : 2));
    }
}

static void *create(const sup_setup *setup) { return SUP_NEW(setup->arena, char, 1); }

static const sup_geometry_vtable vtable = {bounds, occupancy, .radiance = radiance};
static const sup_plugin glow = {SUP_PLUGIN_HEAD,
                                "geometry",
                                "glow",
                                "a bar that glows",
                                .offers = SUP_BOUNDED | SUP_CONVEX,
                                .create = create,
                                SUP_VTABLE(vtable)};
SUP_EXPORT(&glow)
