// What particles and knots are made of, for the host and for a device.
#ifndef SUP_PARTICLES_COLUMNS_H
#define SUP_PARTICLES_COLUMNS_H

#include <stdbool.h>
#include <stdint.h>

#include "supple/algebra.h"

// The columns that every particle has. X is in cells, from the corner of its bin's tile, so single
// precision loses nothing far from the origin. F is the elastic part, and for an isotropic law only
// up to a rotation on its right. VOLUME is at rest, in cubic cells. C is the velocity's gradient,
// in a cell's length.
enum {
    SUP_X = 0,
    SUP_F = 3,
    SUP_VOLUME = 12,
    SUP_J = 13,
    SUP_V = 14,
    SUP_C = 17,
    SUP_COMMON_COLUMNS = 26
};
// Those of a return map, from a troop's `history`.
enum { SUP_VALUE, SUP_STIFFENING, SUP_PLASTIC_STRAIN, SUP_HISTORY_COLUMNS };

// What particles carry for splats and other things that are drawn. It has no effect on the motion.
typedef enum sup_cargo {
    SUP_CARGO_NONE,
    SUP_CARGO_F,    // the whole of F, in nine columns
    SUP_CARGO_SPLAT // a rotation in those, and then the xx, yy, zz, xy, yz and zx of a covariance
} sup_cargo;

// The velocity A x + b.
typedef struct sup_stream {
    sup_mat3 A;
    sup_vec3 b;
} sup_stream;

SUP_KERNEL sup_vec3 sup_stream_at(const sup_stream *stream, sup_vec3 x) {
    return sup_vec_add(sup_mat_apply(stream->A, x), stream->b);
}

typedef struct sup_bin {
    uint32_t end;       // its particles end here, in their troop
    uint32_t blocks[8]; // under its tile, with z fastest; in a plane, every second
} sup_bin;

// The knot at a place in its tile.
SUP_KERNEL uint32_t sup_bin_knot(const sup_bin *bin, bool is_plane, unsigned i, unsigned j,
                                 unsigned k) {
    uint32_t row = 16 * bin->blocks[i / 4 * 4 + j / 4 * 2 + k / 4] + i % 4 * 4 + j % 4;
    return is_plane ? row : 4 * row + k % 4;
}

// Entry by entry.
SUP_KERNEL sup_vec3 sup_vec_times(sup_vec3 a, sup_vec3 b) {
    return sup_vec(a.x * b.x, a.y * b.y, a.z * b.z);
}

// On a particle with a share of a spring and of a force, at an offset from the spring's target.
SUP_KERNEL sup_vec3 sup_tug_gradient(double share, double stiffness, sup_vec3 force,
                                     sup_vec3 offset) {
    return sup_vec_step(sup_vec_scale(-share, force), share * stiffness, offset);
}

// Sums over particles.
typedef struct sup_census {
    double volume, mass, kinetic, stored, present_volume;
    double plastic_strain; // times volume
    sup_vec3 momentum;
    double speed; // the greatest
} sup_census;

// A velocity and a mass; or as a sum, any vector and number.
typedef struct sup_knot {
    _Alignas(32) sup_vec3 v;
    double mass;
} sup_knot;

#endif
