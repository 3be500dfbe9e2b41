// A message to the viewer's page, and the unit of a replay: the length of its head as 4 bytes, the
// head as JSON, and then arrays. In the head, {"array": TYPE, "at": BYTE, "count": N} stands for
// one, where BYTE counts from the end of the head. All is little-endian, and padded to 4 bytes.
#ifndef SUP_SIM_SHOW_PACKET_H
#define SUP_SIM_SHOW_PACKET_H

#include "core/json.h"
#include "core/text.h"

typedef enum sup_item { SUP_I8, SUP_U8, SUP_I16, SUP_U16, SUP_U32, SUP_F32 } sup_item;

typedef struct sup_packet {
    sup_arena *arena;
    json_t *head;
    sup_text arrays;
} sup_packet;

sup_packet sup_packet_create(sup_arena *arena, const char *type);

// Each adds an array, and returns a new reference to what stands for it.
json_t *sup_packet_array(sup_packet *packet, sup_item item, size_t count, const void *items);
json_t *sup_packet_floats(sup_packet *packet, size_t count, const double *numbers);

static inline json_t *sup_packet_vectors(sup_packet *packet, size_t count, const sup_vec3 *items) {
    return sup_packet_floats(packet, 3 * count, (const double *)items);
}

sup_bytes sup_packet_bytes(const sup_packet *packet);

#endif
