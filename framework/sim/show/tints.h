// What the viewer can colour a body by.
#ifndef SUP_SIM_SHOW_TINTS_H
#define SUP_SIM_SHOW_TINTS_H

#include "sim/show/packet.h"
#include "sim/system.h"

// The integration points that each shown point takes its strains from.
typedef struct sup_tints {
    size_t count, width;
    uint32_t *sites; // [count][width]
    float *shares;   // the same; NULL if the width is 1
} sup_tints;

sup_tints sup_tints_create(const sup_table *table, sup_arena *arena, sup_points points);
// Gives `pose` its "strain", and "plastic" if the body can yield. Each number is 16 times the
// square of its share of 65535.
void sup_tints_add(const sup_tints *tints, const sup_system *system, size_t body,
                   sup_packet *packet, json_t *pose);
bool sup_object_yields(const sup_object *object);

// The first columns of a global basis as [columns][points], each scaled to reach 127 or -127.
// NULL for any other basis.
json_t *sup_tints_weights(const sup_table *table, sup_packet *packet, sup_points points);

#endif
