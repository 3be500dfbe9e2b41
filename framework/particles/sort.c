// Sorts particles into pieces and bins, and finds the blocks under them.
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "particles/swarm.h"

// In batches. A piece has a sixteenth of its troop at most, within these.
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

// Where keys have bits that differ: with `least` taken off, each axis goes down by its `drop`.
typedef struct packing {
    uint64_t least, masks[3];
    int drops[3], bits;
} packing;

SUP_VECTORISED static void find_range(size_t count, const uint64_t *keys, uint32_t *low,
                                      uint32_t *high) {
    for (int i = 0; i < 3; i++) {
        uint32_t least = low[i], most = high[i];
        for (size_t p = 0; p < count; p++) {
            uint32_t place = keys[p] >> sup_key_shift(i) & AXIS_MASK;
            least = place < least ? place : least;
            most = place > most ? place : most;
        }
        low[i] = least;
        high[i] = most;
    }
}

static packing find_packing(size_t count, const uint64_t *keys) {
    uint32_t low[3] = {AXIS_MASK, AXIS_MASK, AXIS_MASK}, high[3] = {0};
#pragma omp parallel for reduction(min                                                             \
                                   : low[:3]) reduction(max                                        \
                                                        : high[:3]) if (count > SMALLEST_PART)
    for (size_t first = 0; first < count; first += 2048)
        find_range(sup_size_min(count - first, 2048), keys + first, low, high);
    packing found = {.bits = SUP_KEY_CELL};
    for (int i = 2; i >= 0; i--) {
        int width = high[i] > low[i] ? 32 - __builtin_clz(high[i] - low[i]) : 0;
        found.least |= (uint64_t)low[i] << sup_key_shift(i);
        found.drops[i] = sup_key_shift(i) - found.bits;
        found.masks[i] = ((1ULL << width) - 1) << found.bits;
        found.bits += width;
    }
    found.masks[2] |= (1U << SUP_KEY_CELL) - 1;
    return found;
}

SUP_KERNEL size_t digit_of(packing by, int shift, uint64_t key) {
    key -= by.least;
    return (((key >> by.drops[0] & by.masks[0]) | (key >> by.drops[1] & by.masks[1]) |
             (key & by.masks[2])) >>
            shift) %
           DIGITS;
}

typedef struct list {
    uint64_t *keys;
    uint32_t *order;
} list;

// One round of a stable radix sort. The first reads no order.
static void deal(size_t count, packing by, int shift, list from, list to) {
    uint32_t starts[PARTS][DIGITS];
    size_t parts = sup_size_min(count / SMALLEST_PART + 1, PARTS);
#pragma omp parallel if (parts > 1) firstprivate(by, shift, from, to)
    {
#pragma omp for
        for (size_t part = 0; part < parts; part++) {
            memset(starts[part], 0, sizeof *starts);
            for (size_t p = part * count / parts, end = (part + 1) * count / parts; p < end; p++)
                starts[part][digit_of(by, shift, from.keys[p])]++;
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
                uint32_t place = starts[part][digit_of(by, shift, from.keys[p])]++;
                to.keys[place] = from.keys[p];
                to.order[place] = shift ? from.order[p] : (uint32_t)p;
            }
    }
}

// Sorts the keys, and sets `order` to where each came from. `spare` has 12 bytes for each.
static void sort_keys(size_t count, uint64_t *keys, uint32_t *order, uint64_t *spare) {
    packing by = find_packing(count, keys);
    list from = {keys, order}, to = {spare, (uint32_t *)(spare + count)};
    for (int shift = 0; shift < by.bits; shift += DIGIT) {
        deal(count, by, shift, from, to);
        SUP_SWAP(from, to);
    }
    if (from.keys == keys)
        return;
    memcpy(keys, from.keys, count * sizeof *keys);
    memcpy(order, from.order, count * sizeof *order);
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
    memset(troop->keys + piece->first * SUP_BLOCK, 0,
           (piece->end - piece->first) * SUP_BLOCK * sizeof *troop->keys);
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

#ifdef __x86_64__
// The same for floats. Sixteen particles come from a few batches, and a column of one is two
// vectors.
__attribute__((target("avx512f"))) static void
pick_wide(const sup_troop *troop, const uint32_t *order, size_t first, size_t columns, float *to) {
    const float *data = (const float *)troop->data + first * SUP_BLOCK;
    size_t stride = troop->columns * SUP_BLOCK;
    for (size_t p = 0; p < SUP_BLOCK; p += 16) {
        __m512i places = _mm512_loadu_si512(order + p), batches = _mm512_srli_epi32(places, 5);
        __m512 picked[GROUP] = {0};
        for (unsigned left = 0xffff; left;) {
            uint32_t batch = order[p + (size_t)__builtin_ctz(left)] / SUP_BLOCK;
            __mmask16 own = _mm512_cmpeq_epi32_mask(batches, _mm512_set1_epi32((int)batch));
            const float *from = data + batch * stride;
#pragma GCC unroll 8
            for (size_t c = 0; c < GROUP; c++) {
                const float *column = from + (c < columns ? c : 0) * SUP_BLOCK;
                __builtin_prefetch(column + AHEAD * stride + p);
                picked[c] =
                    _mm512_mask_mov_ps(picked[c], own,
                                       _mm512_permutex2var_ps(_mm512_load_ps(column), places,
                                                              _mm512_load_ps(column + 16)));
            }
            left &= ~(unsigned)own;
        }
#pragma GCC unroll 8
        for (size_t c = 0; c < GROUP; c++)
            if (c < columns)
                _mm512_store_ps(to + c * SUP_BLOCK + p, picked[c]);
    }
}
_Static_assert(SUP_BLOCK == 32, "pick_wide takes a column for two vectors");
#endif

static void pick_batch(const sup_swarm *swarm, const sup_troop *troop, const uint32_t *order,
                       size_t first, size_t columns, char *to) {
#ifdef __x86_64__
    if (swarm->is_single && __builtin_cpu_supports("avx512f")) {
        pick_wide(troop, order, first, columns, (float *)to);
        return;
    }
#endif
    if (swarm->is_single)
        pick(sizeof(float), troop, order, first, columns, to);
    else
        pick(sizeof(double), troop, order, first, columns, to);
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
            pick_batch(swarm, troop, order + b * SUP_BLOCK, first, columns, spare + b * bytes);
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
#pragma omp parallel if (troop->count > SMALLEST_PART)
    {
#pragma omp for
        for (size_t p = 0; p < troop->count; p++)
            spare[p] = troop->id[order[p]];
#pragma omp for nowait
        for (size_t p = 0; p < troop->count; p++)
            troop->id[p] = spare[p];
    }
}

// Cuts a troop into pieces and bins. `corners` gains the keys of the blocks under each bin.
static void cut(sup_swarm *swarm, size_t index, sup_arena *scratch, uint64_t **corners) {
    const sup_troop *troop = &swarm->troops[index];
    size_t batches = sup_troop_batches(troop),
           size = sup_size_min(sup_size_max(batches / 16, SMALLEST_PIECE), LARGEST_PIECE);
    for (size_t first = 0; first < batches; first += size) {
        // The last are the smallest, so that threads finish together.
        size = sup_size_min(size, sup_size_max((batches - first) / 3, SMALLEST_PIECE));
        sup_piece piece = {index, first, sup_size_min(first + size, batches), swarm->bin_count,
                           .margin = 1};
        SUP_PUSH(swarm->layout, swarm->pieces, swarm->piece_count, piece);
        size_t end = sup_size_min(piece.end * SUP_BLOCK, troop->count);
        for (size_t p = first * SUP_BLOCK; p < end;) {
            uint64_t block = troop->keys[p] >> SUP_KEY_CELL;
            while (p + SUP_BLOCK < end && troop->keys[p + SUP_BLOCK] >> SUP_KEY_CELL == block)
                p += SUP_BLOCK;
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
