// The least tetrahedron round an ellipsoid is the image of a regular one round a sphere.
#include "shape/envelopes.h"

#include "math/splats.h"
#include "shape/voxels.h"
#include "supple/envelopes.h"

static const double deviations = 2;
// Any warping of a flat tetrahedron would be a huge stretch across it, and swamp the rest of its F.
static const double least_aspect = 0.2;
// Over the shape's size, so that a splat of no size still has a tetrahedron.
static const double least_size = 1e-6;

sup_vec3 *sup_shape_envelopes(const sup_shape *shape, sup_arena *arena) {
    // Times the root of 3, its faces touch the unit sphere. Of all its turns, this one reaches
    // least far along the axes.
    static const double regular[4][3] = {{1, 1, 1}, {1, -1, -1}, {-1, -1, 1}, {-1, 1, -1}};
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    sup_vec3 *corners = SUP_NEW(arena, sup_vec3, 4 * splats.moving);
    double smallest = least_size * sup_box_size(shape->bounds) / shape->scale;
    for (size_t s = 0; s < splats.moving; s++) {
        const float *scale = splats.scales + 3 * s;
        double least =
            sup_max(least_aspect * sup_max(scale[0], sup_max(scale[1], scale[2])), smallest);
        sup_mat3 R = sup_quaternion_matrix(splats.rotations + 4 * s);
        for (size_t c = 0; c < 4; c++) {
            sup_vec3 own;
            for (int i = 0; i < 3; i++)
                own.e[i] = sqrt(3) * deviations * regular[c][i] * sup_max(scale[i], least);
            corners[4 * s + c] =
                sup_shape_place(shape, sup_vec_add(splats.centers[s], sup_mat_apply(R, own)));
        }
    }
    return corners;
}

sup_vec3 *sup_solid_envelopes(const sup_solid *solid, sup_arena *arena) {
    const sup_shape *shape = ((const sup_voxels *)solid)->shape;
    return shape->vtable->splats ? sup_shape_envelopes(shape, arena) : NULL;
}
