// The broad phase: a hierarchy of boxes about a boundary's cells, eight wide and in single
// precision. Its shape is fixed by the order of the cells, and only the boxes change.
#ifndef SUP_CONTACT_BOXES_H
#define SUP_CONTACT_BOXES_H

#include "contact/boundary.h"
#include "contact/pair.h"

enum { SUP_PACKET = 8, SUP_MOST_LEVELS = 11 };

// Eight boxes. Lanes that are not used are empty.
typedef struct sup_packet {
    _Alignas(32) float min[3][SUP_PACKET], max[3][SUP_PACKET];
} sup_packet;

// Lane k of packet p is about cell 8 p + k on level 0, and above that about packet 8 p + k of the
// level below. The last level has one packet.
typedef struct sup_boxes {
    const sup_boundary *boundary;
    int levels;
    size_t start[SUP_MOST_LEVELS + 1]; // of each level, among the packets
    sup_packet *packets;
} sup_boxes;

sup_boxes sup_boxes_create(sup_arena *arena, const sup_boundary *boundary);
void sup_boxes_fit(const sup_boxes *boxes, const sup_vec3 *positions);

// A list that grows in an arena, and is emptied by setting its count.
typedef struct sup_cell_pairs {
    sup_arena *arena;
    size_t count, room;
    uint32_t (*cells)[2];
} sup_cell_pairs;

// A boundary's boxes at the start of a steady motion and at its end, which may be the same.
typedef struct sup_swept {
    const sup_boxes *from, *to;
} sup_swept;

// Pairs of packets on level 0 of one boundary: each with itself and with some later ones.
typedef struct sup_packet_pairs {
    size_t *start; // of each packet's partners, and then their count
    uint32_t *partners;
    bool *is_left_out; // of each packet: a search leaves out its pairs
} sup_packet_pairs;

// Sets the pairs of a cell of each that may come within `margin` at some one time. What both move
// by does not count. If the two are the same, it finds each pair of different cells once,
// the earlier first, but for the `known` ones, which may be NULL.
void sup_boxes_meet(sup_swept a, sup_swept b, double margin, const sup_packet_pairs *known,
                    sup_cell_pairs *pairs);

// Cells whose vertices have each gone no more than `drift` since their boxes were fitted.
typedef struct sup_drifted {
    const sup_boxes *boxes;
    const sup_vec3 *positions;
    double drift;
} sup_drifted;

// The cell nearest to a point, or NULL if none is within `limit`.
const sup_cell *sup_boxes_nearest(sup_drifted cells, sup_vec3 point, double limit,
                                  sup_closest *closest);
// Whether a closed boundary is about a point.
bool sup_boxes_enclose(sup_drifted cells, sup_vec3 point);

static inline sup_pair sup_cell_pair(sup_vec3 point, const sup_cell *cell, int corners,
                                     const sup_vec3 *x) {
    return (sup_pair){
        1, 1 + corners, {point, x[cell->vertex[0]], x[cell->vertex[1]], x[cell->vertex[2]]}};
}

#endif
