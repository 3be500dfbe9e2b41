// Thins a cloud, finds neighbours, and fits a plane to them (Hoppe et al. 1992).
#include "vicinity.h"

#include <stdlib.h>

#include "core/memory.h"
#include "math/sort.h"
#include "math/svd.h"

double sup_quantile(sup_arena *arena, size_t count, const double *values, double share) {
    double *sorted = sup_copy(arena, values, count, sizeof *values);
    sup_numbers_sort(count, sorted);
    return sorted[(size_t)(share * (double)(count - 1))];
}

typedef struct oriented {
    sup_vec3 point, normal;
} oriented;

static int by_place(const void *first, const void *second) {
    const double *a = first, *b = second;
    int order = 0;
    for (size_t i = 0; i < sizeof(oriented) / sizeof(double) && order == 0; i++)
        order = sup_number_order(a + i, b + i);
    return order;
}

// Sorted, so that the order of a file's points does not matter. Returns how many are distinct.
static size_t weld(sup_arena *arena, size_t count, const sup_vec3 *points, const sup_vec3 *normals,
                   oriented **distinct) {
    oriented *all = *distinct = SUP_NEW(arena, oriented, count);
    for (size_t p = 0; p < count; p++) {
        all[p].point = points[p];
        if (normals && isfinite(sup_vec_norm(normals[p])))
            all[p].normal = sup_vec_unit(normals[p]);
    }
    qsort(all, count, sizeof *all, by_place);
    size_t kept = 1;
    for (size_t p = 1; p < count; p++)
        if (sup_vec_distance(all[p].point, all[kept - 1].point) > 0)
            all[kept++] = all[p];
    return kept;
}

// Each run of close points is replaced by its mean, or by the one nearest to that.
static void thin(sup_vicinity *cloud, sup_arena *arena, sup_arena *scratch, const oriented *all,
                 size_t count, size_t most, bool averages) {
    size_t run = (count + most - 1) / most, with_normals = 0;
    sup_vec3 *places = SUP_NEW(scratch, sup_vec3, count);
    for (size_t p = 0; p < count; p++)
        places[p] = all[p].point;
    const uint32_t *order = sup_points_cluster(scratch, count, places, run);
    cloud->count = (count + run - 1) / run;
    sup_vec3 *points = SUP_NEW(arena, sup_vec3, cloud->count);
    cloud->points = points;
    cloud->normals = SUP_NEW(arena, sup_vec3, cloud->count);
    for (size_t k = 0; k < cloud->count; k++) {
        const uint32_t *members = order + k * run;
        size_t size = sup_size_min(run, count - k * run), best = 0;
        sup_vec3 mean = {{0}};
        for (size_t m = 0; m < size; m++)
            mean = sup_vec_step(mean, 1 / (double)size, places[members[m]]);
        for (size_t m = 1; m < size; m++)
            if (sup_vec_distance(places[members[m]], mean) <
                sup_vec_distance(places[members[best]], mean))
                best = m;
        points[k] = averages ? mean : all[members[best]].point;
        cloud->normals[k] = all[members[best]].normal;
        cloud->bounds = sup_box_include(cloud->bounds, points[k]);
        with_normals += sup_vec_norm(cloud->normals[k]) > 0;
    }
    cloud->has_normals = 2 * with_normals > cloud->count;
}

// The axes of the neighbours' spread. Weights that fall with distance keep edges sharper.
static sup_svd fit_plane(const sup_vicinity *cloud, size_t p, double falloff) {
    sup_vec3 sum = {{0}};
    sup_mat3 squares = {{{0}}};
    double total = 1;
    for (size_t k = 0; k < cloud->neighbours; k++) {
        sup_vec3 offset =
            sup_vec_scale(1 / cloud->radius[p],
                          sup_vec_sub(cloud->points[cloud->nearest[p][k]], cloud->points[p]));
        double weight = exp(-falloff * sup_vec_dot(offset, offset));
        total += weight;
        sum = sup_vec_step(sum, weight, offset);
        squares = sup_mat_mix(1, squares, weight, sup_mat_outer(offset, offset));
    }
    return sup_mat_svd(sup_mat_mix(1, squares, -1 / total, sup_mat_outer(sum, sum)));
}

sup_vicinity sup_vicinity_create(sup_arena *arena, size_t count, const sup_vec3 *points,
                                 const sup_vec3 *normals, size_t most, bool averages) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_vicinity cloud = {.bounds = sup_box_empty()};
    oriented *distinct = NULL;
    count = weld(scratch, count, points, normals, &distinct);
    thin(&cloud, arena, scratch, distinct, count, most, averages);
    count = cloud.count;
    cloud.neighbours = sup_size_min(count - 1, SUP_NEIGHBOURS);
    cloud.tree = sup_tree_create(arena, count, cloud.points);
    cloud.nearest = sup_alloc(arena, count, sizeof *cloud.nearest);
    cloud.radius = SUP_NEW(arena, double, count);
    double *roughness = SUP_NEW(scratch, double, count);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < count; p++) {
        uint32_t index[SUP_NEIGHBOURS + 1];
        double distance[SUP_NEIGHBOURS + 1];
        sup_tree_nearest(&cloud.tree, cloud.points[p], cloud.neighbours + 1, index, distance);
        for (size_t k = 0; k < cloud.neighbours; k++)
            cloud.nearest[p][k] = index[k + 1];
        cloud.radius[p] = sup_max(distance[cloud.neighbours], 1e-150);
        sup_svd spread = fit_plane(&cloud, p, 0);
        roughness[p] = sqrt(fabs(spread.sigma.z) / sup_max(spread.sigma.x, 1e-300));
        if (!cloud.has_normals || sup_vec_norm(cloud.normals[p]) == 0)
            cloud.normals[p] = sup_mat_column(fit_plane(&cloud, p, 3).V, 2);
    }
    cloud.usual_radius = sup_quantile(scratch, count, cloud.radius, 0.5);
    cloud.roughness = sup_quantile(scratch, count, roughness, 0.5);
    cloud.unevenness = sup_quantile(scratch, count, cloud.radius, 0.9) /
                       sup_quantile(scratch, count, cloud.radius, 0.1);
    sup_arena_destroy(scratch);
    return cloud;
}
