// Lattices and grids.
#include "math/grid.h"

#include "core/memory.h"

sup_lattice sup_lattice_create(sup_box box, double count) {
    sup_vec3 sides = sup_box_sides(box);
    // An axis thinner than a cell gets one, and the others share the count.
    double side = 1e-7 * sup_box_size(box);
    for (int pass = 0; pass < 3; pass++) {
        double measure = 1, axes = 0;
        for (int i = 0; i < 3; i++)
            if (sides.e[i] > side) {
                measure *= sides.e[i];
                axes++;
            }
        side = axes > 0 ? pow(measure / count, 1 / axes) : side;
    }
    sup_lattice lattice = {box};
    for (int i = 0; i < 3; i++)
        lattice.cells.e[i] = sides.e[i] > side ? (int)lround(sides.e[i] / side) : 1;
    return lattice;
}

sup_vec3 sup_lattice_sides(const sup_lattice *lattice) {
    sup_vec3 sides = sup_box_sides(lattice->box);
    for (int i = 0; i < 3; i++)
        sides.e[i] /= lattice->cells.e[i];
    return sides;
}

sup_box sup_lattice_cell(const sup_lattice *lattice, sup_index3 at) {
    sup_vec3 sides = sup_lattice_sides(lattice), min = lattice->box.min;
    for (int i = 0; i < 3; i++)
        min.e[i] += at.e[i] * sides.e[i];
    return (sup_box){min, sup_vec_add(min, sides)};
}

sup_index3 sup_lattice_find(const sup_lattice *lattice, sup_vec3 point) {
    sup_vec3 sides = sup_lattice_sides(lattice);
    sup_index3 at;
    for (int i = 0; i < 3; i++)
        at.e[i] = lattice->cells.e[i] == 1
                      ? 0
                      : (int)sup_clamp((point.e[i] - lattice->box.min.e[i]) / sides.e[i], 0,
                                       lattice->cells.e[i] - 1);
    return at;
}

sup_grid sup_grid_create(sup_arena *arena, sup_box box, const sup_planes *planes, double side) {
    sup_grid grid = {0};
    for (int i = 0; i < 3; i++) {
        size_t count = 0;
        double from = box.min.e[i];
        for (size_t k = 0; k <= planes->count[i]; k++) {
            double to = k < planes->count[i] ? planes->at[i][k] : box.max.e[i];
            long cells = lround(sup_max((to - from) / side, 1));
            for (long c = 0; c < cells; c++)
                SUP_PUSH(arena, grid.lines[i], count,
                         from + (to - from) * (double)c / (double)cells);
            from = to;
        }
        grid.cells.e[i] = (int)count;
        SUP_PUSH(arena, grid.lines[i], count, from);
    }
    return grid;
}

sup_box sup_grid_cell(const sup_grid *grid, sup_index3 at) {
    sup_box cell;
    for (int i = 0; i < 3; i++) {
        cell.min.e[i] = grid->lines[i][at.e[i]];
        cell.max.e[i] = grid->lines[i][at.e[i] + 1];
    }
    return cell;
}

sup_index3 sup_grid_find(const sup_grid *grid, sup_vec3 point) {
    sup_index3 at;
    for (int i = 0; i < 3; i++) {
        int low = 0, high = grid->cells.e[i];
        while (high - low > 1) {
            int middle = (low + high) / 2;
            *(point.e[i] < grid->lines[i][middle] ? &high : &low) = middle;
        }
        at.e[i] = low;
    }
    return at;
}

static size_t occupied_cells(const sup_body *body, sup_arena *arena, double side) {
    sup_arena *scratch = sup_arena_create(arena);
    const sup_solid *solid = body->solid;
    sup_grid grid = sup_grid_create(scratch, sup_section_bounds(solid), &body->planes, side);
    bool *seen = SUP_NEW(scratch, bool, sup_cells_count(grid.cells));
    size_t count = 0;
    for (size_t s = 0; s < solid->count; s++) {
        size_t cell = sup_cell_number(grid.cells, sup_grid_find(&grid, solid->points[s]));
        count += !seen[cell];
        seen[cell] = true;
    }
    sup_arena_destroy(scratch);
    return count;
}

double sup_grid_side(const sup_body *body, sup_arena *arena, double wanted) {
    // Cut cells and thin parts make more cells than the volume suggests. The count is a staircase
    // in the side, so the best side tried is kept.
    double side = sup_cell_side(body->solid, body->solid->volume / wanted), best = side,
           least = INFINITY;
    for (int pass = 0; pass < 5 && wanted < 0.25 * (double)body->solid->count; pass++) {
        double excess = log((double)occupied_cells(body, arena, side) / wanted);
        if (fabs(excess) < least) {
            least = fabs(excess);
            best = side;
        }
        if (least < 0.1)
            break;
        side *= exp(excess / (body->solid->dimensions - 0.5));
    }
    return best;
}
