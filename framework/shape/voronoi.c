// Farthest-point sampling and Lloyd's relaxation (Lloyd 1982), over a solid's links.
#include "shape/voronoi.h"

#include "core/memory.h"
#include "math/section.h"

static void disown(const sup_voronoi *cells) {
    for (size_t s = 0; s < cells->solid->count; s++) {
        cells->owner[s] = SUP_UNOWNED;
        cells->gap[s] = INFINITY;
    }
}

sup_voronoi sup_voronoi_create(sup_arena *arena, const sup_solid *solid, const uint32_t *group) {
    size_t n = solid->count;
    sup_voronoi cells = {arena,
                         solid,
                         group,
                         .owner = SUP_NEW(arena, uint32_t, n),
                         SUP_NEW(arena, double, n),
                         SUP_NEW(arena, uint32_t, n + 1),
                         SUP_NEW(arena, bool, n)};
    disown(&cells);
    return cells;
}

static double squared_distance(sup_vec3 a, sup_vec3 b) {
    return sup_vec_dot(sup_vec_sub(a, b), sup_vec_sub(a, b));
}

// The queue is a ring with a place to spare.
static size_t next_place(const sup_voronoi *cells, size_t place) {
    return place < cells->solid->count ? place + 1 : 0;
}

// A site takes a sample that is nearer to it than to its owner; the sample then joins the queue.
static void offer(const sup_voronoi *cells, uint32_t site, uint32_t s, size_t *tail) {
    double gap = squared_distance(cells->solid->points[s], cells->sites[site]);
    if (!(gap < cells->gap[s]))
        return;
    cells->gap[s] = gap;
    cells->owner[s] = site;
    if (cells->queued[s])
        return;
    cells->queued[s] = true;
    cells->queue[*tail] = s;
    *tail = next_place(cells, *tail);
}

// Grows the cells of the sites from `first` on.
static void grow(const sup_voronoi *cells, size_t first) {
    const sup_solid *solid = cells->solid;
    size_t tail = 0;
    for (size_t k = first; k < cells->count; k++)
        offer(cells, (uint32_t)k, cells->seeds[k], &tail);
    for (size_t head = 0; head != tail; head = next_place(cells, head)) {
        uint32_t s = cells->queue[head], site = cells->owner[s];
        cells->queued[s] = false;
        for (uint32_t k = solid->link_start[s]; k < solid->link_start[s + 1]; k++) {
            uint32_t other = solid->links[k];
            if (cells->owner[other] != site &&
                (!cells->group || cells->group[other] == cells->group[s]))
                offer(cells, site, other, &tail);
        }
    }
}

static void add_site(sup_voronoi *cells, sup_vec3 point, uint32_t seed) {
    size_t index = cells->count, seed_count = index;
    SUP_PUSH(cells->arena, cells->seeds, seed_count, seed);
    SUP_PUSH(cells->arena, cells->sites, cells->count, point);
    grow(cells, index);
}

void sup_voronoi_add(sup_voronoi *cells, sup_vec3 point) {
    add_site(cells, sup_section_point(cells->solid, point), sup_solid_locate(cells->solid, point));
}

typedef struct centroid {
    sup_vec3 point;
    double members, least; // the squared distance to the nearest of them
} centroid;

// A cell that bends round a hole has its centroid outside, and takes the nearest sample for it.
static void relax(sup_voronoi *cells, const bool *counts, size_t first) {
    const sup_solid *solid = cells->solid;
    sup_arena *scratch = sup_arena_create(cells->arena);
    centroid *centroids = SUP_NEW(scratch, centroid, cells->count);
    for (size_t s = 0; s < solid->count; s++)
        if (!counts || counts[s]) {
            centroid *c = &centroids[cells->owner[s]];
            c->point =
                sup_vec_step(c->point, 1 / ++c->members, sup_vec_sub(solid->points[s], c->point));
            c->least = INFINITY;
        }
    for (uint32_t s = 0; s < solid->count; s++)
        if ((!counts || counts[s]) && cells->owner[s] >= first) {
            centroid *c = &centroids[cells->owner[s]];
            double gap = squared_distance(solid->points[s], c->point);
            cells->seeds[cells->owner[s]] = gap < c->least ? s : cells->seeds[cells->owner[s]];
            c->least = sup_min(c->least, gap);
        }
    for (size_t k = first; k < cells->count; k++) {
        if (centroids[k].members == 0)
            continue;
        bool inside = false;
        sup_solid_contains(solid, 1, &centroids[k].point, &inside);
        inside = inside && cells->owner[sup_solid_locate(solid, centroids[k].point)] == k;
        cells->sites[k] = inside ? centroids[k].point : solid->points[cells->seeds[k]];
    }
    sup_arena_destroy(scratch);
    disown(cells);
    grow(cells, 0);
}

void sup_voronoi_spread(sup_voronoi *cells, const bool *counts, size_t wanted, int relaxations) {
    size_t first = cells->count;
    for (;;) {
        uint32_t farthest = 0;
        double most = 0;
        for (uint32_t s = 0; s < cells->solid->count; s++)
            if (cells->gap[s] > most && (!counts || counts[s])) {
                most = cells->gap[s];
                farthest = s;
            }
        if (most == 0 || (cells->count >= first + wanted && isfinite(most)))
            break;
        add_site(cells, cells->solid->points[farthest], farthest);
    }
    for (int pass = 0; pass < relaxations && cells->count > first; pass++)
        relax(cells, counts, first);
}
