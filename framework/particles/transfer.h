// Between a batch of particles and the grid, in the precision `real` that the including file
// defines. Arithmetic on particles runs across the batch; that on knots, across their four numbers.
#ifndef SUP_PARTICLES_TRANSFER_H
#define SUP_PARTICLES_TRANSFER_H

#include <string.h>

#include "particles/swarm.h"

#ifndef SUP_REAL
#define SUP_REAL double
#endif

typedef SUP_REAL real;
typedef real column[SUP_BLOCK];
typedef real quad __attribute__((vector_size(4 * sizeof(real))));
typedef double wide_quad __attribute__((vector_size(4 * sizeof(double))));

#define LANES(p) for (int p = 0; (p) < SUP_BLOCK; (p)++) // NOLINT(bugprone-macro-parentheses)

enum { TILE = 512, FLAT_TILE = 64 };

SUP_KERNEL column *batch_of(const sup_troop *troop, size_t batch) {
    return (column *)troop->data + batch * troop->columns;
}

// Along each axis, the weights of three knots, and those times four times the cells to the knot,
// which stand for their slopes.
typedef struct stencil {
    _Alignas(64) column weight[3][3];
    column slope[3][3];
    int32_t first[SUP_BLOCK]; // the place of the least knot in the tile
} stencil;

SUP_KERNEL void find_stencil(bool is_plane, const column *restrict x, stencil *restrict s) {
    LANES(p) { s->first[p] = 0; }
    for (int i = 0; i < (is_plane ? 2 : 3); i++)
        LANES(p) {
            int32_t base = (int32_t)(x[i][p] - (real)0.5);
            base = base < 0 ? 0 : base > 5 ? 5 : base;
            real f = x[i][p] - (real)(base + 1), low = (real)0.5 - f, high = (real)0.5 + f;
            s->first[p] = 8 * s->first[p] + base;
            s->weight[i][0][p] = (real)0.5 * low * low;
            s->weight[i][2][p] = (real)0.5 * high * high;
            s->weight[i][1][p] = 1 - (s->weight[i][0][p] + s->weight[i][2][p]);
            s->slope[i][0][p] = -4 * (1 + f) * s->weight[i][0][p];
            s->slope[i][2][p] = 4 * (1 - f) * s->weight[i][2][p];
            s->slope[i][1][p] = -(s->slope[i][0][p] + s->slope[i][2][p]);
        }
}

// A field at each particle, and its slopes along x, y and z. To scatter, the same are what each
// knot gets for its weight and for its slopes.
typedef struct sample {
    _Alignas(64) real e[4][SUP_BLOCK][4];
} sample;

#define SAMPLE(of, k, p) (*(quad *)(of)->e[k][p])

// The bin that a piece has got to, with for gathering a copy of the knots under it.
typedef struct window {
    const sup_bin *bin, *loaded;
    const sup_knot *knots;
    quad tile[TILE];
} window;

SUP_KERNEL void open_window(window *w, const sup_bin *bin, const sup_knot *knots) {
    w->bin = bin;
    w->loaded = NULL;
    w->knots = knots;
}

// Where the corner's block starts in a tile.
SUP_KERNEL size_t corner_start(bool is_plane, size_t corner) {
    size_t flat = 32 * (corner >> 2U) + 4 * (corner >> 1U & 1U);
    return is_plane ? flat : 8 * flat + 4 * (corner & 1U);
}

// Where the block's row of four knots is, from there.
SUP_KERNEL size_t row_start(bool is_plane, size_t row) {
    return is_plane ? 8 * row : 64 * (row / 4) + 8 * (row % 4);
}

SUP_KERNEL void load_tile(bool is_plane, window *w) {
    size_t rows = is_plane ? 4 : 16;
    for (size_t corner = 0; corner < 8; corner += 1 + is_plane) {
        const wide_quad *from = (const wide_quad *)w->knots + 4 * rows * w->bin->blocks[corner];
        quad *to = w->tile + corner_start(is_plane, corner);
        for (size_t row = 0; row < rows; row++)
            for (size_t k = 0; k < 4; k++)
                to[row_start(is_plane, row) + k] = __builtin_convertvector(from[4 * row + k], quad);
    }
    w->loaded = w->bin;
}

#define ALONG(table, axis, a, b, c)                                                                \
    (s->table[axis][0][p] * (a) + s->table[axis][1][p] * (b) + s->table[axis][2][p] * (c))

SUP_KERNEL void gather_one(bool is_plane, const quad *tile, const stencil *s, int p, sample *out) {
    quad value[3], by_y[3], by_z[3];
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        quad line[3], rise[3] = {0};
#pragma GCC unroll 3
        for (size_t j = 0; j < 3; j++) {
            const quad *knot = tile + s->first[p] + (is_plane ? 1 : 8) * (8 * i + j);
            line[j] = is_plane ? knot[0] : ALONG(weight, 2, knot[0], knot[1], knot[2]);
            if (!is_plane)
                rise[j] = ALONG(slope, 2, knot[0], knot[1], knot[2]);
        }
        value[i] = ALONG(weight, 1, line[0], line[1], line[2]);
        by_y[i] = ALONG(slope, 1, line[0], line[1], line[2]);
        by_z[i] = is_plane ? rise[0] : ALONG(weight, 1, rise[0], rise[1], rise[2]);
    }
    SAMPLE(out, 0, p) = ALONG(weight, 0, value[0], value[1], value[2]);
    SAMPLE(out, 1, p) = ALONG(slope, 0, value[0], value[1], value[2]);
    SAMPLE(out, 2, p) = ALONG(weight, 0, by_y[0], by_y[1], by_y[2]);
    SAMPLE(out, 3, p) = is_plane ? by_z[0] : ALONG(weight, 0, by_z[0], by_z[1], by_z[2]);
}

SUP_KERNEL void scatter_one(bool is_plane, quad *tile, const stencil *s, int p, const sample *in) {
    quad value = SAMPLE(in, 0, p), by_x = SAMPLE(in, 1, p), by_y = SAMPLE(in, 2, p),
         by_z = SAMPLE(in, 3, p);
    real weight[3][3], slope[3][3];
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
        weight[k / 3][k % 3] = is_plane && k > 5 ? 0 : s->weight[k / 3][k % 3][p];
        slope[k / 3][k % 3] = is_plane && k > 5 ? 0 : s->slope[k / 3][k % 3][p];
    }
    tile += s->first[p];
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        quad sheet = weight[0][i] * value + slope[0][i] * by_x, sheet_y = weight[0][i] * by_y,
             sheet_z = weight[0][i] * by_z;
#pragma GCC unroll 3
        for (size_t j = 0; j < 3; j++) {
            quad line = weight[1][j] * sheet + slope[1][j] * sheet_y, rise = weight[1][j] * sheet_z,
                 *knot = tile + (is_plane ? 1 : 8) * (8 * i + j);
            if (is_plane) {
                *knot += line;
                continue;
            }
#pragma GCC unroll 3
            for (size_t k = 0; k < 3; k++)
                knot[k] = knot[k] + weight[2][k] * line + slope[2][k] * rise;
        }
    }
}

// The lane at which a bin ends in a batch.
SUP_KERNEL int run_end(const sup_bin *bin, size_t batch) {
    return (int)sup_size_min(bin->end - batch * SUP_BLOCK, SUP_BLOCK);
}

// Batches are gathered in order.
SUP_KERNEL void gather(bool is_plane, window *restrict w, size_t batch, const stencil *restrict s,
                       sample *restrict out) {
    for (int p = 0; p < SUP_BLOCK;) {
        w->bin += w->bin->end == batch * SUP_BLOCK + (size_t)p;
        if (w->loaded != w->bin)
            load_tile(is_plane, w);
        for (int end = run_end(w->bin, batch); p < end; p++)
            gather_one(is_plane, w->tile, s, p, out);
    }
}

// The bin that a piece has got to in scattering, and the last whose tile it has cleared.
typedef struct pen {
    size_t bin, cleared;
    quad *tiles;
} pen;

SUP_KERNEL pen open_pen(const sup_swarm *swarm, const sup_piece *piece, size_t plane) {
    size_t size = swarm->is_plane ? FLAT_TILE : TILE;
    return (pen){piece->bin, SIZE_MAX, (quad *)swarm->tiles + plane * swarm->bin_count * size};
}

SUP_KERNEL void scatter(bool is_plane, const sup_swarm *swarm, pen *restrict to, size_t batch,
                        const stencil *restrict s, const sample *restrict in) {
    size_t size = is_plane ? FLAT_TILE : TILE;
    for (int p = 0; p < SUP_BLOCK;) {
        to->bin += swarm->bins[to->bin].end == batch * SUP_BLOCK + (size_t)p;
        quad *tile = to->tiles + to->bin * size;
        if (to->cleared != to->bin)
            memset(tile, 0, size * sizeof *tile);
        to->cleared = to->bin;
        for (int end = run_end(&swarm->bins[to->bin], batch); p < end; p++)
            scatter_one(is_plane, tile, s, p, in);
    }
}

// Sets a block of knots to the sum of its tiles in a plane, times a cell's volume. With `divides`,
// the vector is then divided by the number.
SUP_KERNEL void sum_block(bool is_plane, const sup_swarm *swarm, size_t plane, size_t block,
                          bool divides, sup_knot *knots) {
    size_t rows = is_plane ? 4 : 16, size = is_plane ? FLAT_TILE : TILE;
    quad sum[64];
    memset(sum, 0, 4 * rows * sizeof *sum);
    for (size_t k = swarm->cover_start[block]; k < swarm->cover_start[block + 1]; k++) {
        const quad *from = (const quad *)swarm->tiles +
                           (plane * swarm->bin_count + swarm->covers[k] / 8) * size +
                           corner_start(is_plane, swarm->covers[k] % 8);
        for (size_t row = 0; row < rows; row++)
            for (size_t n = 0; n < 4; n++)
                sum[4 * row + n] += from[row_start(is_plane, row) + n];
    }
    double volume = swarm->cell * swarm->cell * swarm->cell;
    for (size_t n = 0; n < 4 * rows; n++) {
        wide_quad total = __builtin_convertvector(sum[n], wide_quad);
        double scale = !divides ? volume : total[3] > 0 ? 1 / total[3] : 0;
        ((wide_quad *)knots)[4 * rows * block + n] =
            total * (wide_quad){scale, scale, is_plane ? 0 : scale, volume};
    }
}

SUP_KERNEL void widen(const column *restrict from, sup_mat3_block *restrict to) {
    for (int k = 0; k < 9; k++)
        LANES(p) { to->e[k][p] = from[k][p]; }
}

SUP_KERNEL void narrow(const sup_mat3_block *restrict from, column *restrict to) {
    for (int k = 0; k < 9; k++)
        LANES(p) { to[k][p] = (real)from->e[k][p]; }
}

// A batch's history as a substance takes it. Plastic flow is already out of its F.
SUP_KERNEL void recall(const sup_troop *troop, const column *batch, sup_history *history) {
    for (int k = 0; k < 9; k++)
        LANES(p) { history->plastic_G.e[k][p] = k % 4 == 0; }
    if (troop->viscous_G)
        widen(batch + troop->viscous_G, &history->viscous_G);
    if (troop->history)
        LANES(p) {
            history->value[p] = batch[troop->history + SUP_VALUE][p];
            history->stiffening[p] = batch[troop->history + SUP_STIFFENING][p];
            history->plastic_strain[p] = batch[troop->history + SUP_PLASTIC_STRAIN][p];
        }
}

#endif
