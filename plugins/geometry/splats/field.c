// The opacity field of splats at the nodes of a raster (Li 2025, equation 6.18).
#include "core/random.h"
#include "math/splats.h"
#include "solid.h"

// A splat ends at so many deviations. A field may take so many visits for each node and splat.
enum { REACH = 3, VISITS_A_NODE = 40, VISITS_A_SPLAT = 100 };

sup_vec3 sup_splat_sizes(const sup_splats *splats, size_t index) {
    const float *s = splats->scales + 3 * index;
    double low = sup_min(s[0], s[1]), high = sup_max(s[0], s[1]);
    return sup_vec(sup_min(low, s[2]), sup_clamp(s[2], low, high), sup_max(high, s[2]));
}

// In cells.
static double widened(double scale, double cell) {
    return sqrt(scale * scale / (cell * cell) + SUP_LEAST_WIDTH * SUP_LEAST_WIDTH);
}

// About how many nodes and rows a splat touches.
static double visits(const sup_splats *splats, size_t index, double cell) {
    sup_vec3 sizes = sup_splat_sizes(splats, index);
    double length = REACH * widened(sizes.z, cell);
    return 4 * length * (1 + REACH * REACH * widened(sizes.x, cell) * widened(sizes.y, cell));
}

// The nodes within `reach` of `middle` along an axis.
static void span(const sup_raster *field, int axis, double middle, double reach, int *ends) {
    ends[0] = (int)sup_clamp(middle - reach + 1, 0, field->nodes.e[axis]);
    ends[1] = (int)sup_clamp(middle + reach + 1, 0, field->nodes.e[axis]);
}

// With the covariance as L L^T, the exponent is a sum of squares in x, in y given x, and in z given
// both. So only nodes within reach are visited, however thin and aslant the splat is.
static void add_gaussian(sup_raster *field, sup_vec3 center, sup_mat3 A, double height) {
    double xx = sqrt(A.e[0][0]), yx = A.e[1][0] / xx, zx = A.e[2][0] / xx,
           yy = sqrt(sup_max(A.e[1][1] - yx * yx, 0.01)), zy = (A.e[2][1] - yx * zx) / yy,
           zz = sqrt(sup_max(A.e[2][2] - zx * zx - zy * zy, 0.01)), per_y = 1 / yy, per_z = 1 / zz;
    int is[2], js[2], ks[2];
    span(field, 0, center.x, REACH * xx, is);
    for (int i = is[0]; i < is[1]; i++) {
        double u = (i - center.x) / xx, y = center.y + yx * u;
        span(field, 1, y, yy * sqrt(sup_max(REACH * REACH - u * u, 0)), js);
        for (int j = js[0]; j < js[1]; j++) {
            double v = (j - y) * per_y, z = center.z + zx * u + zy * v, used = u * u + v * v;
            span(field, 2, z, zz * sqrt(sup_max(REACH * REACH - used, 0)), ks);
            float *row = field->values + sup_cell_number(field->nodes, (sup_index3){{i, j, 0}});
            for (int k = ks[0]; k < ks[1]; k++) {
                double w = (k - z) * per_z;
                row[k] += (float)height * expf((float)(-0.5 * (used + w * w)));
            }
        }
    }
}

// A widened splat keeps its opacity times the area of its broad side, which is what it hides. So
// the field in a thin layer is about the layer's optical depth, whatever the cell.
static void add_splat(sup_raster *field, const sup_splats *splats, size_t s, double weight) {
    double cell = field->axes.e[0][0];
    sup_mat3 axes = sup_mat_scale(1 / cell, sup_splat_axes(splats, s)),
             A = sup_mat_mix(1, sup_mat_mul(axes, sup_mat_transpose(axes)),
                             SUP_LEAST_WIDTH * SUP_LEAST_WIDTH, sup_mat_identity());
    sup_vec3 sizes = sup_splat_sizes(splats, s);
    // Even a splat of no area leaves a trace, as it does on a screen.
    double kept = sup_max(
        sizes.y * sizes.z / (cell * cell * widened(sizes.y, cell) * widened(sizes.z, cell)), 1e-6);
    add_gaussian(field, sup_vec_scale(1 / cell, sup_vec_sub(splats->centers[s], field->origin)), A,
                 weight * kept * splats->opacities[s]);
}

// The most visits that a splat may cost, for the whole to stay within the budget.
static double allowance(size_t count, const double *costs, double budget) {
    for (int halvings = 0;; halvings++) {
        double most = ldexp(budget, -halvings), total = 0;
        for (size_t m = 0; m < count; m++)
            total += sup_min(costs[m], most);
        if (total <= budget)
            return most;
    }
}

// Splats that pass the budget overlap many times, so a random few with more weight stand for them.
void sup_opacity_add(sup_raster *field, sup_arena *arena, sup_splat_set set) {
    sup_arena *scratch = sup_arena_create(arena);
    double *costs = SUP_NEW(scratch, double, set.count),
           nodes = (double)sup_cells_count(field->nodes);
    for (size_t m = 0; m < set.count; m++)
        costs[m] = sup_min(visits(set.all, set.members[m], field->axes.e[0][0]), nodes);
    double most =
        allowance(set.count, costs, VISITS_A_NODE * nodes + VISITS_A_SPLAT * (double)set.count);
    sup_random random = sup_random_create(0, 0);
    for (size_t m = 0; m < set.count; m++)
        if (costs[m] <= most || sup_random_uniform(&random) * costs[m] < most)
            add_splat(field, set.all, set.members[m], sup_max(costs[m] / most, 1));
    sup_arena_destroy(scratch);
}
