// Samples of a volume. The density deep among them gives the volume that each stands for, and the
// solid is where their smoothed sum is highest, out to the total of those volumes.
#include "core/memory.h"
#include "core/random.h"
#include "math/svd.h"
#include "vicinity.h"

enum { WIDE = 64, MOST_NODES = 3000000, LEVELS = 2048 };

typedef struct ball {
    uint32_t index[WIDE + 1]; // the point itself is first
    double distance[WIDE + 1];
} ball;

// The kernel q^2 (1 - q^2)^2 leaves out the point itself, so a lattice and a random cloud of the
// same density give the same. Also tells whether the ball is lopsided or flat, as on the outside.
static double density_in(const sup_vicinity *cloud, const ball *b, bool *on_outside) {
    double radius = b->distance[WIDE], sum = 0;
    sup_vec3 mean = {{0}};
    sup_mat3 spread = {{{0}}};
    for (size_t k = 1; k <= WIDE; k++) {
        sup_vec3 q = sup_vec_scale(
            1 / radius, sup_vec_sub(cloud->points[b->index[k]], cloud->points[b->index[0]]));
        double squared = sup_vec_dot(q, q);
        sum += squared * (1 - squared) * (1 - squared);
        mean = sup_vec_step(mean, 1.0 / WIDE, q);
        spread = sup_mat_add(spread, sup_mat_outer(q, q));
    }
    sup_vec3 sigma = sup_mat_svd(spread).sigma;
    *on_outside = sup_vec_norm(mean) > 0.26 || sigma.z < 0.25 * sigma.x;
    return sum * 315 / (32 * SUP_PI * radius * radius * radius);
}

// Writes the deep points, which have none of the outside among their neighbours, and their
// densities.
static size_t find_deep(const sup_vicinity *cloud, sup_arena *scratch, sup_vec3 *deep,
                        double *density) {
    bool *on_outside = SUP_NEW(scratch, bool, cloud->count);
    uint32_t(*about)[WIDE] = sup_alloc(scratch, cloud->count, sizeof *about);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < cloud->count; p++) {
        ball b;
        sup_tree_nearest(&cloud->tree, cloud->points[p], WIDE + 1, b.index, b.distance);
        density[p] = density_in(cloud, &b, &on_outside[p]);
        for (size_t k = 0; k < WIDE; k++)
            about[p][k] = b.index[k];
    }
    size_t count = 0;
    for (size_t p = 0; p < cloud->count; p++) {
        size_t k = 0;
        while (k < WIDE && !on_outside[about[p][k]])
            k++;
        if (k == WIDE) {
            deep[count] = cloud->points[p];
            density[count++] = density[p];
        }
    }
    return count;
}

static double distance_to(const sup_vicinity *cloud, size_t p, size_t rank) {
    return sup_vec_distance(
        cloud->points[p],
        cloud->points[cloud->nearest[p][sup_size_min(rank, cloud->neighbours - 1)]]);
}

sup_shares sup_vicinity_shares(const sup_vicinity *cloud, sup_arena *arena) {
    enum { DEEP_NEIGHBOURS = 24 };
    sup_arena *scratch = sup_arena_create(arena);
    sup_vec3 *deep = SUP_NEW(scratch, sup_vec3, cloud->count);
    double *density = SUP_NEW(scratch, double, cloud->count),
           *volumes = SUP_NEW(arena, double, cloud->count);
    size_t count = cloud->count > WIDE ? find_deep(cloud, scratch, deep, density) : 0;
    sup_tree tree = sup_tree_create(scratch, count, deep);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < cloud->count; p++) {
        uint32_t index[DEEP_NEIGHBOURS];
        double distance[DEEP_NEIGHBOURS], sum = 0;
        size_t found = sup_tree_nearest(&tree, cloud->points[p], DEEP_NEIGHBOURS, index, distance);
        for (size_t k = 0; k < found; k++)
            sum += density[index[k]];
        // The fourth nearest is a spacing away on a lattice, and nearly so at random.
        volumes[p] = found ? (double)found / sum : pow(distance_to(cloud, p, 3), 3);
    }
    double usual = sup_quantile(scratch, cloud->count, volumes, 0.5);
    for (size_t p = 0; p < cloud->count && count == 0; p++)
        volumes[p] = usual;
    sup_arena_destroy(scratch);
    return (sup_shares){volumes, (double)count / (double)cloud->count};
}

// In spacings. A random cloud, whose nearest neighbours are 0.55 of one apart, needs more smoothing
// than a lattice.
static double kernel_radius(const sup_vicinity *cloud, const double *volumes) {
    double order = 0;
    for (size_t p = 0; p < cloud->count; p++)
        order += distance_to(cloud, p, 0) / cbrt(volumes[p]) / (double)cloud->count;
    return sup_clamp(1.8 + 3.2 * (1 - order), 1.8, 3.2);
}

static void spread(const sup_raster *field, sup_vec3 point, double radius, double volume) {
    double step = field->axes.e[0][0], height = volume * 315 / (64 * SUP_PI * pow(radius, 3)),
           reach = radius / step;
    sup_vec3 at = sup_vec_scale(1 / step, sup_vec_sub(point, field->origin));
    sup_index3 low, high, node;
    for (int i = 0; i < 3; i++) {
        low.e[i] = (int)sup_max(ceil(at.e[i] - reach), 0);
        high.e[i] = (int)sup_min(floor(at.e[i] + reach), field->nodes.e[i] - 1);
    }
    for (node.e[0] = low.e[0]; node.e[0] <= high.e[0]; node.e[0]++)
        for (node.e[1] = low.e[1]; node.e[1] <= high.e[1]; node.e[1]++)
            for (node.e[2] = low.e[2]; node.e[2] <= high.e[2]; node.e[2]++) {
                sup_vec3 offset = sup_vec_sub(sup_vec(node.e[0], node.e[1], node.e[2]), at);
                double rest = sup_max(1 - sup_vec_dot(offset, offset) / (reach * reach), 0);
                field->values[sup_cell_number(field->nodes, node)] +=
                    (float)(height * rest * rest * rest);
            }
}

// The level above which the field fills a volume. Smoothing wears edges down, so it is below 0.5.
static double level_for(const sup_raster *field, sup_arena *scratch, double volume) {
    size_t *counts = SUP_NEW(scratch, size_t, LEVELS + 1), level = LEVELS;
    sup_random random = sup_random_create(0, 0);
    const sup_box cell = {{{-0.5, -0.5, -0.5}}, {{0.5, 0.5, 0.5}}};
    for (size_t n = 0; n < sup_cells_count(field->nodes); n++) {
        double value = field->values[n];
        if (value > 0 &&
            value < 0.9) // between the nodes, or a flat face would move by whole layers
            value = sup_raster_value(
                field, sup_vec_step(sup_raster_point(field, sup_cell_index(field->nodes, n)),
                                    field->axes.e[0][0], sup_random_point(&random, cell)));
        counts[(size_t)(LEVELS * sup_clamp(value, 0, 1))]++;
    }
    for (double left = volume / sup_mat_det(field->axes); level > LEVELS / 16 && left > 0; level--)
        left -= (double)counts[level];
    return (double)(level + 1) / LEVELS;
}

// The mean over `reach` nodes to either side along an axis.
static void blur(sup_raster *raster, sup_arena *scratch, int axis, int reach) {
    size_t total = sup_cells_count(raster->nodes), stride = 1,
           length = (size_t)raster->nodes.e[axis], half = (size_t)reach;
    for (int i = axis + 1; i < 3; i++)
        stride *= (size_t)raster->nodes.e[i];
    double *sums = SUP_NEW(scratch, double, length + 1);
    for (size_t row = 0; row < total / length; row++) {
        float *values = raster->values + row / stride * stride * length + row % stride;
        for (size_t k = 0; k < length; k++)
            sums[k + 1] = sums[k] + values[k * stride];
        for (size_t k = 0; k < length; k++)
            values[k * stride] = (float)((sums[sup_size_min(k + half + 1, length)] -
                                          sums[k - sup_size_min(k, half)]) /
                                         (2 * reach + 1));
    }
}

// The deep points are few, so their density is noisy. The core of the solid, from about a spacing
// below its surface, holds many more. Returns its volume over what its points were taken to stand
// for, or 0 if the solid has hardly any core.
static double check_core(const sup_vicinity *cloud, const double *volumes, const sup_raster *field,
                         double level, double radius, sup_arena *scratch) {
    sup_raster core = sup_raster_create(scratch, field->nodes, field->origin, field->axes);
    size_t nodes = sup_cells_count(core.nodes);
    // The solid itself has dents where points are few by chance, so the core is cut from a wider
    // one.
    for (size_t n = 0; n < nodes; n++)
        core.values[n] = field->values[n] >= 0.35 * level ? 1.0F : 0.0F;
    double spacing = cbrt(sup_quantile(scratch, cloud->count, volumes, 0.5)), measured = 0,
           taken = 0, total = 0;
    for (int axis = 0; axis < 3; axis++)
        blur(&core, scratch, axis,
             (int)sup_max(round((1.5 + 0.25 * radius) * spacing / core.axes.e[0][0] - 0.5), 1));
    for (size_t n = 0; n < nodes; n++) {
        core.values[n] = (float)sup_max((core.values[n] - 0.8) / 0.2, 0);
        measured += core.values[n];
    }
    for (size_t p = 0; p < cloud->count; p++) {
        taken += volumes[p] * sup_raster_value(&core, cloud->points[p]);
        total += volumes[p];
    }
    return taken > 0.1 * total ? measured * sup_mat_det(core.axes) / taken : 0;
}

sup_raster sup_vicinity_field(const sup_vicinity *cloud, const double *volumes, sup_arena *arena,
                              bool *is_rough) {
    sup_arena *scratch = sup_arena_create(arena);
    double radius = kernel_radius(cloud, volumes), total = 0, widest = 0,
           step = radius * cbrt(sup_quantile(scratch, cloud->count, volumes, 0.25)) / 3;
    for (size_t p = 0; p < cloud->count; p++) {
        total += volumes[p];
        widest = sup_max(widest, radius * cbrt(volumes[p]));
    }
    sup_vec3 sides = sup_vec_step(sup_box_sides(cloud->bounds), 2 * widest, sup_vec(1, 1, 1));
    step = sup_min(step, cbrt(total) / 24);
    while ((sides.x / step + 5) * (sides.y / step + 5) * (sides.z / step + 5) > MOST_NODES)
        step *= 1.05;
    sup_index3 nodes;
    sup_vec3 origin = sup_box_center(cloud->bounds);
    for (int i = 0; i < 3; i++) {
        nodes.e[i] = (int)(sides.e[i] / step) + 5;
        origin.e[i] -= (nodes.e[i] - 1) * step / 2;
    }
    sup_raster field = sup_raster_create(arena, nodes, origin, sup_mat_diagonal(step, step, step));
    for (size_t p = 0; p < cloud->count; p++)
        spread(&field, cloud->points[p], sup_max(radius * cbrt(volumes[p]), 1.5 * step),
               volumes[p]);
    double level = level_for(&field, scratch, total);
    for (int pass = 0; pass < 2; pass++) {
        double correction = check_core(cloud, volumes, &field, level, radius, scratch);
        *is_rough = correction == 0;
        level = *is_rough ? level : level_for(&field, scratch, correction * total);
    }
    float scale = (float)(0.5 / level);
    for (size_t n = 0; n < sup_cells_count(nodes); n++)
        field.values[n] *= scale;
    sup_vicinity_bridge(cloud, volumes, &field, scratch);
    sup_arena_destroy(scratch);
    return field;
}
