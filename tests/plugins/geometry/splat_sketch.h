// Files of splats that tests make, and the frames that they read back.
#ifndef SUP_TESTS_SPLAT_SKETCH_H
#define SUP_TESTS_SPLAT_SKETCH_H

#include "fixtures.h"
#include "math/splats.h"
#include "plugins/geometry/splats/formats.h"
#include "support/scene.h"

// A PLY file of degree 1 in the making.
typedef struct sketch {
    sup_text rows;
    size_t count;
    sup_random random;
} sketch;

static inline sketch sketch_create(void) { return (sketch){sup_text_create(test_arena())}; }

static inline void add(sketch *k, sup_vec3 center, sup_vec3 normal, double wide, double thick) {
    double row[23] = {center.x,  center.y,   center.z,     3,         log(wide),
                      log(wide), log(thick), 1 + normal.z, -normal.y, normal.x};
    for (size_t i = 11; i < 23; i++)
        row[i] = sup_random_uniform(&k->random) - 0.5;
    sup_text_append(&k->rows, row, sizeof row);
    k->count++;
}

static inline sup_vec3 direction(sketch *k) {
    return sup_vec_unit(sup_mat_column(test_random_matrix(&k->random, 1), 0));
}

// Random discs on the unit sphere, up to a height along a slanted axis.
static inline void add_sphere(sketch *k, size_t count, double wide, double top) {
    for (size_t s = 0; s < count; s++) {
        sup_vec3 p = direction(k);
        if (sup_vec_dot(p, sup_vec(0.6, 0.48, 0.64)) <= top)
            add(k, p, p, wide, wide / 10);
    }
}

static inline sketch sphere(size_t count, double wide, double top) {
    sketch k = sketch_create();
    add_sphere(&k, count, wide, top);
    return k;
}

// Saves it as a.ply, and returns the geometry's YAML.
static inline const char *saved(sketch k, const char *keys) {
    static const char *const names[] = {"x",       "y",       "z",      "opacity", "scale_0",
                                        "scale_1", "scale_2", "rot_0",  "rot_1",   "rot_2",
                                        "rot_3",   "f_dc_0",  "f_dc_1", "f_dc_2"};
    sup_text text = sup_text_create(test_arena());
    sup_text_print(&text, "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n", k.count);
    for (size_t f = 0; f < 23; f++)
        sup_text_print(&text, "property double %s\n",
                       f < 14 ? names[f] : sup_format(test_arena(), "f_rest_%zu", f - 14));
    sup_text_add(&text, "end_header\n");
    sup_text_append(&text, k.rows.data, k.rows.size);
    fixture_file("a.ply", text.data, text.size);
    return sup_format(test_arena(), "{path: a.ply, %s}", keys);
}

static inline sup_splats splats_of(const sup_shape *shape) {
    return shape->vtable->splats(shape->instance.self);
}

static inline sup_splats read_frame(const char *name) {
    sup_splat_file file = {test_context(), test_arena(), test_arena(), test_path(name)};
    test_require(sup_file_read(test_context(), test_arena(), file.path, &file.content) &&
                 sup_splat_file_parse(&file));
    return sup_splat_file_splats(&file);
}

// How far splat `s` is from its rest state turned by R about the origin.
static inline double miss_of(const sup_splats *rest, const sup_splats *now, size_t s, sup_mat3 R) {
    sup_mat3 a = sup_mat_mul(R, sup_splat_axes(rest, s)), b = sup_splat_axes(now, s),
             A = sup_mat_mul(a, sup_mat_transpose(a)),
             off = sup_mat_sub(A, sup_mat_mul(b, sup_mat_transpose(b)));
    double miss = sup_vec_distance(now->centers[s], sup_mat_apply(R, rest->centers[s])) +
                  sqrt(sup_mat_dot(off, off) / sup_mat_dot(A, A)) +
                  fabsf(now->opacities[s] - rest->opacities[s]);
    // The first band is the function v . d of the direction, with v = (-third, -first, second).
    for (size_t c = 0; c < 3; c++) {
        const float *p = rest->harmonics + 12 * s + c, *q = now->harmonics + 12 * s + c;
        miss += fabsf(p[0] - q[0]) + sup_vec_distance(sup_mat_apply(R, sup_vec(-p[9], -p[3], p[6])),
                                                      sup_vec(-q[9], -q[3], q[6]));
    }
    return miss;
}

#endif
