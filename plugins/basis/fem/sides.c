// Finds the separate pieces of material round each grid vertex, as the virtual node algorithm does
// (Molino, Bao and Fedkiw 2004).
#include <stdlib.h>

#include "core/memory.h"
#include "fem.h"
#include "math/sets.h"

typedef struct finder {
    const sup_solid *solid;
    const sup_grid *grid;
    sup_fem_claims claims;
    uint32_t *bin_start, *bins;        // the samples in each cell
    uint32_t *near;                    // the samples round the present vertex
    size_t near_count, claimant_count; // those that claim a cell there come first
    size_t *stamp;                     // of each sample: the last vertex that it was near, plus 1
    uint32_t *parent, *size;           // their sets
} finder;

static void bin_samples(finder *f, sup_arena *arena) {
    const sup_solid *solid = f->solid;
    size_t cells = sup_cells_count(f->grid->cells);
    f->bin_start = SUP_NEW(arena, uint32_t, cells + 2);
    f->bins = SUP_NEW(arena, uint32_t, solid->count);
    for (size_t s = 0; s < solid->count; s++)
        f->bin_start[sup_cell_number(f->grid->cells, sup_grid_find(f->grid, solid->points[s])) +
                     2]++;
    for (size_t c = 0; c < cells; c++)
        f->bin_start[c + 2] += f->bin_start[c + 1];
    for (uint32_t s = 0; s < solid->count; s++)
        f->bins[f->bin_start[sup_cell_number(f->grid->cells,
                                             sup_grid_find(f->grid, solid->points[s])) +
                             1]++] = s;
}

// The cells round a vertex, grown by `margin`.
static sup_box support_of(const sup_grid *grid, sup_index3 vertex, double margin) {
    sup_box box;
    for (int i = 0; i < 3; i++) {
        box.min.e[i] = grid->lines[i][vertex.e[i] - (vertex.e[i] > 0)] - margin;
        box.max.e[i] = grid->lines[i][vertex.e[i] + (vertex.e[i] < grid->cells.e[i])] + margin;
    }
    return box;
}

static void meet(finder *f, uint32_t sample, size_t stamp) {
    if (f->stamp[sample] == stamp)
        return;
    f->near[f->near_count++] = f->parent[sample] = sample;
    f->stamp[sample] = stamp;
    f->size[sample] = 0;
}

static void gather_claimants(finder *f, sup_index3 vertex, size_t stamp) {
    f->near_count = 0;
    for (int k = 0; k < 8 && f->claims.start; k++) {
        ptrdiff_t cell = sup_cell_beside(f->grid->cells, vertex,
                                         (sup_index3){{-(k / 4), -(k / 2 % 2), -(k % 2)}});
        if (cell >= 0)
            for (size_t c = f->claims.start[cell]; c < f->claims.start[cell + 1]; c++)
                meet(f, f->claims.samples[c], stamp);
    }
    f->claimant_count = f->near_count;
}

static void gather(finder *f, sup_box box, size_t stamp) {
    sup_index3 low = sup_grid_find(f->grid, box.min), high = sup_grid_find(f->grid, box.max),
               at = low;
    for (at.e[0] = low.e[0]; at.e[0] <= high.e[0]; at.e[0]++)
        for (at.e[1] = low.e[1]; at.e[1] <= high.e[1]; at.e[1]++) {
            size_t cell = sup_cell_number(f->grid->cells, at);
            for (uint32_t k = f->bin_start[cell];
                 k < f->bin_start[cell + (size_t)(high.e[2] - low.e[2]) + 1]; k++) {
                if (sup_box_distance(box, f->solid->points[f->bins[k]]) == 0)
                    meet(f, f->bins[k], stamp);
            }
        }
    for (const uint32_t *s = f->near; s < f->near + f->near_count; s++)
        for (uint32_t k = f->solid->link_start[*s]; k < f->solid->link_start[*s + 1]; k++)
            if (f->stamp[f->solid->links[k]] == stamp)
                sup_set_join(f->parent, *s, f->solid->links[k]);
}

static int by_sample(const void *a, const void *b) {
    return (int)((const struct sup_fem_other *)a)->sample -
           (int)((const struct sup_fem_other *)b)->sample;
}

// The largest piece keeps the first copy. So do scraps that lie in the margin alone.
static void split_vertex(finder *f, sup_arena *arena, size_t vertex, sup_fem_sides *sides) {
    sup_index3 at = sup_cell_index(sides->vertices, vertex);
    sup_box core = support_of(f->grid, at, 0.5 * f->solid->spacing);
    // Claimants may be cells away, and would each be a piece without the material between them.
    double margin = 2 * f->solid->spacing;
    sup_box box = support_of(f->grid, at, margin);
    for (size_t k = 0; k < 2 * f->claimant_count; k++)
        box = sup_box_include(box, sup_vec_step(f->solid->points[f->near[k / 2]],
                                                k % 2 ? margin : -margin, sup_vec(1, 1, 1)));
    gather(f, box, vertex + 1);
    uint32_t largest = f->near[0];
    for (const uint32_t *s = f->near; s < f->near + f->near_count; s++) {
        uint32_t root = sup_set_find(f->parent, *s);
        f->size[root] +=
            s < f->near + f->claimant_count || sup_box_distance(core, f->solid->points[*s]) == 0;
        largest = f->size[root] > f->size[largest] ? root : largest;
    }
    // From here on, the size of a root is its copy, or 0 for the first.
    for (const uint32_t *s = f->near; s < f->near + f->near_count; s++)
        f->size[*s] = f->size[*s] > 0 && *s != largest ? sides->first_copy[vertex + 1]++ : 0;
    for (const uint32_t *s = f->near; s < f->near + f->near_count; s++) {
        struct sup_fem_other other = {*s, f->size[sup_set_find(f->parent, *s)]};
        if (other.copy > 0)
            SUP_PUSH(arena, sides->others, sides->other_start[vertex + 1], other);
    }
    size_t start = sides->other_start[vertex], count = sides->other_start[vertex + 1] - start;
    if (count > 0)
        qsort(sides->others + start, count, sizeof *sides->others, by_sample);
}

sup_fem_sides sup_fem_sides_create(sup_arena *arena, const sup_solid *solid, const sup_grid *grid,
                                   sup_fem_claims claims) {
    sup_index3 vertices = {
        {grid->cells.e[0] + 1, grid->cells.e[1] + 1, grid->cells.e[2] + !sup_is_plane(solid)}};
    size_t count = sup_cells_count(vertices);
    sup_fem_sides sides = {vertices, SUP_NEW(arena, uint32_t, count + 1),
                           SUP_NEW(arena, size_t, count + 1)};
    sup_arena *scratch = sup_arena_create(arena);
    finder f = {solid,
                grid,
                claims,
                .near = SUP_NEW(scratch, uint32_t, solid->count),
                .stamp = SUP_NEW(scratch, size_t, solid->count),
                SUP_NEW(scratch, uint32_t, solid->count),
                SUP_NEW(scratch, uint32_t, solid->count)};
    bin_samples(&f, scratch);
    for (size_t v = 0; v < count; v++) {
        sides.first_copy[v + 1] = sides.first_copy[v] + 1;
        sides.other_start[v + 1] = sides.other_start[v];
        if (solid->convex)
            continue;
        sup_index3 at = sup_cell_index(vertices, v);
        gather_claimants(&f, at, v + 1);
        sup_share share = sup_solid_share(solid, support_of(grid, at, 0));
        if (share == SUP_CUT || (share == SUP_EMPTY && f.claimant_count > 0))
            split_vertex(&f, arena, v, &sides);
    }
    sup_arena_destroy(scratch);
    return sides;
}

uint32_t sup_fem_copy(const sup_fem_sides *sides, size_t vertex, uint32_t sample) {
    size_t start = sides->other_start[vertex], count = sides->other_start[vertex + 1] - start;
    const struct sup_fem_other *found =
        count ? bsearch(&(struct sup_fem_other){sample}, sides->others + start, count,
                        sizeof *found, by_sample)
              : NULL;
    return found ? found->copy : sides->first_copy[vertex];
}
