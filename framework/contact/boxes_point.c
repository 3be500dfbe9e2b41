// What a point asks of the boxes: the nearest cell, and whether it is inside.
#include "contact/boxes.h"

typedef struct search {
    sup_drifted cells;
    sup_vec3 point;
    const sup_cell *cell;
    sup_closest closest;
} search;

SUP_VECTORISED static void look(search *s, int level, size_t index) {
    const sup_boxes *boxes = s->cells.boxes;
    const sup_packet *packet = &boxes->packets[boxes->start[level] + index];
    double squares[SUP_PACKET];
#pragma omp simd
    for (int k = 0; k < SUP_PACKET; k++) {
        double sum = 0;
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            double beyond = sup_max(
                sup_max(packet->min[i][k] - s->point.e[i], s->point.e[i] - packet->max[i][k]), 0);
            sum += beyond * beyond;
        }
        squares[k] = sum;
    }
    for (;;) {
        int next = 0;
        double least = squares[0], limit = s->closest.distance + s->cells.drift;
        for (int k = 1; k < SUP_PACKET; k++) {
            next = squares[k] < least ? k : next;
            least = sup_min(squares[k], least);
        }
        if (!(least < limit * limit))
            return;
        squares[next] = INFINITY;
        size_t child = SUP_PACKET * index + (size_t)next;
        if (level > 0) {
            look(s, level - 1, child);
            continue;
        }
        const sup_cell *cell = &boxes->boundary->cells[child];
        sup_pair pair = sup_cell_pair(s->point, cell, boxes->boundary->corners, s->cells.positions);
        sup_closest closest = sup_pair_closest(&pair);
        if (closest.distance < s->closest.distance)
            *s = (search){s->cells, s->point, cell, closest};
    }
}

const sup_cell *sup_boxes_nearest(sup_drifted cells, sup_vec3 point, double limit,
                                  sup_closest *closest) {
    search s = {cells, point, NULL, {limit}};
    look(&s, cells.boxes->levels - 1, 0);
    *closest = s.closest;
    return s.cell;
}

// Whether the ray from a point along x passes through a cell. The two cells of an edge judge it by
// the same numbers, so no ray slips between them.
static bool pierces(const sup_cell *cell, int corners, const sup_vec3 *x, sup_vec3 point) {
    sup_vec3 cuts[2] = {0};
    int count = 0;
    for (int k = 0; k < (corners == 3 ? 3 : 1); k++) {
        sup_vec3 a = x[cell->vertex[k]], b = x[cell->vertex[(k + 1) % 3]];
        if ((a.y > point.y) == (b.y > point.y))
            continue;
        sup_vec3 low = a.y < b.y ? a : b, rise = sup_vec_sub(a.y < b.y ? b : a, low);
        cuts[count++ % 2] = sup_vec_step(low, (point.y - low.y) / rise.y, rise);
    }
    if (count < 2)
        return count == 1 && cuts[0].x > point.x;
    if ((cuts[0].z > point.z) == (cuts[1].z > point.z))
        return false;
    return cuts[0].x + (point.z - cuts[0].z) / (cuts[1].z - cuts[0].z) * (cuts[1].x - cuts[0].x) >
           point.x;
}

SUP_VECTORISED static bool crosses_oddly(const sup_drifted *cells, sup_vec3 point, int level,
                                         size_t index) {
    static const unsigned bits[SUP_PACKET] = {1, 2, 4, 8, 16, 32, 64, 128};
    const sup_boxes *boxes = cells->boxes;
    const sup_packet *p = &boxes->packets[boxes->start[level] + index];
    // Rounding keeps the order of two numbers, so single precision leaves no box out.
    double drift = cells->drift;
    float x = (float)(point.x - drift), y[2] = {(float)(point.y - drift), (float)(point.y + drift)},
          z[2] = {(float)(point.z - drift), (float)(point.z + drift)};
    unsigned lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int k = 0; k < SUP_PACKET; k++)
        lanes |= bits[k] & -((unsigned)(p->max[0][k] >= x) & (unsigned)(p->min[1][k] <= y[1]) &
                             (unsigned)(p->max[1][k] >= y[0]) & (unsigned)(p->min[2][k] <= z[1]) &
                             (unsigned)(p->max[2][k] >= z[0]));
    bool odd = false;
    for (; lanes; lanes &= lanes - 1) {
        size_t child = SUP_PACKET * index + (size_t)__builtin_ctz(lanes);
        odd ^= level > 0 ? crosses_oddly(cells, point, level - 1, child)
                         : pierces(&boxes->boundary->cells[child], boxes->boundary->corners,
                                   cells->positions, point);
    }
    return odd;
}

bool sup_boxes_enclose(sup_drifted cells, sup_vec3 point) {
    return crosses_oddly(&cells, point, cells.boxes->levels - 1, 0);
}
