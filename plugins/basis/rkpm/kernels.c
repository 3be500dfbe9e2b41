// RKPM shape functions (Liu, Jun and Zhang 1995) and their exact gradients. With d_k = p_k - X,
// P_k = (1, d_k) and the moment matrix A = sum_k w_k P_k P_k^T,
//     phi_k(X) = w_k P_k . b,  where A b = (1, 0, 0, 0).
// They reproduce linear functions. The kernel w_k is a Gaussian less its tangent at the support.
#include "core/memory.h"
#include "core/threads.h"
#include "math/neighbours.h"
#include "rkpm.h"

// Added to the slopes of A, relative to its corner, for nodes that lie in a plane or on a line.
static const double RIDGE = 1e-7;

// Rows of a patch's work, each with one number for each of its nodes. Lengths are over `unit`.
enum { NODE_X, NODE_Y, NODE_Z, FALLOFF, CUT, TAIL, REACHED, WEIGHT, PULL, ROWS };

typedef struct quad {
    double first;
    sup_vec3 rest;
} quad;

typedef struct moments {
    double sum;
    sup_vec3 mean;
    sup_mat3 inverse; // of the covariance about the mean, with the ridge
} moments;

SUP_KERNEL quad solve(const moments *A, quad r) {
    sup_vec3 slope = sup_vec_scale(
        1 / A->sum, sup_mat_apply(A->inverse, sup_vec_step(r.rest, -r.first, A->mean)));
    return (quad){r.first / A->sum - sup_vec_dot(A->mean, slope), slope};
}

// Sets the weights, and the pulls: grad w_k = pull_k d_k.
SUP_KERNEL moments weigh(size_t n, double *restrict work, sup_vec3 X) {
    double m = 0, mx = 0, my = 0, mz = 0, xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;
#pragma omp simd reduction(+ : m, mx, my, mz, xx, xy, xz, yy, yz, zz)
    for (size_t k = 0; k < n; k++) {
        double x = work[NODE_X * n + k] - X.x, y = work[NODE_Y * n + k] - X.y,
               z = work[NODE_Z * n + k] - X.z;
        double cut = work[CUT * n + k], tail = work[TAIL * n + k],
               s = sup_min((x * x + y * y + z * z) * work[FALLOFF * n + k], cut);
        double on = s < cut ? work[REACHED * n + k] : 0, gaussian = exp(-s),
               w = on * (gaussian - tail * (1 + cut - s));
        work[WEIGHT * n + k] = w;
        work[PULL * n + k] = on * 2 * work[FALLOFF * n + k] * (gaussian - tail);
        m += w, mx += w * x, my += w * y, mz += w * z;
        xx += w * x * x, xy += w * x * y, xz += w * x * z, yy += w * y * y, yz += w * y * z,
            zz += w * z * z;
    }
    sup_vec3 mean = sup_vec(mx / m, my / m, mz / m);
    sup_mat3 second = {
        {{xx + RIDGE * m, xy, xz}, {xy, yy + RIDGE * m, yz}, {xz, yz, zz + RIDGE * m}}};
    return (moments){m, mean,
                     sup_mat_inverse(sup_mat_mix(1 / m, second, -1, sup_mat_outer(mean, mean)))};
}

// The derivative of b along an axis: A db = e_axis - dA b.
SUP_KERNEL quad slope_of(size_t n, const double *restrict work, sup_vec3 X, const moments *A,
                         quad b, size_t axis) {
    double m = 0, mx = 0, my = 0, mz = 0, corner = 0, at = X.e[axis];
#pragma omp simd reduction(+ : m, mx, my, mz, corner)
    for (size_t k = 0; k < n; k++) {
        double x = work[NODE_X * n + k] - X.x, y = work[NODE_Y * n + k] - X.y,
               z = work[NODE_Z * n + k] - X.z;
        double dw = work[PULL * n + k] * (work[axis * n + k] - at),
               t = dw * (b.first + b.rest.x * x + b.rest.y * y + b.rest.z * z);
        corner += dw, m += t, mx += t * x, my += t * y, mz += t * z;
    }
    sup_vec3 rest = sup_vec_step(sup_vec((axis == 0) - mx, (axis == 1) - my, (axis == 2) - mz),
                                 -RIDGE * corner, b.rest);
    return solve(A, (quad){-m, rest});
}

// False if no kernel covers X.
SUP_VECTORISED static bool shape_point(size_t n, double *restrict work, sup_vec3 X, double unit,
                                       double *restrict value, double *restrict gradient) {
    moments A = weigh(n, work, X);
    if (!(A.sum > 1e-9))
        return false;
    quad b = solve(&A, (quad){1});
    const double *x = work + NODE_X * n, *y = work + NODE_Y * n, *z = work + NODE_Z * n;
#pragma omp simd
    for (size_t k = 0; k < n; k++)
        value[k] =
            b.first + b.rest.x * (x[k] - X.x) + b.rest.y * (y[k] - X.y) + b.rest.z * (z[k] - X.z);
    for (size_t j = 0; j < 3 && gradient; j++) {
        quad db = slope_of(n, work, X, &A, b, j);
        double at = X.e[j], scale = 1 / unit;
#pragma omp simd
        for (size_t k = 0; k < n; k++) {
            double change = db.first + db.rest.x * (x[k] - X.x) + db.rest.y * (y[k] - X.y) +
                            db.rest.z * (z[k] - X.z);
            gradient[j * n + k] = scale * (work[PULL * n + k] * (work[j * n + k] - at) * value[k] +
                                           work[WEIGHT * n + k] * change);
        }
    }
    for (size_t k = 0; k < n; k++)
        value[k] *= work[WEIGHT * n + k];
    return true;
}

static size_t patch_size(const sup_rkpm_patches *patches, size_t index) {
    return sup_size_min(SUP_PATCH, patches->point_count - index * SUP_PATCH);
}

static sup_box patch_box(const sup_rkpm_patches *patches, size_t index) {
    sup_box box = sup_box_empty();
    for (size_t p = 0; p < patch_size(patches, index); p++)
        box = sup_box_include(box, patches->points[patches->order[index * SUP_PATCH + p]]);
    return box;
}

// The nodes whose supports meet a box, and the nearest node of each part, for a point that has
// strayed from all kernels. `nodes` may be NULL, to count them.
static size_t list_nodes(const sup_rkpm_space *space, sup_box box, uint32_t *nodes) {
    size_t count = 0;
    for (size_t first = 0, end = 0; first < space->count; first = end) {
        size_t nearest = first;
        double least = INFINITY;
        for (; end < space->count && space->nodes[end].part == space->nodes[first].part; end++) {
            double distance = sup_box_distance(box, space->nodes[end].position);
            nearest = distance < least ? end : nearest;
            least = sup_min(least, distance);
        }
        for (size_t k = first; k < end; k++)
            if (k == nearest ||
                sup_box_distance(box, space->nodes[k].position) < space->nodes[k].support) {
                if (nodes)
                    nodes[count] = (uint32_t)k;
                count++;
            }
    }
    return count;
}

sup_rkpm_patches sup_rkpm_patches_create(sup_arena *arena, const sup_rkpm_space *space,
                                         size_t count, const sup_vec3 *points) {
    sup_rkpm_patches patches = {space,
                                points,
                                count,
                                (count + SUP_PATCH - 1) / SUP_PATCH,
                                0,
                                sup_points_cluster(arena, count, points, SUP_PATCH),
                                SUP_NEW(arena, sup_rkpm_patch, sup_thread_count())};
    for (size_t index = 0; index < patches.count; index++)
        patches.widest =
            sup_size_max(patches.widest, list_nodes(space, patch_box(&patches, index), NULL));
    for (size_t t = 0, n = patches.widest; t < sup_thread_count(); t++)
        patches.of_thread[t] = (sup_rkpm_patch){.nodes = SUP_NEW(arena, uint32_t, n),
                                                SUP_NEW(arena, double, SUP_PATCH *n),
                                                SUP_NEW(arena, double, 3 * n * SUP_PATCH),
                                                SUP_NEW(arena, double, ROWS *n)};
    return patches;
}

static void load_nodes(const sup_rkpm_space *space, sup_rkpm_patch *patch) {
    size_t n = patch->width;
    double unit = space->nodes->radius, *work = patch->work;
    for (size_t k = 0; k < n; k++) {
        const sup_rkpm_node *node = &space->nodes[patch->nodes[k]];
        for (size_t j = 0; j < 3; j++)
            work[j * n + k] = (node->position.e[j] - space->nodes->position.e[j]) / unit;
        work[FALLOFF * n + k] = pow(unit / node->radius, 2);
        work[CUT * n + k] = pow(node->support / node->radius, 2);
        work[TAIL * n + k] = exp(-work[CUT * n + k]);
        work[REACHED * n + k] = 1;
    }
}

// Material too thin to have been sampled follows the nearest node of its part.
static void follow_nearest(const sup_rkpm_space *space, const sup_rkpm_patch *patch, sup_vec3 point,
                           uint32_t part, double *value, double *gradient) {
    size_t n = patch->width, best = 0;
    double least = INFINITY;
    for (size_t k = 0; k < n; k++) {
        const sup_rkpm_node *node = &space->nodes[patch->nodes[k]];
        double distance = node->part == part ? sup_vec_distance(point, node->position) : INFINITY;
        best = distance < least ? k : best;
        least = sup_min(least, distance);
    }
    for (size_t k = 0; k < n; k++)
        value[k] = k == best;
    for (size_t k = 0; k < 3 * n && gradient; k++)
        gradient[k] = 0;
}

static void shape_patch(const sup_rkpm_patches *patches, sup_rkpm_patch *patch, bool gradients) {
    const sup_rkpm_space *space = patches->space;
    size_t n = patch->width;
    double unit = space->nodes->radius;
    for (size_t p = 0; p < patch->point_count; p++) {
        sup_vec3 point = patches->points[patch->points[p]];
        uint32_t s = patch->sample[p];
        double *value = patch->value + p * n,
               *gradient = gradients ? patch->gradient + 3 * p * n : NULL;
        for (size_t k = 0; k < n && space->words; k++)
            patch->work[REACHED * n + k] =
                (double)(space->reaches[patch->nodes[k] * space->words + s / 64] >> (s % 64) & 1U);
        if (!shape_point(n, patch->work,
                         sup_vec_scale(1 / unit, sup_vec_sub(point, space->nodes->position)), unit,
                         value, gradient))
            follow_nearest(space, patch, point, space->solid->part[s], value, gradient);
    }
}

sup_rkpm_patch *sup_rkpm_patch_fill(const sup_rkpm_patches *patches, size_t index, bool gradients) {
    const sup_rkpm_space *space = patches->space;
    sup_rkpm_patch *patch = &patches->of_thread[sup_thread_index()];
    patch->point_count = patch_size(patches, index);
    patch->points = patches->order + index * SUP_PATCH;
    for (size_t p = 0; p < patch->point_count && space->words; p++)
        patch->sample[p] = sup_solid_locate(space->solid, patches->points[patch->points[p]]);
    patch->width = list_nodes(space, patch_box(patches, index), patch->nodes);
    load_nodes(space, patch);
    shape_patch(patches, patch, gradients);
    return patch;
}
