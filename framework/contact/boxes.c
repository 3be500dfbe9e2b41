// Fitting the boxes, and finding those that meet.
#include "contact/boxes.h"

#include <float.h>

#include "core/memory.h"

sup_boxes sup_boxes_create(sup_arena *arena, const sup_boundary *boundary) {
    sup_boxes boxes = {boundary};
    size_t count = boundary->cell_count;
    do {
        count = sup_size_max((count + SUP_PACKET - 1) / SUP_PACKET, 1);
        boxes.start[boxes.levels + 1] = boxes.start[boxes.levels] + count;
        boxes.levels++;
    } while (count > 1);
    boxes.packets = SUP_NEW(arena, sup_packet, boxes.start[boxes.levels]);
    for (size_t p = 0; p < boxes.start[boxes.levels]; p++)
        for (int k = 0; k < 3 * SUP_PACKET; k++) {
            boxes.packets[p].min[k % 3][k / 3] = INFINITY;
            boxes.packets[p].max[k % 3][k / 3] = -INFINITY;
        }
    return boxes;
}

typedef struct box {
    float min[3], max[3];
} box;

SUP_KERNEL box whole(const sup_packet *packet) {
    box all;
    for (int i = 0; i < 3; i++) {
        all.min[i] = INFINITY;
        all.max[i] = -INFINITY;
        for (int k = 0; k < SUP_PACKET; k++) {
            all.min[i] = packet->min[i][k] < all.min[i] ? packet->min[i][k] : all.min[i];
            all.max[i] = packet->max[i][k] > all.max[i] ? packet->max[i][k] : all.max[i];
        }
    }
    return all;
}

SUP_VECTORISED static void fit(const sup_boxes *boxes, const sup_vec3 *x) {
    const sup_boundary *boundary = boxes->boundary;
    for (size_t c = 0; c < boundary->cell_count; c++) {
        const uint32_t *v = boundary->cells[c].vertex;
        sup_packet *packet = &boxes->packets[c / SUP_PACKET];
        for (int i = 0; i < 3; i++) {
            double low = sup_min(x[v[0]].e[i], sup_min(x[v[1]].e[i], x[v[2]].e[i])),
                   high = sup_max(x[v[0]].e[i], sup_max(x[v[1]].e[i], x[v[2]].e[i]));
            // Room for rounding, here and when a margin is added.
            packet->min[i][c % SUP_PACKET] = (float)(low - 4 * FLT_EPSILON * fabs(low));
            packet->max[i][c % SUP_PACKET] = (float)(high + 4 * FLT_EPSILON * fabs(high));
        }
    }
    for (int level = 1; level < boxes->levels; level++)
        for (size_t p = 0; p < boxes->start[level] - boxes->start[level - 1]; p++) {
            box all = whole(&boxes->packets[boxes->start[level - 1] + p]);
            sup_packet *packet = &boxes->packets[boxes->start[level] + p / SUP_PACKET];
            for (int i = 0; i < 3; i++) {
                packet->min[i][p % SUP_PACKET] = all.min[i];
                packet->max[i][p % SUP_PACKET] = all.max[i];
            }
        }
}

void sup_boxes_fit(const sup_boxes *boxes, const sup_vec3 *positions) { fit(boxes, positions); }

// A packet of each, at both ends of the motion.
typedef struct visit {
    int level[2];
    uint32_t packet[2];
} visit;

typedef struct ends {
    const sup_packet *from, *to;
} ends;

SUP_KERNEL ends ends_of(sup_swept swept, int level, size_t packet) {
    size_t place = swept.from->start[level] + packet;
    return (ends){&swept.from->packets[place], &swept.to->packets[place]};
}

SUP_KERNEL box lane_of(const sup_packet *p, int k) {
    return (box){{p->min[0][k], p->min[1][k], p->min[2][k]},
                 {p->max[0][k], p->max[1][k], p->max[2][k]}};
}

// Two boxes stay apart if one is on the same side of the other at both ends.
SUP_KERNEL unsigned hits(box from, box to, ends others, float margin) {
    static const unsigned bits[SUP_PACKET] = {1, 2, 4, 8, 16, 32, 64, 128};
    unsigned mask = 0;
#pragma omp simd reduction(| : mask)
    for (int k = 0; k < SUP_PACKET; k++) {
        unsigned apart = 0;
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++)
            apart |= ((unsigned)(others.from->min[i][k] > from.max[i] + margin) &
                      (unsigned)(others.to->min[i][k] > to.max[i] + margin)) |
                     ((unsigned)(others.from->max[i][k] < from.min[i] - margin) &
                      (unsigned)(others.to->max[i][k] < to.min[i] - margin));
        mask |= bits[k] & (apart - 1);
    }
    return mask;
}

SUP_VECTORISED static void meet(const sup_swept *swept, visit at, float margin,
                                sup_cell_pairs *pairs) {
    int deep = at.level[1] > at.level[0];
    ends own = ends_of(swept[deep], at.level[deep], at.packet[deep]),
         other = ends_of(swept[!deep], at.level[!deep], at.packet[!deep]);
    bool is_same = own.from == other.from, is_level = at.level[0] == at.level[1];
    if (at.level[deep] == 0 && pairs->count + (size_t)SUP_PACKET * SUP_PACKET > pairs->room) {
        pairs->room = 2 * pairs->count + 1024;
        pairs->cells = sup_reserve(pairs->arena, pairs->cells, pairs->room, sizeof *pairs->cells);
    }
    for (unsigned lanes = hits(whole(other.from), whole(other.to), own, margin); lanes;
         lanes &= lanes - 1) {
        int k = __builtin_ctz(lanes);
        visit next = at;
        next.level[deep]--;
        next.packet[deep] = SUP_PACKET * at.packet[deep] + (uint32_t)k;
        if (!is_level) {
            meet(swept, next, margin, pairs);
            continue;
        }
        unsigned partners = hits(lane_of(own.from, k), lane_of(own.to, k), other, margin);
        next.level[1]--;
        for (partners &= is_same ? ~0U << (k + (at.level[0] == 0)) : ~0U; partners;
             partners &= partners - 1) {
            next.packet[1] = SUP_PACKET * at.packet[1] + (uint32_t)__builtin_ctz(partners);
            if (at.level[0] > 0) {
                meet(swept, next, margin, pairs);
                continue;
            }
            pairs->cells[pairs->count][0] = next.packet[0];
            pairs->cells[pairs->count++][1] = next.packet[1];
        }
    }
}

void sup_boxes_meet(sup_swept a, sup_swept b, double margin, sup_cell_pairs *pairs) {
    pairs->count = 0;
    if (a.from->boundary->cell_count > 0 && b.from->boundary->cell_count > 0)
        meet((sup_swept[]){a, b}, (visit){{a.from->levels - 1, b.from->levels - 1}},
             (float)(margin * (1 + 4 * FLT_EPSILON)), pairs);
}
