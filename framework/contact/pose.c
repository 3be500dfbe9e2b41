// Affine fits, and the bounds that follow from them.
#include "contact/pose.h"

SUP_VECTORISED static sup_pose fit(size_t count, const sup_vec3 *from, const sup_vec3 *to) {
    // Any fit gives a true bound, so a few points choose it.
    size_t stride = count / 200 + 1;
    sup_vec3 X = {{0}}, x = {{0}};
    double used = 0;
    for (size_t v = 0; v < count; v += stride) {
        used++;
        X = sup_vec_add(X, from[v]);
        x = sup_vec_add(x, to[v]);
    }
    X = sup_vec_scale(1 / used, X);
    x = sup_vec_scale(1 / used, x);
    sup_mat3 spread = {0}, mixed = {0};
    for (size_t v = 0; v < count; v += stride) {
        sup_vec3 offset = sup_vec_sub(from[v], X);
        spread = sup_mat_add(spread, sup_mat_outer(offset, offset));
        mixed = sup_mat_add(mixed, sup_mat_outer(sup_vec_sub(to[v], x), offset));
    }
    // A direction in which the points have no extent is left as it was.
    double scale = 1 / sup_max(sup_mat_trace(spread), 1e-300);
    sup_pose pose = {
        sup_mat_mul(sup_mat_mix(scale, mixed, 1e-10, sup_mat_identity()),
                    sup_mat_inverse(sup_mat_mix(scale, spread, 1e-10, sup_mat_identity())))};
    pose.b = sup_vec_sub(x, sup_mat_apply(pose.A, X));
    double most = 0;
#pragma omp simd reduction(max : most)
    for (size_t v = 0; v < count; v++) {
        sup_vec3 miss = sup_vec_sub(to[v], sup_vec_add(sup_mat_apply(pose.A, from[v]), pose.b));
        most = sup_max(most, sup_vec_dot(miss, miss));
    }
    pose.slack = sqrt(most);
    return pose;
}

sup_pose sup_pose_fit(size_t count, const sup_vec3 *from, const sup_vec3 *to) {
    return fit(count, from, to);
}

sup_box sup_pose_box(const sup_pose *pose, sup_box box) {
    sup_vec3 center = sup_pose_apply(pose, sup_box_center(box)), sides = sup_box_sides(box), half;
    for (int i = 0; i < 3; i++)
        half.e[i] =
            pose->slack + 0.5 * (fabs(pose->A.e[i][0]) * sides.x + fabs(pose->A.e[i][1]) * sides.y +
                                 fabs(pose->A.e[i][2]) * sides.z);
    return (sup_box){sup_vec_sub(center, half), sup_vec_add(center, half)};
}

double sup_pose_radius(const sup_pose *pose, double radius) {
    sup_mat3 C = sup_mat_mul(sup_mat_transpose(pose->A), pose->A);
    double most = 0;
    for (int i = 0; i < 3; i++)
        most = sup_max(most, fabs(C.e[i][0]) + fabs(C.e[i][1]) + fabs(C.e[i][2]));
    return sqrt(most) * radius + pose->slack;
}

SUP_VECTORISED static double highest(size_t count, const sup_vec3 *points, sup_vec3 up) {
    double most = -INFINITY;
#pragma omp simd reduction(max : most)
    for (size_t v = 0; v < count; v++)
        most = sup_max(most, points[v].e[0] * up.x + points[v].e[1] * up.y + points[v].e[2] * up.z);
    return most;
}

double sup_pose_support(const sup_pose *pose, size_t count, const sup_vec3 *rest,
                        sup_vec3 direction) {
    return highest(count, rest, sup_mat_apply(sup_mat_transpose(pose->A), direction)) +
           sup_vec_dot(pose->b, direction) + pose->slack;
}

// No more than the least singular value, by Gershgorin's circles.
static double least_stretch(sup_mat3 A) {
    sup_mat3 C = sup_mat_mul(sup_mat_transpose(A), A);
    double least = INFINITY;
    for (int i = 0; i < 3; i++)
        least = sup_min(least, C.e[i][i] - fabs(C.e[i][(i + 1) % 3]) - fabs(C.e[i][(i + 2) % 3]));
    return sqrt(sup_max(least, 0));
}

// For a unit v, |A(t) v|^2 is the mean of its ends less t (1 - t) |(A1 - A0) v|^2.
double sup_pose_stretch(const sup_pose *from, const sup_pose *to) {
    sup_mat3 change = sup_mat_sub(to->A, from->A);
    double ends = sup_min(least_stretch(from->A), least_stretch(to->A));
    return sqrt(sup_clamp(ends * ends - sup_mat_dot(change, change) / 4, 0, 1));
}
