// Sorts particles into pieces and bins, and finds the blocks under them.
#include <string.h>

#include "particles/swarm.h"

// In batches. A piece has a sixteenth of its troop, within these.
enum { SMALLEST_PIECE = 8, LARGEST_PIECE = 256 };
// Threads share a long sort in at most PARTS parts.
enum { DIGIT = 11, DIGITS = 1 << DIGIT, PARTS = 8, SMALLEST_PART = 8192 };
// Columns that are put in order together. A copy of so many is about as large as the tiles.
enum { GROUP = 7 };
// Particles are nearly in order, so the batch that is this far on will soon be read.
enum { AHEAD = 4 };

static const uint64_t AXIS_MASK = (1U << SUP_KEY_AXIS) - 1;

// Sorting borrows the tiles' memory, which is kept from one sort to the next: fresh pages would
// cost as much as the sort.
static void *make_room(sup_swarm *swarm, size_t bytes) {
    if (bytes > swarm->room || !swarm->tiles) {
        if (swarm->store)
            sup_arena_destroy(swarm->store);
        swarm->store = sup_arena_create(swarm->arena);
        swarm->room = bytes + bytes / 8;
        swarm->tiles = sup_alloc(swarm->store, swarm->room, 1);
    }
    return swarm->tiles;
}

// Returns the key of the least block on every axis, and sets the bits in which keys differ from it.
SUP_VECTORISED static uint64_t find_least(size_t count, const uint64_t *keys, uint64_t *used) {
    uint32_t low[3] = {AXIS_MASK, AXIS_MASK, AXIS_MASK};
    for (size_t p = 0; p < count; p++)
        for (int i = 0; i < 3; i++) {
            uint32_t place = keys[p] >> sup_key_shift(i) & AXIS_MASK;
            low[i] = place < low[i] ? place : low[i];
        }
    uint64_t least = 0, bits = 0;
    for (int i = 0; i < 3; i++)
        least |= (uint64_t)low[i] << sup_key_shift(i);
    for (size_t p = 0; p < count; p++)
        bits |= keys[p] - least;
    *used = bits;
    return least;
}

typedef struct list {
    uint64_t *keys;
    uint32_t *order;
} list;

// One round of a stable radix sort.
static void deal(size_t count, uint64_t least, int shift, list from, list to) {
    uint32_t starts[PARTS][DIGITS];
    size_t parts = sup_size_min(count / SMALLEST_PART + 1, PARTS);
#pragma omp parallel if (parts > 1)
    {
#pragma omp for
        for (size_t part = 0; part < parts; part++) {
            memset(starts[part], 0, sizeof *starts);
            for (size_t p = part * count / parts, end = (part + 1) * count / parts; p < end; p++)
                starts[part][((from.keys[p] - least) >> shift) % DIGITS]++;
        }
#pragma omp single
        for (uint32_t digit = 0, sum = 0; digit < DIGITS; digit++)
            for (size_t part = 0; part < parts; part++) {
                sum += starts[part][digit];
                starts[part][digit] = sum - starts[part][digit];
            }
#pragma omp for nowait
        for (size_t part = 0; part < parts; part++)
            for (size_t p = part * count / parts, end = (part + 1) * count / parts; p < end; p++) {
                uint32_t place = starts[part][((from.keys[p] - least) >> shift) % DIGITS]++;
                to.keys[place] = from.keys[p];
                to.order[place] = from.order[p];
            }
    }
}

// Sorts the keys, and sets `order` to where each came from. `spare` has 12 bytes for each.
static void sort_keys(size_t count, uint64_t *keys, uint32_t *order, uint64_t *spare) {
    uint64_t used = 0, least = find_least(count, keys, &used);
    for (size_t p = 0; p < count; p++)
        order[p] = (uint32_t)p;
    list from = {keys, order}, to = {spare, (uint32_t *)(spare + count)};
    while (used) {
        int shift = __builtin_ctzll(used);
        used &= ~((uint64_t)(DIGITS - 1) << shift);
        deal(count, least, shift, from, to);
        SUP_SWAP(from, to);
    }
    memmove(keys, from.keys, count * sizeof *keys);
    memmove(order, from.order, count * sizeof *order);
}

// For particles that lie side by side in a batch.
SUP_KERNEL bool key_run(bool is_single, int axis, double block, size_t count, void *restrict data,
                        uint64_t *restrict keys) {
    int far = 0;
    for (size_t p = 0; p < count; p++) {
        double x = is_single ? ((float *)data)[p] : ((double *)data)[p];
        far |= !sup_key_add(axis, block, &x, &keys[p]);
        if (is_single)
            ((float *)data)[p] = (float)x;
        else
            ((double *)data)[p] = x;
    }
    return !far;
}

SUP_VECTORISED static bool key_piece(const sup_swarm *before, const sup_swarm *after,
                                     const sup_piece *piece) {
    const sup_troop *troop = &after->troops[piece->troop];
    const sup_bin *bin = before->bins + piece->bin;
    bool near = true;
    for (size_t p = piece->first * SUP_BLOCK, count = 0; p < piece->end * SUP_BLOCK; p += count) {
        bin += bin->end == p;
        count = sup_size_min(bin->end - p, SUP_BLOCK - p % SUP_BLOCK);
        for (int i = 0; i < (after->is_plane ? 2 : 3); i++) {
            double block = (double)(sup_block_place(before, bin->blocks[0], i) - after->origin[i]);
            size_t slot = sup_troop_slot(troop, p, SUP_X + (size_t)i);
            near &= after->is_single ? key_run(true, i, block, count, (float *)troop->data + slot,
                                               troop->keys + p)
                                     : key_run(false, i, block, count, (double *)troop->data + slot,
                                               troop->keys + p);
        }
    }
    return near;
}

bool sup_swarm_loosen(sup_swarm *swarm) {
    if (swarm->layout && !swarm->is_sorted)
        return true;
    sup_swarm_reclaim(swarm);
    sup_swarm before = *swarm;
    swarm->layout = sup_arena_create(swarm->arena);
    swarm->is_sorted = false;
    for (sup_troop *troop = swarm->troops; troop < swarm->troops + swarm->troop_count; troop++)
        troop->keys = SUP_NEW(swarm->layout, uint64_t, sup_troop_batches(troop) * SUP_BLOCK);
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

// Sets `to` to a batch's columns from `first`, in the new order. Numbers have `size` bytes.
SUP_KERNEL void pick(size_t size, const sup_troop *troop, const uint32_t *order, size_t first,
                     size_t columns, char *restrict to) {
    size_t later = order[0] / SUP_BLOCK + AHEAD;
    const char *data = troop->data,
               *ahead = data + size * sup_troop_slot(troop, later * SUP_BLOCK, first);
    for (size_t p = 0; p < SUP_BLOCK; p++) {
        __builtin_prefetch(ahead + size * GROUP * p);
        const char *from = data + size * sup_troop_slot(troop, order[p], first);
#pragma GCC unroll 8
        for (size_t c = 0; c < GROUP; c++)
            if (c < columns)
                memcpy(to + size * (c * SUP_BLOCK + p), from + size * c * SUP_BLOCK, size);
    }
}

static void permute(const sup_swarm *swarm, const sup_troop *troop, const uint32_t *order,
                    char *spare) {
    size_t batches = sup_troop_batches(troop), size = sup_number_bytes(swarm);
#pragma omp parallel if (batches > 64)
    for (size_t first = 0; first < troop->columns; first += GROUP) {
        size_t columns = sup_size_min(troop->columns - first, GROUP),
               bytes = size * columns * SUP_BLOCK;
#pragma omp for
        for (size_t b = 0; b < batches; b++)
            if (swarm->is_single)
                pick(sizeof(float), troop, order + b * SUP_BLOCK, first, columns,
                     spare + b * bytes);
            else
                pick(sizeof(double), troop, order + b * SUP_BLOCK, first, columns,
                     spare + b * bytes);
#pragma omp for
        for (size_t b = 0; b < batches; b++)
            memcpy((char *)troop->data + size * sup_troop_slot(troop, b * SUP_BLOCK, first),
                   spare + b * bytes, bytes);
    }
}

static void sort_troop(sup_swarm *swarm, const sup_troop *troop) {
    size_t slots = sup_troop_batches(troop) * SUP_BLOCK;
    uint32_t *order = make_room(swarm, slots * (sizeof *order + GROUP * sup_number_bytes(swarm))),
             *spare = order + slots;
    sort_keys(troop->count, troop->keys, order, (uint64_t *)spare);
    for (size_t p = troop->count; p < slots; p++)
        order[p] = order[troop->count - 1];
    permute(swarm, troop, order, (char *)spare);
    for (size_t p = troop->count; p < slots; p++)
        sup_troop_set(swarm, troop, p, SUP_VOLUME, 0);
    for (size_t p = 0; p < troop->count; p++)
        spare[p] = troop->id[order[p]];
    memcpy(troop->id, spare, troop->count * sizeof *spare);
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
    uint32_t *order = SUP_NEW(scratch, uint32_t, count);
    sort_keys(count, corners, order, SUP_NEW(scratch, uint64_t, 2 * count));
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
    make_room(swarm, swarm->planes * swarm->bin_count * sup_tile_knots(swarm) * 4 *
                         sup_number_bytes(swarm));
    return swarm->is_sorted = true;
}
