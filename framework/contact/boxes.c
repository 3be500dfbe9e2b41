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
        float low = INFINITY, high = -INFINITY;
#pragma omp simd reduction(min : low) reduction(max : high)
        for (int k = 0; k < SUP_PACKET; k++) {
            low = packet->min[i][k] < low ? packet->min[i][k] : low;
            high = packet->max[i][k] > high ? packet->max[i][k] : high;
        }
        all.min[i] = low;
        all.max[i] = high;
    }
    return all;
}

// Stays finite whatever a failing solver tries, so that no box meets an empty lane.
SUP_KERNEL float tamed(float x) {
    x = x > -1e30F ? x : -1e30F;
    return x < 1e30F ? x : 1e30F;
}

SUP_KERNEL void fit_packet(sup_packet *packet, const sup_cell *cells, int count,
                           const sup_vec3 *x) {
    _Alignas(32) double corners[3][3][SUP_PACKET];
    for (int k = 0; k < SUP_PACKET; k++)
        for (int j = 0; j < 3; j++)
            for (int i = 0; i < 3; i++)
                corners[i][j][k] = x[cells[k < count ? k : 0].vertex[j]].e[i];
    for (int i = 0; i < 3; i++)
#pragma omp simd
        for (int k = 0; k < SUP_PACKET; k++) {
            double a = corners[i][0][k], b = corners[i][1][k], c = corners[i][2][k];
            float low = tamed((float)sup_min(a, sup_min(b, c))),
                  high = tamed((float)sup_max(a, sup_max(b, c)));
            // Room for rounding, here and when a margin is added.
            packet->min[i][k] = k < count ? low - 4 * FLT_EPSILON * fabsf(low) : INFINITY;
            packet->max[i][k] = k < count ? high + 4 * FLT_EPSILON * fabsf(high) : -INFINITY;
        }
}

SUP_VECTORISED static void fit(const sup_boxes *boxes, const sup_vec3 *x) {
    const sup_boundary *boundary = boxes->boundary;
    for (size_t c = 0; c < boundary->cell_count; c += SUP_PACKET)
        fit_packet(&boxes->packets[c / SUP_PACKET], boundary->cells + c,
                   (int)sup_size_min(boundary->cell_count - c, SUP_PACKET), x);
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

// A packet's box is a lane of the level above, if there is one.
SUP_KERNEL box box_of(const sup_boxes *boxes, int level, uint32_t packet) {
    if (level + 1 == boxes->levels)
        return whole(&boxes->packets[boxes->start[level]]);
    return lane_of(&boxes->packets[boxes->start[level + 1] + packet / SUP_PACKET],
                   (int)(packet % SUP_PACKET));
}

// The lanes of a packet on level 1 that a packet on level 0 need not meet.
SUP_KERNEL unsigned left_out(const sup_packet_pairs *known, uint32_t packet, uint32_t above) {
    unsigned lanes = 0;
    if (known && known->is_left_out[packet])
        for (size_t k = known->start[packet]; k < known->start[packet + 1]; k++)
            lanes |= (unsigned)(known->partners[k] / SUP_PACKET == above)
                     << known->partners[k] % SUP_PACKET;
    return lanes;
}

typedef struct search {
    sup_swept swept[2];
    float margin;
    const sup_packet_pairs *known;
    sup_cell_pairs *pairs;
} search;

SUP_VECTORISED static void meet(const search *s, visit at) {
    const sup_swept *swept = s->swept;
    sup_cell_pairs *pairs = s->pairs;
    int deep = at.level[1] > at.level[0];
    ends own = ends_of(swept[deep], at.level[deep], at.packet[deep]),
         other = ends_of(swept[!deep], at.level[!deep], at.packet[!deep]);
    bool is_same = own.from == other.from, is_level = at.level[0] == at.level[1];
    if (at.level[deep] == 0 && pairs->count + (size_t)SUP_PACKET * SUP_PACKET > pairs->room) {
        pairs->room = 2 * pairs->count + 1024;
        pairs->cells = sup_reserve(pairs->arena, pairs->cells, pairs->room, sizeof *pairs->cells);
    }
    for (unsigned lanes =
             hits(box_of(swept[!deep].from, at.level[!deep], at.packet[!deep]),
                  box_of(swept[!deep].to, at.level[!deep], at.packet[!deep]), own, s->margin);
         lanes; lanes &= lanes - 1) {
        int k = __builtin_ctz(lanes);
        visit next = at;
        next.level[deep]--;
        next.packet[deep] = SUP_PACKET * at.packet[deep] + (uint32_t)k;
        if (!is_level) {
            meet(s, next);
            continue;
        }
        unsigned partners = hits(lane_of(own.from, k), lane_of(own.to, k), other, s->margin);
        if (at.level[0] == 1)
            partners &= ~left_out(s->known, next.packet[0], at.packet[1]);
        next.level[1]--;
        for (partners &= is_same ? ~0U << (k + (at.level[0] == 0)) : ~0U; partners;
             partners &= partners - 1) {
            next.packet[1] = SUP_PACKET * at.packet[1] + (uint32_t)__builtin_ctz(partners);
            if (at.level[0] > 0) {
                meet(s, next);
                continue;
            }
            pairs->cells[pairs->count][0] = next.packet[0];
            pairs->cells[pairs->count++][1] = next.packet[1];
        }
    }
}

void sup_boxes_meet(sup_swept a, sup_swept b, double margin, const sup_packet_pairs *known,
                    sup_cell_pairs *pairs) {
    search s = {{a, b}, tamed((float)(margin * (1 + 4 * FLT_EPSILON))), known, pairs};
    pairs->count = 0;
    if (a.from->boundary->cell_count > 0 && b.from->boundary->cell_count > 0 &&
        !(a.from->levels == 1 && left_out(known, 0, 0)))
        meet(&s, (visit){{a.from->levels - 1, b.from->levels - 1}});
}
