// Clouds of samples, their moments, and points that match them.
#include "math/cloud.h"

#include "core/random.h"
#include "math/grid.h"
#include "math/svd.h"

enum { FLAT_SIDE = 22 };
_Static_assert(FLAT_SIDE *FLAT_SIDE <= SUP_CLOUD, "a flat cloud must fit");

size_t sup_cloud_sample(sup_box cell, uint64_t stream, sup_vec3 *points) {
    sup_random random = sup_random_create(1, stream);
    sup_lattice lattice = {cell, {{SUP_CLOUD_SIDE, SUP_CLOUD_SIDE, SUP_CLOUD_SIDE}}};
    if (cell.min.z == cell.max.z)
        lattice.cells = (sup_index3){{FLAT_SIDE, FLAT_SIDE, 1}};
    size_t count = sup_cells_count(lattice.cells);
    for (size_t p = 0; p < count; p++)
        points[p] =
            sup_random_point(&random, sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, p)));
    return count;
}

size_t sup_cloud_keep(size_t count, sup_vec3 *points, const bool *inside) {
    size_t kept = 0;
    for (size_t p = 0; p < count; p++)
        if (inside[p]) {
            sup_vec3 displaced = points[kept];
            points[kept++] = points[p];
            points[p] = displaced;
        }
    return kept;
}

sup_moments sup_cloud_moments(size_t count, const sup_vec3 *points) {
    sup_moments moments = {0};
    double share = 1 / (double)count;
    for (size_t p = 0; p < count; p++)
        moments.mean = sup_vec_step(moments.mean, share, points[p]);
    for (size_t p = 0; p < count; p++) {
        sup_vec3 offset = sup_vec_sub(points[p], moments.mean);
        moments.covariance =
            sup_mat_mix(1, moments.covariance, share, sup_mat_outer(offset, offset));
    }
    return moments;
}

void sup_moments_points(sup_moments moments, size_t count, sup_vec3 *points) {
    // The corners of a cube have unit covariance, and so have those of a tetrahedron within it.
    static const sup_vec3 corners[8] = {{{1, 1, 1}},    {{1, -1, -1}}, {{-1, 1, -1}}, {{-1, -1, 1}},
                                        {{-1, -1, -1}}, {{-1, 1, 1}},  {{1, -1, 1}},  {{1, 1, -1}}};
    const sup_vec3 triangle[3] = {
        {{sqrt(2), 0, 0}}, {{-sqrt(0.5), sqrt(1.5), 0}}, {{-sqrt(0.5), -sqrt(1.5), 0}}};
    sup_svd svd = sup_mat_svd(moments.covariance);
    sup_mat3 spread =
        sup_mat_diagonal(sqrt(svd.sigma.x), sqrt(svd.sigma.y), sqrt(fabs(svd.sigma.z)));
    sup_mat3 root = sup_mat_mul(svd.V, sup_mat_mul(spread, sup_mat_transpose(svd.V)));
    for (size_t p = 0; p < count; p++)
        points[p] =
            sup_vec_add(moments.mean, sup_mat_apply(root, count == 3 ? triangle[p] : corners[p]));
}
