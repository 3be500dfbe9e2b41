// An island's pattern is its members', and the entries that ties have needed. Those are kept while
// they are few, since each new pattern has to be analysed.
#include "sim/island.h"

#include <stdlib.h>
#include <string.h>

#include "device/device.h"
#include "math/dense.h"
#include "math/sets.h"

enum { CHUNK = 64 };

// Entries, each as its row times 2^32 and its column.
typedef struct entries {
    size_t count;
    uint64_t *keys;
} entries;

struct sup_island {
    sup_arena *arena, *store; // the second holds what a new pattern replaces
    sup_system *system;
    size_t count, size;
    size_t *members;
    size_t *offset; // of each of the system's members that is among them
    bool *is_free;
    sup_vec3 *vector;
    entries extra, missing;
    sup_pattern pattern;
    sup_mat3 *matrix;
    sup_factor *factor;
    double *work;
};

size_t sup_island_members(const sup_island *island, const size_t **members) {
    *members = island->members;
    return island->count;
}

static sup_island *create(sup_system *system, uint32_t *sets, size_t root) {
    sup_arena *arena = sup_arena_create(system->arena);
    sup_island *island = SUP_NEW(arena, sup_island, 1);
    *island =
        (sup_island){arena, NULL, system, .offset = SUP_NEW(arena, size_t, system->member_count)};
    for (size_t b = root; b < system->member_count; b++) {
        if (sup_set_find(sets, (uint32_t)b) != root)
            continue;
        SUP_PUSH(arena, island->members, island->count, b);
        system->members[b].island = island;
        system->members[b].is_stale = true;
        island->offset[b] = island->size;
        island->size += system->members[b].count;
    }
    island->is_free = SUP_NEW(arena, bool, 3 * island->size);
    island->vector = SUP_NEW(arena, sup_vec3, island->size);
    return island;
}

void sup_islands_find(sup_system *system) {
    const sup_ties *ties = sup_touch_ties(system->touch);
    size_t count = system->member_count;
    uint32_t *sets = system->sets, *sizes = memset(sets + count, 0, count * sizeof *sizes);
    for (size_t b = 0; b < count; b++)
        sets[b] = (uint32_t)b;
    for (const sup_tie *tie = ties->list; tie < ties->list + ties->count; tie++) {
        sup_set_join(sets, tie->body[0], tie->body[1]);
        sizes[tie->body[0]] = sizes[tie->body[1]] = 1;
    }
    for (size_t b = 0; b < count; b++)
        if (sup_set_find(sets, (uint32_t)b) != b)
            sizes[sup_set_find(sets, (uint32_t)b)]++;
    for (size_t b = 0; b < count; b++) {
        sup_island *old = system->members[b].island;
        bool lasts = old && old->members[0] == b && sets[b] == b && sizes[b] == old->count;
        for (size_t k = 0; lasts && k < old->count; k++)
            lasts = sup_set_find(sets, (uint32_t)old->members[k]) == b;
        if (!old || old->members[0] != b || lasts)
            continue;
        for (size_t k = 0; k < old->count; k++) {
            system->members[old->members[k]].island = NULL;
            system->members[old->members[k]].is_stale = true;
        }
        sup_arena_destroy(old->arena);
    }
    for (size_t b = 0; b < count; b++)
        if (sizes[b] > 0 && !system->members[b].island)
            create(system, sets, b);
}

// Adds blocks to neighbouring entries of a row, which are in the pattern together or not at all.
static void add(sup_island *island, size_t row, size_t column, size_t count, double scale,
                const sup_mat3 *blocks) {
    ptrdiff_t entry = island->matrix ? sup_pattern_find(&island->pattern, row, column) : -1;
    for (size_t k = 0; k < count; k++)
        if (entry >= 0)
            island->matrix[(size_t)entry + k] =
                sup_mat_mix(1, island->matrix[(size_t)entry + k], scale, blocks[k]);
        else
            SUP_PUSH(island->arena, island->missing.keys, island->missing.count,
                     (uint64_t)row << 32 | (column + k));
}

// The products of one side's row with another's, where the first is not after the second.
static void add_products(sup_island *island, const sup_tied *bodies, const sup_tie *tie, int first,
                         int second) {
    const sup_map *a = &bodies[tie->body[first]].rows, *b = &bodies[tie->body[second]].rows;
    size_t from = tie->row[first] * a->width, to = tie->row[second] * b->width;
    for (size_t i = 0; i < a->width && !(a->node && a->node[from + i] < 0); i++)
        for (size_t j = 0; j < b->width && !(b->node && b->node[to + j] < 0); j++) {
            size_t row =
                       island->offset[tie->body[first]] + (a->node ? (size_t)a->node[from + i] : i),
                   column =
                       island->offset[tie->body[second]] + (b->node ? (size_t)b->node[to + j] : j);
            if (row <= column)
                add(island, row, column, 1, a->value[from + i] * b->value[to + j],
                    &bodies[tie->body[0]].stiffness[tie->row[0]]);
        }
}

// Up to CHUNK ties between the same two bodies of global functions.
static void add_dense(sup_island *island, const sup_tied *bodies, const sup_tie *ties,
                      size_t count) {
    const sup_tied *a = &bodies[ties->body[0]], *b = &bodies[ties->body[1]];
    size_t m = a->rows.width, n = b->rows.width;
    island->work =
        sup_reserve(island->arena, island->work, 9 * n * (m + CHUNK) + CHUNK * m, sizeof(double));
    sup_mat3 *block = (sup_mat3 *)island->work, *weighted = block + m * n;
    double *rows = (double *)(weighted + CHUNK * n);
    for (size_t k = 0; k < count; k++) {
        memcpy(rows + k * m, a->rows.value + ties[k].row[0] * m, m * sizeof *rows);
        for (size_t j = 0; j < n; j++)
            weighted[k * n + j] =
                sup_mat_scale(b->rows.value[ties[k].row[1] * n + j], a->stiffness[ties[k].row[0]]);
    }
    sup_gemm(SUP_AT_B, m, 9 * n, count, rows, m, (double *)weighted, 9 * n, 0, island->work, 9 * n);
    for (size_t i = 0; i < m; i++)
        add(island, island->offset[ties->body[0]] + i, island->offset[ties->body[1]], n, 1,
            block + i * n);
}

static void add_ties(sup_island *island) {
    const sup_ties *ties = sup_touch_ties(island->system->touch);
    const sup_tie *end = ties->list + ties->count;
    for (const sup_tie *tie = ties->list, *next = NULL; tie < end; tie = next) {
        next = tie + 1;
        if (island->system->members[tie->body[0]].island != island)
            continue;
        bool is_nodal[2] = {ties->bodies[tie->body[0]].rows.node,
                            ties->bodies[tie->body[1]].rows.node};
        if (!is_nodal[0] && !is_nodal[1]) {
            while (next < end && next < tie + CHUNK && next->body[0] == tie->body[0] &&
                   next->body[1] == tie->body[1])
                next++;
            add_dense(island, ties->bodies, tie, (size_t)(next - tie));
            continue;
        }
        add_products(island, ties->bodies, tie, 0, 1);
        for (int side = 0; side < 2 && tie->body[0] != tie->body[1]; side++)
            if (is_nodal[side])
                add_products(island, ties->bodies, tie, side, side);
    }
}

static void copy_members(sup_island *island) {
    for (size_t m = 0; m < island->count; m++) {
        const sup_member *member = &island->system->members[island->members[m]];
        const sup_pattern *own = &member->table->pattern;
        size_t offset = island->offset[island->members[m]];
        memcpy(island->is_free + 3 * offset, island->system->is_free + 3 * member->first,
               3 * member->count);
        for (size_t a = 0; a < member->count; a++) {
            size_t k = own->start[a];
            for (size_t entry = island->pattern.start[offset + a];
                 entry < island->pattern.start[offset + a + 1]; entry++) {
                bool has = k < own->start[a + 1] && offset + sup_pattern_column(own, a, k) ==
                                                        (size_t)island->pattern.column[entry];
                island->matrix[entry] = has ? member->matrix[k++] : (sup_mat3){0};
            }
        }
    }
}

static int key_order(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

// Joins the missing entries to the extra ones, and drops those out of use if they are the most.
static void renew_extra(sup_island *island) {
    entries *extra = &island->extra, *missing = &island->missing;
    size_t used = missing->count;
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < extra->count; k++) {
            uint64_t key = extra->keys[k];
            const sup_mat3 *block =
                &island->matrix[sup_pattern_find(&island->pattern, key >> 32, (uint32_t)key)];
            bool is_used = sup_mat_dot(*block, *block) > 0;
            used += pass == 0 && is_used;
            if (pass == 1 && (is_used || extra->count < 2 * used))
                SUP_PUSH(island->arena, missing->keys, missing->count, key);
        }
    qsort(missing->keys, missing->count, sizeof *missing->keys, key_order);
    extra->count = 0;
    for (size_t k = 0; k < missing->count; k++)
        if (k == 0 || missing->keys[k] != missing->keys[k - 1])
            SUP_PUSH(island->arena, extra->keys, extra->count, missing->keys[k]);
    missing->count = 0;
}

static void renew_pattern(sup_island *island) {
    if (island->store)
        sup_arena_destroy(island->store);
    sup_arena *store = island->store = sup_arena_create(island->arena);
    size_t room = island->extra.count, count = 0, next = 0;
    for (size_t m = 0; m < island->count; m++)
        room += sup_pattern_entries(&island->system->members[island->members[m]].table->pattern);
    sup_pattern pattern = {island->size, SUP_NEW(store, size_t, island->size + 1),
                           SUP_NEW(store, int32_t, room)};
    for (size_t m = 0; m < island->count; m++) {
        const sup_pattern *own = &island->system->members[island->members[m]].table->pattern;
        size_t offset = island->offset[island->members[m]];
        for (size_t a = 0; a < own->size; a++) {
            for (size_t k = own->start[a];;) {
                bool has_extra =
                    next < island->extra.count && island->extra.keys[next] >> 32 == offset + a;
                size_t x = has_extra ? (uint32_t)island->extra.keys[next] : SIZE_MAX,
                       y = k < own->start[a + 1] ? offset + sup_pattern_column(own, a, k)
                                                 : SIZE_MAX;
                if (x == SIZE_MAX && y == SIZE_MAX)
                    break;
                pattern.column[count++] = (int32_t)sup_size_min(x, y);
                next += x <= y;
                k += y <= x;
            }
            pattern.start[offset + a + 1] = count;
        }
    }
    island->pattern = pattern;
    island->matrix = SUP_NEW(store, sup_mat3, count);
    island->factor = NULL;
}

bool sup_island_assemble(sup_island *island) {
    sup_device_decline(island->system->model->context, "bodies in contact",
                       "the factor that they share");
    if (!island->matrix)
        renew_pattern(island);
    copy_members(island);
    add_ties(island);
    if (island->missing.count > 0) {
        renew_extra(island);
        renew_pattern(island);
        copy_members(island);
        add_ties(island);
    }
    if (!island->factor)
        island->factor = sup_factor_create_passing(island->store, &island->pattern,
                                                   (size_t)island->system->model->dimensions);
    return island->factor != NULL;
}

bool sup_island_factor(sup_island *island, double shift) {
    return sup_factor_compute(island->factor, island->matrix, island->is_free, shift);
}

void sup_island_solve(const sup_island *island, sup_vec3 *vector) {
    for (int back = 0; back < 2; back++) {
        if (back)
            sup_factor_solve(island->factor, (double *)island->vector);
        for (size_t m = 0; m < island->count; m++) {
            const sup_member *member = &island->system->members[island->members[m]];
            sup_vec3 *own = island->vector + island->offset[island->members[m]],
                     *all = vector + member->first;
            memcpy(back ? all : own, back ? own : all, member->count * sizeof *own);
        }
    }
}
