// Particles on a lattice, or at splats and through what they enclose (Li 2025, 6.2.3.4
// and 6.2.3.7).
#include "seeds.h"

#include <stdlib.h>

#include "core/memory.h"
#include "core/random.h"

enum { CHUNK = 256, PROBES = 27 };
// In a place's byte, above the number of its probes that are inside.
enum { HAS_SPLATS = 128 };
// Particles in a body, and places to try for them in its box.
static const double MOST_PARTICLES = 1e8, MOST_PLACES = 2e9;

sup_seed_count sup_seeds_space(sup_seeding *seeding, double spacing) {
    const sup_solid *solid = seeding->solid;
    double places = 1,
           count = pow(sup_cell_side(solid, solid->volume) / spacing, solid->dimensions);
    for (int i = 0; i < 3; i++) {
        double along = sup_max(round(sup_box_sides(seeding->lattice.box).e[i] / spacing), 1);
        places *= along;
        seeding->lattice.cells.e[i] = (int)sup_min(along, MOST_PLACES);
    }
    return (sup_seed_count){count, places, count > MOST_PARTICLES || places > MOST_PLACES};
}

static sup_box box_of(const sup_seeding *seeding, size_t place) {
    return sup_lattice_cell(&seeding->lattice, sup_cell_index(seeding->lattice.cells, place));
}

static sup_vec3 point_of(const sup_seeding *seeding, size_t place) {
    sup_box box = box_of(seeding, place);
    sup_vec3 middle = sup_box_center(box);
    if (seeding->jitter == 0)
        return middle;
    sup_random random = sup_random_create(seeding->seed, place);
    return sup_vec_step(middle, seeding->jitter,
                        sup_vec_sub(sup_random_point(&random, box), middle));
}

static sup_rule rule_with_room(sup_arena *arena, size_t count) {
    return (sup_rule){0, SUP_NEW(arena, sup_vec3, count), SUP_NEW(arena, double, count)};
}

static void add(sup_rule *rule, sup_vec3 point, double weight) {
    rule->points[rule->count] = point;
    rule->weights[rule->count++] = weight;
}

sup_rule sup_seeds_lattice(const sup_seeding *seeding, sup_arena *arena) {
    size_t places = sup_cells_count(seeding->lattice.cells), count = 0;
    sup_arena *scratch = sup_arena_create(arena);
    bool *inside = SUP_NEW(scratch, bool, places);
#pragma omp parallel for schedule(dynamic)
    for (size_t first = 0; first < places; first += CHUNK) {
        sup_vec3 points[CHUNK];
        size_t size = sup_size_min(CHUNK, places - first);
        for (size_t k = 0; k < size; k++)
            points[k] = point_of(seeding, first + k);
        sup_solid_contains(seeding->solid, size, points, inside + first);
    }
    for (size_t k = 0; k < places; k++)
        count += inside[k];
    sup_rule rule = rule_with_room(arena, count);
    for (size_t k = 0; k < places; k++)
        if (inside[k])
            add(&rule, point_of(seeding, k), seeding->solid->volume / (double)count);
    sup_arena_destroy(scratch);
    return rule;
}

// How many of a place's probes are inside, and their mean. A leaf can pass between the middles of
// two places, so one probe would not do.
static uint8_t probe(const sup_seeding *seeding, size_t place, sup_vec3 *mean) {
    sup_box box = box_of(seeding, place);
    sup_share share = sup_solid_share(seeding->solid, box);
    if (share != SUP_CUT)
        return share == SUP_FULL ? PROBES : 0;
    sup_vec3 points[PROBES], sides = sup_box_sides(box);
    for (int k = 0; k < PROBES; k++)
        for (int i = 0; i < 3; i++)
            points[k].e[i] = box.min.e[i] + sides.e[i] * (sup_cell_offset(1, k).e[i] + 1.5) / 3;
    bool inside[PROBES];
    sup_solid_contains(seeding->solid, PROBES, points, inside);
    uint8_t count = 0;
    for (int k = 0; k < PROBES; k++)
        if (inside[k])
            *mean = sup_vec_step(*mean, 1.0 / ++count, sup_vec_sub(points[k], *mean));
    return count;
}

static bool is_near_material(const sup_seeding *seeding, const uint8_t *found, size_t place) {
    sup_index3 cells = seeding->lattice.cells, at = sup_cell_index(cells, place);
    int side = 2 * seeding->reach + 1;
    bool near = found[place] % HAS_SPLATS > 0;
    for (int k = 0; k < side * side * side && !near; k++) {
        ptrdiff_t other = sup_cell_beside(cells, at, sup_cell_offset(seeding->reach, k));
        near = other >= 0 && found[other] % HAS_SPLATS > 0;
    }
    return near;
}

static int by_key(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

// Each splat's share of its place, in probes; 0 for a stray, which the grid would not tie to the
// body. A place with splats counts as having one probe inside, so that each has a mass.
static double *weigh_splats(const sup_seeding *seeding, sup_arena *arena, size_t count,
                            const sup_vec3 *centers, uint8_t *found) {
    const sup_lattice *lattice = &seeding->lattice;
    double cell = seeding->reach * sup_box_size(box_of(seeding, 0)),
           *weights = SUP_NEW(arena, double, count);
    uint64_t *keys = SUP_NEW(arena, uint64_t, count); // the place, then the splat
    size_t kept = 0;
    for (size_t s = 0; s < count; s++)
        if (seeding->keeps_strays || sup_box_distance(lattice->box, centers[s]) <= cell)
            keys[kept++] =
                (uint64_t)sup_cell_number(lattice->cells, sup_lattice_find(lattice, centers[s]))
                    << 32U |
                s;
    qsort(keys, kept, sizeof *keys, by_key);
    for (size_t first = 0, end = 0; first < kept; first = end) {
        size_t place = keys[first] >> 32U;
        while (end < kept && keys[end] >> 32U == place)
            end++;
        if (!seeding->keeps_strays && !is_near_material(seeding, found, place))
            continue;
        for (size_t k = first; k < end; k++)
            weights[(uint32_t)keys[k]] = sup_max(found[place], 1) / (double)(end - first);
        found[place] += HAS_SPLATS;
    }
    return weights;
}

sup_rule sup_seeds_splats(const sup_seeding *seeding, sup_arena *arena) {
    size_t places = sup_cells_count(seeding->lattice.cells);
    sup_arena *scratch = sup_arena_create(arena);
    uint8_t *found = SUP_NEW(scratch, uint8_t, places);
#pragma omp parallel for schedule(dynamic, CHUNK)
    for (size_t k = 0; k < places; k++)
        found[k] = probe(seeding, k, &(sup_vec3){0});
    sup_vec3 *centers = NULL;
    size_t splats = sup_solid_splats(seeding->solid, scratch, &centers), room = splats;
    const double *weights = weigh_splats(seeding, scratch, splats, centers, found);
    for (size_t k = 0; k < places; k++)
        room += found[k] > 0 && found[k] < HAS_SPLATS;
    sup_rule rule = rule_with_room(arena, room);
    for (size_t s = 0; s < splats; s++)
        if (weights[s] > 0)
            add(&rule, centers[s], weights[s]);
    for (size_t k = 0; k < places; k++) {
        if (found[k] == 0 || found[k] >= HAS_SPLATS)
            continue;
        sup_vec3 point = point_of(seeding, k);
        if (found[k] < PROBES)
            probe(seeding, k, &point);
        if (sup_box_distance(seeding->filled, point) == 0)
            add(&rule, point, found[k]);
    }
    double total = 0;
    for (size_t p = 0; p < rule.count; p++)
        total += rule.weights[p];
    for (size_t p = 0; p < rule.count; p++)
        rule.weights[p] *= seeding->solid->volume / total;
    sup_arena_destroy(scratch);
    return rule;
}

typedef struct lodger {
    sup_vec3 cell;
    size_t particle;
} lodger;

static int by_cell(const void *first, const void *second) {
    const lodger *a = first, *b = second;
    int order = 0;
    for (int i = 0; i < 3 && !order; i++)
        order = (a->cell.e[i] > b->cell.e[i]) - (a->cell.e[i] < b->cell.e[i]);
    return order;
}

void sup_seeds_share_cells(const sup_rule *rule, sup_arena *arena, double cell, bool is_even) {
    sup_arena *scratch = sup_arena_create(arena);
    lodger *all = SUP_NEW(scratch, lodger, rule->count);
    for (size_t p = 0; p < rule->count; p++) {
        sup_vec3 at = sup_vec_scale(1 / cell, rule->points[p]);
        all[p] = (lodger){sup_vec(floor(at.x), floor(at.y), floor(at.z)), p};
    }
    qsort(all, rule->count, sizeof *all, by_cell);
    double volume = cell * cell * cell, total = 0;
    for (size_t first = 0, end = 0; first < rule->count; first = end) {
        while (end < rule->count && by_cell(&all[first], &all[end]) == 0)
            end++;
        for (size_t k = first; k < end; k++)
            rule->weights[all[k].particle] = volume / (double)(end - first);
        total += volume;
    }
    for (size_t p = 0; p < rule->count && is_even; p++)
        rule->weights[p] = total / (double)rule->count;
    sup_arena_destroy(scratch);
}
