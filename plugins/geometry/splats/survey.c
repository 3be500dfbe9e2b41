// Finds the object among splats: a box, a cell and a threshold that floaters and haze do not sway.
#include <stdlib.h>

#include "core/random.h"
#include "core/text.h"
#include "math/sets.h"
#include "math/sort.h"
#include "solid.h"

enum { PROBES = 4096, SPACING_PROBES = 48, NEIGHBOURS = 8, MOST_PASSES = 4 };
enum { NODES = 1000000, MOST_NODES = 40000000, MOST_CELLS_A_SIDE = 400 };

static const double usual_threshold = 0.3;
// A separate piece with less than this share of the largest one's splats is a floater.
static const double floater_share = 0.02;

// What most of the splats are like.
typedef struct habit {
    sup_box core;   // without the outer hundredth of the centres on each side
    sup_vec3 sizes; // medians, the smallest first
    double broad;   // the largest scale that nine in ten stay within
    double spacing; // were they spread over a surface
} habit;

static double quantile(double *values, size_t count, double share) {
    sup_numbers_sort(count, values);
    return values[(size_t)(share * (double)count)];
}

// A seeded choice, since files are sorted in every way.
static uint32_t probe(sup_splat_set set, size_t k) {
    sup_random random = sup_random_create(0, k);
    return set.members[sup_random_next(&random) % set.count];
}

static double spacing_at(sup_splat_set set, sup_vec3 point) {
    double nearest[NEIGHBOURS]; // squared distances, the least first
    size_t found = 0;
    for (size_t m = 0; m < set.count; m++) {
        sup_vec3 offset = sup_vec_sub(set.all->centers[set.members[m]], point);
        double square = sup_vec_dot(offset, offset);
        if (square == 0 || (found == NEIGHBOURS && square >= nearest[found - 1]))
            continue;
        size_t k = found < NEIGHBOURS ? found++ : found - 1;
        for (; k > 0 && nearest[k - 1] > square; k--)
            nearest[k] = nearest[k - 1];
        nearest[k] = square;
    }
    return found == NEIGHBOURS ? sqrt(SUP_PI * nearest[found - 1] / NEIGHBOURS) : 0;
}

static habit habit_of(sup_splat_set set) {
    habit h;
    double values[PROBES];
    for (int i = 0; i < 3; i++) {
        for (size_t k = 0; k < PROBES; k++)
            values[k] = set.all->centers[probe(set, k)].e[i];
        h.core.min.e[i] = quantile(values, PROBES, 0.01);
        h.core.max.e[i] = quantile(values, PROBES, 0.99);
        for (size_t k = 0; k < PROBES; k++)
            values[k] = sup_splat_sizes(set.all, probe(set, k)).e[i];
        h.sizes.e[i] = quantile(values, PROBES, 0.5);
    }
    h.broad = quantile(values, PROBES, 0.9);
    for (size_t k = 0; k < SPACING_PROBES; k++)
        values[k] = spacing_at(set, set.all->centers[probe(set, k)]);
    h.spacing = quantile(values, SPACING_PROBES, 0.5);
    return h;
}

static void keep_within(sup_splat_set *set, sup_box box, double reach) {
    size_t kept = 0;
    for (size_t m = 0; m < set->count; m++)
        if (sup_box_distance(box, set->all->centers[set->members[m]]) <= reach)
            set->members[kept++] = set->members[m];
    set->count = kept;
}

// Leaves out haze, and splats so far off that no raster could hold them and the object too.
static void drop_outliers(sup_survey *survey, const habit *h) {
    sup_splat_set *set = &survey->set;
    double size = sup_box_size(h->core) + h->sizes.z, largest = sup_max(8 * h->sizes.z, size / 12);
    size_t kept = 0;
    for (size_t m = 0; m < set->count; m++)
        if (sup_splat_sizes(set->all, set->members[m]).z <= largest)
            set->members[kept++] = set->members[m];
    survey->haze = set->count - kept;
    set->count = kept;
    keep_within(set, h->core, 2 * size);
}

static sup_box box_of(sup_splat_set set, double margin) {
    sup_box box = sup_box_empty();
    for (size_t m = 0; m < set.count; m++)
        box = sup_box_include(box, set.all->centers[set.members[m]]);
    sup_vec3 out = sup_vec(margin, margin, margin);
    return (sup_box){sup_vec_sub(box.min, out), sup_vec_add(box.max, out)};
}

// Coarse enough that splats with gaps between them merge, and no finer than their own detail.
static double suitable_cell(sup_box box, const habit *h) {
    sup_vec3 sides = sup_box_sides(box);
    double gap = sqrt(sup_max(0.36 * h->spacing * h->spacing - h->sizes.y * h->sizes.z, 0));
    double cell =
        sup_max(cbrt(sides.x * sides.y * sides.z / NODES), sup_box_size(box) / MOST_CELLS_A_SIDE);
    return sup_number_round(sup_max(cell, sup_max(gap / SUP_LEAST_WIDTH, h->sizes.x / 2)), 2);
}

// With three cells to spare on each side.
static sup_vec3 nodes_over(sup_box box, double cell) {
    sup_vec3 nodes = sup_vec_scale(1 / cell, sup_box_sides(box));
    return sup_vec(ceil(nodes.x) + 7, ceil(nodes.y) + 7, ceil(nodes.z) + 7);
}

static bool fits(sup_box box, double cell) {
    sup_vec3 nodes = nodes_over(box, cell);
    return nodes.x * nodes.y * nodes.z <= MOST_NODES;
}

static void measure(sup_survey *survey, sup_arena *arena, sup_box box, double threshold) {
    double cell = survey->cell, values[PROBES];
    sup_vec3 nodes = nodes_over(box, cell);
    sup_index3 n = {{(int)nodes.x, (int)nodes.y, (int)nodes.z}};
    sup_vec3 origin =
        sup_vec_step(sup_box_center(box), -cell / 2, sup_vec_sub(nodes, sup_vec(1, 1, 1)));
    sup_raster *field = &survey->field;
    *field = sup_raster_create(arena, n, origin, sup_mat_diagonal(cell, cell, cell));
    sup_opacity_add(field, arena, survey->set);
    for (int i = 0; i < n.e[0]; i++)
        for (int j = 0; j < n.e[1]; j++) {
            bool outer = i == 0 || j == 0 || i == n.e[0] - 1 || j == n.e[1] - 1;
            for (int k = 0; k < n.e[2]; k += outer ? 1 : n.e[2] - 1)
                field->values[sup_cell_number(n, (sup_index3){{i, j, k}})] = 0;
        }
    for (size_t k = 0; k < PROBES; k++)
        values[k] = sup_raster_value(field, survey->set.all->centers[probe(survey->set, k)]);
    double faint = sup_number_round(sup_max(quantile(values, PROBES, 0.5) / 5, 1e-12), 2);
    survey->threshold = threshold > 0 ? threshold : sup_min(usual_threshold, faint);
}

// Joins the nodes that reach the threshold into pieces. The others get piece 0.
static uint32_t *find_pieces(const sup_survey *survey, sup_arena *arena) {
    sup_index3 n = survey->field.nodes;
    uint32_t total = (uint32_t)sup_cells_count(n), *piece = SUP_NEW(arena, uint32_t, total),
             steps[] = {1, (uint32_t)n.e[2], (uint32_t)(n.e[1] * n.e[2])};
    for (uint32_t v = 0; v < total; v++) {
        piece[v] = survey->field.values[v] >= survey->threshold ? v : 0;
        for (int i = 0; i < 3 && piece[v]; i++)
            if (piece[v - steps[i]])
                sup_set_join(piece, v, v - steps[i]);
    }
    for (uint32_t v = 0; v < total; v++)
        piece[v] = piece[piece[v]];
    return piece;
}

// Takes floaters out of the field and the set, with the faint splats that lie in no piece.
static void drop_floaters(sup_survey *survey, sup_arena *arena) {
    sup_splat_set *set = &survey->set;
    sup_raster *field = &survey->field;
    size_t total = sup_cells_count(field->nodes), kept = 0;
    uint32_t *piece = find_pieces(survey, arena), *held = SUP_NEW(arena, uint32_t, total), most = 1;
    for (size_t m = 0; m < set->count; m++) {
        uint32_t p = piece[sup_node_nearest(field, set->all->centers[set->members[m]])];
        if (p && ++held[p] > most)
            most = held[p];
    }
    for (size_t v = 0; v < total; v++)
        if (piece[v] && held[piece[v]] < floater_share * most)
            field->values[v] = 0;
    for (size_t m = 0; m < set->count; m++)
        if (field->values[sup_node_nearest(field, set->all->centers[set->members[m]])] >=
            survey->threshold)
            set->members[kept++] = set->members[m];
    set->count = kept;
}

// Each pass closes in on what the one before kept, until that would gain little. Returns the last
// pass's box, and leaves its field in `*pass_arena`.
static sup_box close_in(sup_survey *survey, sup_arena *arena, sup_arena **pass_arena,
                        const habit *h) {
    sup_box last = sup_box_empty();
    for (int pass = 0; pass < MOST_PASSES && survey->set.count > 0; pass++) {
        sup_box box = box_of(survey->set, 2 * sup_min(h->broad, 4 * h->sizes.z));
        double cell = suitable_cell(box, h);
        if (pass > 0 && cell > 0.8 * survey->cell)
            break;
        if (!(cell > 1e-13 * sup_vec_norm(box.max))) { // they have no size
            survey->set.count = 0;
            break;
        }
        survey->cell = cell;
        last = box;
        sup_arena_destroy(*pass_arena);
        *pass_arena = sup_arena_create(arena);
        measure(survey, *pass_arena, box, 0);
        drop_floaters(survey, *pass_arena);
    }
    return last;
}

// The search ignores the cell and threshold that are given, so that a saved config, which states
// those that were chosen, repeats the run exactly.
bool sup_survey_take(sup_survey *survey, sup_arena *arena, sup_splat_set set, double cell,
                     double threshold) {
    habit h = habit_of(set);
    *survey = (sup_survey){set, .thickness = h.sizes.x};
    drop_outliers(survey, &h);
    sup_survey start = *survey;
    start.set.members = sup_copy(arena, set.members, start.set.count, sizeof *set.members);
    sup_arena *pass_arena = sup_arena_create(arena);
    sup_box box = close_in(survey, arena, &pass_arena, &h);
    if (survey->set.count > 0 &&
        ((cell > 0 && cell != survey->cell) || (threshold > 0 && threshold != survey->threshold))) {
        start.cell = cell > 0 ? cell : survey->cell;
        *survey = start;
        if (cell > sup_box_size(box))
            survey->cell = sup_number_round(sup_box_size(box) / 4, 1);
        while (!fits(box, survey->cell))
            survey->cell = sup_number_round(1.1 * survey->cell, 2);
        if (survey->cell != start.cell)
            return false;
        sup_arena_destroy(pass_arena);
        keep_within(&survey->set, box, 0);
        measure(survey, arena, box, threshold);
        drop_floaters(survey, arena);
    }
    survey->floaters = set.count - survey->haze - survey->set.count;
    return true;
}
