// Places the nodes by farthest-point sampling, and keeps each kernel on its own side of any gap.
#include <string.h>

#include "core/memory.h"
#include "core/random.h"
#include "core/threads.h"
#include "math/neighbours.h"
#include "rkpm.h"

// Supports in radii. At the wider, the Gaussian has fallen to 1/2000.
static const double WIDE = 2.75, NARROW = 1.6;

enum { LEAST_NODES = 8, CANDIDATES = 6, RINGS = 64 };

typedef struct placed {
    size_t count;
    sup_rkpm_node *nodes;
    uint32_t *samples; // that each node stands on
} placed;

static void place_in_part(sup_arena *arena, const sup_solid *solid, uint32_t part, size_t wanted,
                          double spacing, placed *all) {
    sup_arena *scratch = sup_arena_create(arena);
    uint32_t *samples = SUP_NEW(scratch, uint32_t, solid->count);
    size_t count = 0;
    for (uint32_t s = 0; s < solid->count; s++)
        if (solid->part[s] == part)
            samples[count++] = s;
    wanted = sup_size_max((size_t)((double)(wanted * count) / (double)solid->count), LEAST_NODES);
    size_t candidates = sup_size_min(count, CANDIDATES * wanted);
    sup_vec3 *points = SUP_NEW(scratch, sup_vec3, candidates),
             *chosen = SUP_NEW(scratch, sup_vec3, wanted);
    sup_random random = sup_random_create(0, part);
    for (size_t k = 0; k < candidates; k++) {
        samples[k] = samples[(size_t)(((double)k + sup_random_uniform(&random)) * (double)count /
                                      (double)candidates)];
        points[k] = solid->points[samples[k]];
    }
    uint32_t *picked = SUP_NEW(scratch, uint32_t, wanted);
    count = sup_farthest_points(scratch, candidates, points, 0, wanted, picked);
    for (size_t k = 0; k < count; k++)
        chosen[k] = points[picked[k]];
    sup_tree tree = sup_tree_create(scratch, count, chosen);
    const uint32_t *order = sup_points_cluster(scratch, count, chosen, 1);
    for (size_t place = 0; place < count; place++) {
        size_t k = order[place];
        uint32_t nearest[3]; // itself and two others
        double distance[3];
        size_t found = sup_tree_nearest(&tree, chosen[k], 3, nearest, distance);
        double radius = sup_max(distance[found - 1], 3 * spacing);
        all->samples[all->count] = samples[picked[k]];
        all->nodes[all->count++] = (sup_rkpm_node){chosen[k], radius, WIDE * radius, part};
    }
    sup_arena_destroy(scratch);
}

// A flood from a node through the material, in rings of growing distance.
typedef struct flood {
    int8_t *ring;   // of each sample: the least in which a path to it stays; -1 if not reached
    uint32_t *next; // in its ring's list
} flood;

// Returns the ring at which the flood first turns back towards the node, as round the end of a cut.
static int flood_from(const sup_solid *solid, const sup_rkpm_node *node, uint32_t start,
                      double ring_width, flood f) {
    uint32_t head[RINGS];
    int turns_back = RINGS;
    memset(head, 0xFF, sizeof head);
    memset(f.ring, -1, solid->count);
    f.ring[start] = 0;
    f.next[start] = UINT32_MAX;
    head[0] = start;
    for (int ring = 0; ring < RINGS; ring++)
        while (head[ring] != UINT32_MAX) {
            uint32_t s = head[ring];
            head[ring] = f.next[s];
            for (uint32_t k = solid->link_start[s]; k < solid->link_start[s + 1]; k++) {
                uint32_t other = solid->links[k];
                if (f.ring[other] >= 0)
                    continue;
                double distance = sup_vec_distance(solid->points[other], node->position);
                int own = (int)sup_clamp(distance / ring_width, ring, RINGS);
                if (distance < NARROW * node->radius &&
                    distance < ring * ring_width - 2.5 * solid->spacing && ring < turns_back)
                    turns_back = ring;
                f.ring[other] = (int8_t)own;
                if (own < RINGS) {
                    f.next[other] = head[own];
                    head[own] = other;
                }
            }
        }
    return turns_back;
}

// A kernel covers what is joined to its node within its support, and a margin for the points
// between samples. Near the end of a cut the support shrinks, so as not to reach round it.
static void confine(const sup_solid *solid, sup_rkpm_node *node, uint32_t start, flood f,
                    uint64_t *reaches) {
    double margin = 2 * solid->spacing, ring_width = (node->support + margin) / RINGS;
    int turns_back = flood_from(solid, node, start, ring_width, f);
    node->support = sup_max(turns_back * ring_width - margin, NARROW * node->radius);
    int rings = (int)lround((node->support + margin) / ring_width);
    for (size_t s = 0; s < solid->count; s++)
        reaches[s / 64] |= (uint64_t)(f.ring[s] >= 0 && f.ring[s] < rings) << (s % 64);
}

sup_rkpm_space sup_rkpm_confine(sup_arena *arena, const sup_solid *solid, size_t count,
                                sup_rkpm_node *nodes, const uint32_t *samples) {
    if (solid->convex)
        return (sup_rkpm_space){solid, count, nodes};
    size_t words = (solid->count + 63) / 64, threads = sup_thread_count();
    uint64_t *reaches = SUP_NEW(arena, uint64_t, count * words);
    flood floods = {SUP_NEW(arena, int8_t, threads * solid->count),
                    SUP_NEW(arena, uint32_t, threads * solid->count)};
#pragma omp parallel for schedule(dynamic, 8)
    for (size_t k = 0; k < count; k++) {
        size_t own = sup_thread_index() * solid->count;
        confine(solid, &nodes[k], samples[k], (flood){floods.ring + own, floods.next + own},
                reaches + k * words);
    }
    return (sup_rkpm_space){solid, count, nodes, words, reaches};
}

sup_rkpm_space sup_rkpm_place(sup_arena *arena, const sup_solid *solid, size_t wanted,
                              double spacing) {
    size_t room = wanted + LEAST_NODES * solid->part_count;
    placed all = {0, SUP_NEW(arena, sup_rkpm_node, room), SUP_NEW(arena, uint32_t, room)};
    for (uint32_t part = 0; part < solid->part_count; part++)
        place_in_part(arena, solid, part, wanted, spacing, &all);
    return sup_rkpm_confine(arena, solid, all.count, all.nodes, all.samples);
}
