// Sorts particles into pieces and bins, and finds the blocks under them.
#include <string.h>

#include "particles/swarm.h"

// In batches. A piece has a sixteenth of its troop, within these.
enum { SMALLEST_PIECE = 8, LARGEST_PIECE = 256 };
enum { DIGIT = 11, DIGITS = 1 << DIGIT };

static const uint64_t AXIS_MASK = (1U << SUP_KEY_AXIS) - 1;

// Sorts the keys, by a stable radix sort of the bits in which they differ. Returns where each came
// from.
static uint32_t *sort_keys(sup_arena *arena, size_t count, uint64_t *keys) {
    uint64_t least = 0, used = 0;
    for (int i = 0; i < 3; i++) {
        uint64_t mask = AXIS_MASK << sup_key_shift(i), low = mask;
        for (size_t p = 0; p < count; p++)
            low = (keys[p] & mask) < low ? keys[p] & mask : low;
        least |= low;
    }
    uint32_t *order = SUP_NEW(arena, uint32_t, count), *spare = SUP_NEW(arena, uint32_t, count);
    for (uint32_t p = 0; p < count; p++) {
        used |= keys[p] - least;
        order[p] = p;
    }
    uint64_t *from = keys, *to = SUP_NEW(arena, uint64_t, count);
    while (used) {
        int shift = __builtin_ctzll(used);
        used &= ~((uint64_t)(DIGITS - 1) << shift);
        uint32_t start[DIGITS + 1] = {0};
        for (size_t p = 0; p < count; p++)
            start[((from[p] - least) >> shift) % DIGITS + 1]++;
        for (size_t d = 0; d < DIGITS; d++)
            start[d + 1] += start[d];
        for (size_t p = 0; p < count; p++) {
            uint32_t place = start[((from[p] - least) >> shift) % DIGITS]++;
            to[place] = from[p];
            spare[place] = order[p];
        }
        SUP_SWAP(from, to);
        SUP_SWAP(order, spare);
    }
    memmove(keys, from, count * sizeof *keys);
    return order;
}

static bool key_piece(const sup_swarm *before, const sup_swarm *after, const sup_piece *piece) {
    const sup_troop *troop = &after->troops[piece->troop];
    const sup_bin *bin = before->bins + piece->bin;
    size_t p = piece->first * SUP_BLOCK, end = sup_size_min(piece->end * SUP_BLOCK, troop->count);
    for (; p < end; bin++) {
        int64_t block[3];
        for (int i = 0; i < 3; i++)
            block[i] = sup_block_place(before, bin->blocks[0], i);
        for (; p < sup_size_min(bin->end, end); p++) {
            sup_vec3 x = sup_particle_vector(&(sup_particle){after, troop, bin, p}, SUP_X);
            if (!sup_swarm_key(after, block, &x, &troop->keys[p]))
                return false;
            for (size_t i = 0; i < 3; i++)
                sup_troop_set(after, troop, p, SUP_X + i, x.e[i]);
        }
    }
    return true;
}

bool sup_swarm_loosen(sup_swarm *swarm) {
    if (swarm->layout && !swarm->is_sorted)
        return true;
    sup_swarm before = *swarm;
    swarm->layout = sup_arena_create(swarm->arena);
    swarm->is_sorted = false;
    for (sup_troop *troop = swarm->troops; troop < swarm->troops + swarm->troop_count; troop++)
        troop->keys = SUP_NEW(swarm->layout, uint64_t, troop->count);
    for (int i = 0; i < (swarm->is_plane ? 2 : 3) && before.block_count; i++)
        swarm->origin[i] =
            sup_block_place(&before, before.block_count / 2, i) - (1U << (SUP_KEY_AXIS - 1));
    bool near = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : near)
    for (size_t k = 0; k < before.piece_count; k++)
        near = key_piece(&before, swarm, &before.pieces[k]) && near;
    if (before.layout)
        sup_arena_destroy(before.layout);
    swarm->piece_count = swarm->bin_count = swarm->block_count = swarm->knot_count = 0;
    return near;
}

// One column at a time, so that it needs little memory.
#define PERMUTE(name, type)                                                                        \
    static void name(const sup_troop *troop, const uint32_t *order, void *memory) {                \
        __typeof__(type) *data = troop->data, *spare = memory;                                     \
        size_t batches = sup_troop_batches(troop), last = troop->count - 1;                        \
        _Pragma("omp parallel if (batches > 64)") for (size_t c = 0; c < troop->columns; c++) {    \
            _Pragma("omp for") for (size_t p = 0; p < batches * SUP_BLOCK; p++) {                  \
                spare[p] = p > last && c == SUP_VOLUME                                             \
                               ? 0                                                                 \
                               : data[sup_troop_slot(troop, order[sup_size_min(p, last)], c)];     \
            }                                                                                      \
            _Pragma("omp for") for (size_t p = 0; p < batches * SUP_BLOCK; p += SUP_BLOCK) {       \
                memcpy(data + sup_troop_slot(troop, p, c), spare + p, SUP_BLOCK * sizeof(type));   \
            }                                                                                      \
        }                                                                                          \
    }
PERMUTE(permute_single, float)
PERMUTE(permute_double, double)

static void sort_troop(const sup_swarm *swarm, const sup_troop *troop) {
    sup_arena *scratch = sup_arena_create(swarm->arena), *inner = sup_arena_create(scratch);
    uint32_t *order =
        sup_copy(scratch, sort_keys(inner, troop->count, troop->keys), troop->count, sizeof *order);
    sup_arena_destroy(inner);
    void *spare = SUP_NEW(scratch, double, troop->count + SUP_BLOCK);
    (swarm->is_single ? permute_single : permute_double)(troop, order, spare);
    for (size_t p = 0; p < troop->count; p++)
        order[p] = troop->id[order[p]];
    memcpy(troop->id, order, troop->count * sizeof *order);
    sup_arena_destroy(scratch);
}

// Cuts a troop into pieces and bins. `corners` gains the keys of the blocks under each bin.
static void cut(sup_swarm *swarm, size_t index, sup_arena *scratch, uint64_t **corners) {
    const sup_troop *troop = &swarm->troops[index];
    size_t batches = sup_troop_batches(troop),
           size = sup_size_min(sup_size_max(batches / 16, SMALLEST_PIECE), LARGEST_PIECE);
    for (size_t first = 0; first < batches; first += size) {
        sup_piece piece = {index, first, sup_size_min(first + size, batches), swarm->bin_count,
                           .margin = 1};
        SUP_PUSH(swarm->layout, swarm->pieces, swarm->piece_count, piece);
        size_t end = sup_size_min(piece.end * SUP_BLOCK, troop->count);
        for (size_t p = first * SUP_BLOCK; p < end;) {
            uint64_t block = troop->keys[p] >> SUP_KEY_CELL;
            while (p < end && troop->keys[p] >> SUP_KEY_CELL == block)
                p++;
            *corners = sup_reserve(scratch, *corners, 8 * (swarm->bin_count + 1), sizeof **corners);
            for (uint64_t k = 0; k < 8; k++)
                (*corners)[8 * swarm->bin_count + k] = (block << SUP_KEY_CELL) +
                                                       (k >> 2U << sup_key_shift(0)) +
                                                       ((k >> 1U & 1U) << sup_key_shift(1)) +
                                                       ((k & !swarm->is_plane) << sup_key_shift(2));
            SUP_PUSH(swarm->layout, swarm->bins, swarm->bin_count,
                     ((sup_bin){(uint32_t)(p == end ? piece.end * SUP_BLOCK : p)}));
        }
    }
}

static void find_blocks(sup_swarm *swarm, sup_arena *scratch, uint64_t *corners) {
    size_t count = 8 * swarm->bin_count, covers = 0;
    const uint32_t *order = sort_keys(scratch, count, corners);
    swarm->blocks = SUP_NEW(swarm->layout, uint64_t, count);
    swarm->cover_start = SUP_NEW(swarm->layout, uint32_t, count + 1);
    swarm->covers = SUP_NEW(swarm->layout, uint32_t, count);
    for (size_t k = 0; k < count; k++) {
        if (k == 0 || corners[k] != corners[k - 1])
            swarm->blocks[swarm->block_count++] = corners[k];
        swarm->bins[order[k] / 8].blocks[order[k] % 8] = (uint32_t)swarm->block_count - 1;
        if (!swarm->is_plane || order[k] % 2 == 0)
            swarm->covers[covers++] = order[k];
        swarm->cover_start[swarm->block_count] = (uint32_t)covers;
    }
    swarm->knot_count = swarm->block_count * sup_block_knots(swarm);
}

bool sup_swarm_sort(sup_swarm *swarm) {
    if (!sup_swarm_loosen(swarm))
        return false;
    sup_arena *scratch = swarm->layout;
    uint64_t *corners = SUP_NEW(scratch, uint64_t, 8);
    swarm->layout = sup_arena_create(swarm->arena);
    swarm->pieces = NULL;
    swarm->bins = NULL;
    for (size_t t = 0; t < swarm->troop_count; t++) {
        if (swarm->troops[t].count)
            sort_troop(swarm, &swarm->troops[t]);
        cut(swarm, t, scratch, &corners);
    }
    find_blocks(swarm, scratch, corners);
    sup_arena_destroy(scratch);
    swarm->tiles =
        sup_alloc(swarm->layout, swarm->planes * swarm->bin_count * (swarm->is_plane ? 64 : 512),
                  4 * (swarm->is_single ? sizeof(float) : sizeof(double)));
    return swarm->is_sorted = true;
}
