// Lays out packets.
#include "sim/show/packet.h"

static const struct {
    const char *name;
    size_t size;
} kinds[] = {[SUP_I8] = {"i8", 1},   [SUP_U8] = {"u8", 1},   [SUP_I16] = {"i16", 2},
             [SUP_U16] = {"u16", 2}, [SUP_U32] = {"u32", 4}, [SUP_F32] = {"f32", 4}};

sup_packet sup_packet_create(sup_arena *arena, const char *type) {
    return (sup_packet){arena, sup_json_own(arena, json_pack("{ss}", "type", type)),
                        sup_text_create(arena)};
}

static void pad(sup_text *text) { sup_text_append(text, "   ", (4 - text->size % 4) % 4); }

json_t *sup_packet_array(sup_packet *packet, sup_item item, size_t count, const void *items) {
    size_t at = packet->arrays.size;
    if (count)
        sup_text_append(&packet->arrays, items, count * kinds[item].size);
    pad(&packet->arrays);
    return json_pack("{ss sI sI}", "array", kinds[item].name, "at", (json_int_t)at, "count",
                     (json_int_t)count);
}

json_t *sup_packet_floats(sup_packet *packet, size_t count, const double *numbers) {
    sup_arena *scratch = sup_arena_create(packet->arena);
    float *floats = SUP_NEW(scratch, float, count);
    for (size_t k = 0; k < count; k++)
        floats[k] = (float)numbers[k];
    json_t *array = sup_packet_array(packet, SUP_F32, count, floats);
    sup_arena_destroy(scratch);
    return array;
}

sup_bytes sup_packet_bytes(const sup_packet *packet) {
    size_t size = json_dumpb(packet->head, NULL, 0, JSON_COMPACT);
    char *head = SUP_NEW(packet->arena, char, size);
    (void)json_dumpb(packet->head, head, size, JSON_COMPACT);
    sup_text bytes = sup_text_create(packet->arena);
    sup_text_append(&bytes, &(uint32_t){(uint32_t)(size + 3) / 4 * 4}, 4);
    sup_text_append(&bytes, head, size);
    pad(&bytes);
    sup_text_append(&bytes, packet->arrays.data, packet->arrays.size);
    return (sup_bytes){bytes.data, bytes.size};
}
