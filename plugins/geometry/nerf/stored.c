// The file of a trained field, little-endian: a header, a byte of flags for each node, and the
// values of the nodes that have some.
#include <string.h>

#include "core/hash.h"
#include "train.h"

enum { VERSION = 1, HAS_ROW = 1, IS_CLEAR = 2, MOST_NODES = 2048 };

static const char magic[8] = "SUPNERF\n";
// The entries of a row that are in use.
static const int used[] = {0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 13, 14};

typedef struct header {
    char magic[8];
    uint64_t version;
    sup_hash checksum; // of all that follows it
    int32_t nodes[3];
    uint32_t rows;
    sup_box box;
    double cell, shell;
    sup_field_record record;
} header;
_Static_assert(sizeof(header) == 168, "the header has no padding");

static size_t size_of(size_t nodes, size_t rows) {
    return sizeof(header) + nodes + rows * SUP_COUNT(used) * sizeof(float);
}

static sup_hash checksum_of(sup_bytes bytes) {
    sup_hash hash = {0};
    size_t start = offsetof(header, nodes);
    sup_hash_bytes(&hash, (const char *)bytes.data + start, bytes.size - start);
    return hash;
}

bool sup_stored_recognise(sup_bytes head) {
    return head.size >= sizeof magic && memcmp(head.data, magic, sizeof magic) == 0;
}

sup_bytes sup_stored_write(sup_arena *arena, const sup_trained *trained) {
    const sup_radiance_field *field = &trained->field;
    sup_field_grid grid = field->grid;
    size_t count = sup_cells_count(grid.nodes), size = size_of(count, field->row_count - 1);
    header *head = sup_alloc(arena, 1, size);
    *head = (header){.version = VERSION,
                     .nodes = {grid.nodes.e[0], grid.nodes.e[1], grid.nodes.e[2]},
                     (uint32_t)field->row_count - 1,
                     grid.box,
                     grid.cell,
                     grid.shell,
                     trained->record};
    memcpy(head->magic, magic, sizeof magic);
    uint8_t *next = (uint8_t *)(head + 1);
    for (size_t n = 0; n < count; n++)
        *next++ = (field->links[n] ? HAS_ROW : 0) + (trained->clear[n] ? IS_CLEAR : 0);
    for (size_t r = 1; r < field->row_count; r++)
        for (size_t k = 0; k < SUP_COUNT(used); k++, next += sizeof(float))
            memcpy(next, &field->rows[r].e[used[k]], sizeof(float));
    head->checksum = checksum_of((sup_bytes){head, size});
    return (sup_bytes){head, size};
}

static bool is_sound(const header *head) {
    bool sound = head->cell > 1e-100 && head->cell < 1e100 && head->shell >= 0 &&
                 sup_vec_norm(head->record.up) == 1;
    for (int i = 0; i < 3; i++) {
        double side = sup_box_sides(head->box).e[i];
        sound = sound && head->nodes[i] >= 3 && head->nodes[i] <= MOST_NODES && side > 0 &&
                side <= head->cell * head->nodes[i];
    }
    return sound;
}

static bool read_values(sup_arena *arena, const header *head, const uint8_t *next,
                        sup_trained *trained) {
    sup_field_grid grid = {
        {{head->nodes[0], head->nodes[1], head->nodes[2]}}, head->box, head->cell, head->shell};
    size_t count = sup_cells_count(grid.nodes), rows = 0;
    uint8_t *marks = SUP_NEW(arena, uint8_t, count);
    for (size_t n = 0; n < count; n++)
        rows += marks[n] = next[n] & HAS_ROW;
    if (rows != head->rows)
        return false;
    *trained = (sup_trained){sup_field_create(arena, grid, marks), marks, head->record};
    for (size_t n = 0; n < count; n++)
        marks[n] = (*next++ & IS_CLEAR) != 0;
    bool sound = trained->field.row_count == rows + 1;
    for (size_t r = 1; r < trained->field.row_count; r++)
        for (size_t k = 0; k < SUP_COUNT(used); k++, next += sizeof(float)) {
            float *value = &trained->field.rows[r].e[used[k]];
            memcpy(value, next, sizeof(float));
            sound = sound && fabsf(*value) < 1e9F;
        }
    return sound;
}

bool sup_stored_read(sup_context *context, sup_arena *arena, const char *path, sup_bytes bytes,
                     sup_trained *trained) {
    header head;
    if (bytes.size < sizeof head)
        return sup_fail(context, SUP_BAD_INPUT, "%s: the file is cut off within its header", path);
    memcpy(&head, bytes.data, sizeof head);
    if (head.version != VERSION)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: the field is of format %zu, and this program reads format %d; train "
                        "it again",
                        path, (size_t)head.version, VERSION);
    size_t size =
        size_of((size_t)head.nodes[0] * (size_t)head.nodes[1] * (size_t)head.nodes[2], head.rows);
    if (is_sound(&head) && bytes.size < size)
        return sup_fail(context, SUP_BAD_INPUT, "%s: the file is cut off: it has %zu of %zu bytes",
                        path, bytes.size, size);
    sup_hash checksum = checksum_of(bytes);
    return (is_sound(&head) && bytes.size == size && checksum.low == head.checksum.low &&
            checksum.high == head.checksum.high &&
            read_values(arena, &head, (const uint8_t *)bytes.data + sizeof head, trained)) ||
           sup_fail(context, SUP_BAD_INPUT, "%s: the file is damaged; train the field again", path);
}
