// Closest points, and continuous collision detection by conservative advancement (Mirtich 1996).
#include "contact/pair.h"

#include <float.h>

enum { MOST_ADVANCES = 1000 };

SUP_KERNEL double squared(sup_vec3 a) { return sup_vec_dot(a, a); }

// The share of `along` that comes closest to `to`.
SUP_KERNEL double share_of(sup_vec3 along, sup_vec3 to) {
    return sup_clamp(sup_vec_dot(along, to) / sup_max(squared(along), DBL_MIN), 0, 1);
}

SUP_KERNEL sup_closest measured(sup_vec3 offset, double a, double b, double c, double d) {
    double distance = sup_vec_norm(offset);
    return (sup_closest){
        distance, sup_vec_scale(1 / sup_max(distance, DBL_MIN), offset), {a, b, c, d}};
}

static sup_closest point_segment(const sup_vec3 *x) {
    sup_vec3 along = sup_vec_sub(x[2], x[1]), to = sup_vec_sub(x[0], x[1]);
    double t = share_of(along, to);
    return measured(sup_vec_step(to, -t, along), 1, t - 1, -t, 0);
}

static sup_closest point_triangle(const sup_vec3 *x) {
    sup_vec3 u = sup_vec_sub(x[2], x[1]), v = sup_vec_sub(x[3], x[1]), to = sup_vec_sub(x[0], x[1]),
             n = sup_vec_cross(u, v);
    double size = squared(n), s = sup_vec_dot(sup_vec_cross(to, v), n),
           t = sup_vec_dot(sup_vec_cross(u, to), n);
    if (s > 0 && t > 0 && s + t < size)
        return measured(sup_vec_scale(sup_vec_dot(to, n) / size, n), 1, (s + t) / size - 1,
                        -s / size, -t / size);
    sup_vec3 best = {{INFINITY}};
    double weight[4] = {1};
    for (int k = 1; k < 4; k++) {
        int next = k % 3 + 1;
        sup_vec3 along = sup_vec_sub(x[next], x[k]), from = sup_vec_sub(x[0], x[k]);
        double share = share_of(along, from);
        sup_vec3 offset = sup_vec_step(from, -share, along);
        if (!(squared(offset) < squared(best)))
            continue;
        best = offset;
        weight[k] = share - 1;
        weight[next] = -share;
        weight[next % 3 + 1] = 0;
    }
    return measured(best, 1, weight[1], weight[2], weight[3]);
}

static sup_closest segment_segment(const sup_vec3 *x) {
    sup_vec3 u = sup_vec_sub(x[1], x[0]), v = sup_vec_sub(x[3], x[2]), to = sup_vec_sub(x[2], x[0]),
             n = sup_vec_cross(u, v);
    // Cross products lose half as many digits as dot products do where the two are near parallel.
    double s = sup_clamp(sup_vec_dot(sup_vec_cross(to, v), n) / sup_max(squared(n), DBL_MIN), 0, 1);
    double t = share_of(v, sup_vec_sub(sup_vec_scale(s, u), to));
    s = share_of(u, sup_vec_step(to, t, v));
    sup_vec3 offset = sup_vec_sub(sup_vec_scale(s, u), sup_vec_step(to, t, v));
    if (s > 0 && s < 1 && t > 0 && t < 1 && squared(n) > 1e-6 * squared(u) * squared(v))
        offset = sup_vec_scale(-sup_vec_dot(to, n) / squared(n), n);
    return measured(offset, 1 - s, s, t - 1, -t);
}

sup_closest sup_pair_closest(const sup_pair *pair) {
    if (pair->count == 4)
        return pair->first == 2 ? segment_segment(pair->x) : point_triangle(pair->x);
    return pair->count == 3 ? point_segment(pair->x)
                            : measured(sup_vec_sub(pair->x[0], pair->x[1]), 1, -1, 0, 0);
}

// The time for which the two stay `least` apart along the normal, or by their speed alone. The
// first is a proof however poor the normal is, and lets a pair slide any distance at once.
static double time_apart(const sup_pair *now, const sup_vec3 *moves, const sup_closest *closest,
                         double least) {
    double time = INFINITY, fastest = 0;
    for (int i = 0; i < now->first; i++)
        for (int j = now->first; j < now->count; j++) {
            sup_vec3 move = sup_vec_sub(moves[i], moves[j]);
            double room = sup_vec_dot(closest->normal, sup_vec_sub(now->x[i], now->x[j])) - least,
                   closing = -sup_vec_dot(closest->normal, move);
            if (room < 0 || closing > 0)
                time = sup_min(time, room < 0 ? 0 : room / closing);
            fastest = sup_max(fastest, squared(move));
        }
    return sup_max(time, (closest->distance - least) / sup_max(sqrt(fastest), DBL_MIN));
}

double sup_pair_sweep(const sup_pair *from, const sup_pair *to, sup_caution caution) {
    sup_vec3 moves[4] = {0};
    double size = 0, time = 0;
    for (int i = 0; i < from->count; i++) {
        moves[i] = sup_vec_sub(to->x[i], from->x[i]);
        size = sup_max(size, sup_max(squared(from->x[i]), squared(to->x[i])));
    }
    sup_pair now = *from;
    sup_closest closest = sup_pair_closest(&now);
    double floor = sup_max(sup_caution_floor(caution, closest.distance - caution.offset),
                           16 * DBL_EPSILON * sqrt(size));
    for (int round = 0; round < MOST_ADVANCES && closest.distance - caution.offset > 1.5 * floor;
         round++) {
        time += time_apart(&now, moves, &closest, caution.offset + floor);
        if (time >= caution.limit)
            return caution.limit;
        for (int i = 0; i < from->count; i++)
            now.x[i] = sup_vec_step(from->x[i], time, moves[i]);
        closest = sup_pair_closest(&now);
    }
    return time;
}

bool sup_segment_crosses(const sup_vec3 *ends, const sup_vec3 *cell, int corners, sup_vec3 *where) {
    sup_vec3 u = sup_vec_sub(cell[1], cell[0]),
             v = corners == 3 ? sup_vec_sub(cell[2], cell[0]) : sup_vec(0, 0, 1),
             n = sup_vec_cross(u, v);
    double a = sup_vec_dot(sup_vec_sub(ends[0], cell[0]), n),
           b = sup_vec_dot(sup_vec_sub(ends[1], cell[0]), n);
    if (!(a * b < 0))
        return false;
    *where = sup_vec_step(ends[0], a / (a - b), sup_vec_sub(ends[1], ends[0]));
    sup_vec3 to = sup_vec_sub(*where, cell[0]);
    double s = sup_vec_dot(sup_vec_cross(to, v), n),
           t = corners == 3 ? sup_vec_dot(sup_vec_cross(u, to), n) : 0;
    return s >= 0 && t >= 0 && s + t <= squared(n);
}
