// Between a batch of particles and the grid, in the precision `real` that the including file
// defines. Arithmetic on particles runs across the batch; that on knots, across their four numbers.
#ifndef SUP_PARTICLES_TRANSFER_H
#define SUP_PARTICLES_TRANSFER_H

#include <string.h>

#include "particles/lanes.h"
#include "particles/swarm.h"

typedef real quad __attribute__((vector_size(4 * sizeof(real))));

#define BY_PRECISION(x, single, twice) _Generic((x), float : (single), default : (twice))
#define QUAD_AT(place) (*(quad *)(place))

enum { TILE = 512 };

SUP_KERNEL column *batch_of(const sup_troop *troop, size_t batch) {
    return (column *)troop->data + batch * troop->columns;
}

// Along each axis, the weights of three knots, and the cells from the middle one to the particle.
typedef struct stencil {
    _Alignas(64) column weight[3][3];
    column offset[3];
    int32_t first[SUP_BLOCK]; // the place of the least knot in the tile
    const char *next;         // the batch after this one
} stencil;

// The knot at `place` from the middle one has the weight height + bend (offset - peak)^2.
typedef struct spline {
    _Alignas(64) quad place[4];
    quad height[4], bend[4], peak[4];
} spline;

// For a row of four knots of which the last has no weight, and then the first.
// clang-format off
#define EACH(a, b, c, d) {{a, a, a, a}, {b, b, b, b}, {c, c, c, c}, {d, d, d, d}}
static const spline SPLINES[2] = {
    {EACH(-1, 0, 1, 0), EACH(0, 0.75, 0, 0), EACH(0.5, -1, 0.5, 0), EACH(0.5, 0, -0.5, 0)},
    {EACH(0, -1, 0, 1), EACH(0, 0, 0.75, 0), EACH(0, 0.5, -1, 0.5), EACH(0, 0.5, 0, -0.5)}};
// clang-format on

SUP_KERNEL void find_stencil(bool is_plane, const sup_troop *troop, size_t batch,
                             stencil *restrict s) {
    const column *x = batch_of(troop, batch) + SUP_X;
    s->next = (const char *)batch_of(troop, batch + 1);
    LANES(p) {
        int32_t first = 0;
#pragma GCC unroll 3
        for (int i = 0; i < 3 - is_plane; i++) {
            int32_t base = least_knot(x[i][p]);
            first = 8 * first + base;
            real offset = s->offset[i][p] = x[i][p] - (real)(base + 1);
#pragma GCC unroll 3
            for (int k = 0; k < 3; k++)
                s->weight[i][k][p] = knot_weight(k, offset);
        }
        s->first[p] = first;
    }
}

// A sample as knots take it: a mean, and its moments along x, y and z about the middle knot.
typedef struct moments {
    _Alignas(64) real e[4][SUP_BLOCK][4];
} moments;

// Lanes of a batch that lie on one tile. Each asks for a cache line of `ahead`, which the next bin
// will need: a processor drops such requests when many come at once.
typedef struct stint {
    int first, end;
    const void *ahead;
} stint;

#ifdef __x86_64__
#include <immintrin.h>

#define WIDTH 512
#define TARGET __attribute__((target("avx512f,avx512vl,avx512dq,fma")))
#define REPEAT(q)                                                                                  \
    BY_PRECISION(*(q), _mm512_broadcast_f32x4(*(const __m128 *)(q)),                               \
                 _mm512_broadcast_f64x4(*(const __m256d *)(q)))
#include "particles/rows.h"

#define WIDTH 256
#define TARGET __attribute__((target("avx2,fma")))
#define REPEAT(q) BY_PRECISION(*(q), _mm256_broadcast_ps((const __m128 *)(q)), QUAD_AT(q))
#include "particles/rows.h"

#define WIDEST(name)                                                                               \
    (__builtin_cpu_supports("avx512vl")                                ? name##_512                \
     : __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? name##_256                \
                                                                       : name##_ONE_KNOT)
#else
#define WIDEST(name) name##_ONE_KNOT
#endif

enum { ONE_KNOT = 8 * sizeof(quad) };
#define WIDTH ONE_KNOT
#define TARGET
#define REPEAT(q) QUAD_AT(q)
#include "particles/rows.h"

// The bin that a piece has got to, with for gathering a copy of the knots under it.
typedef struct window {
    const sup_bin *bin, *loaded, *last;
    const sup_knot *knots;
    _Alignas(64) quad tile[TILE + 1]; // the widest vectors read a knot beyond
} window;

SUP_KERNEL void open_window(window *w, const sup_swarm *swarm, const sup_piece *piece,
                            const sup_knot *knots) {
    w->bin = swarm->bins + piece->bin;
    w->last = swarm->bins + swarm->bin_count - 1;
    w->loaded = NULL;
    w->knots = knots;
    w->tile[64] = w->tile[TILE] = (quad){0};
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
        const double *from = (const double *)(w->knots + 4 * rows * w->bin->blocks[corner]);
#pragma GCC unroll 16
        for (size_t row = 0; row < rows; row++) {
            real *to =
                (real *)(w->tile + corner_start(is_plane, corner) + row_start(is_plane, row));
#pragma omp simd
            for (size_t k = 0; k < 16; k++)
                to[k] = (real)from[16 * row + k];
        }
    }
    w->loaded = w->bin;
}

// The lane at which a bin ends in a batch.
SUP_KERNEL int run_end(const sup_bin *bin, size_t batch) {
    return (int)sup_size_min(bin->end - batch * SUP_BLOCK, SUP_BLOCK);
}

// Batches are gathered in order. A weight's slope is four times it, times the cells to its knot.
SUP_KERNEL void gather(bool is_plane, window *restrict w, size_t batch, const stencil *restrict s,
                       sample *restrict out) {
    moments m;
    for (int p = 0; p < SUP_BLOCK; p = run_end(w->bin, batch)) {
        w->bin += w->bin->end == batch * SUP_BLOCK + (size_t)p;
        if (w->loaded != w->bin)
            load_tile(is_plane, w);
        // Its lower blocks along z are most often this bin's upper ones.
        size_t block = (w->bin + (w->bin < w->last))->blocks[batch % 4 * 2 + 1];
        stint lanes = {p, run_end(w->bin, batch), w->knots + (is_plane ? 16 : 64) * block};
        WIDEST(gather_run)(is_plane, w->tile, s, lanes, &m);
    }
    LANES(p) {
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            real v = out->v[i][p] = m.e[0][p][i];
#pragma GCC unroll 3
            for (int j = 0; j < 3; j++)
                out->C[3 * i + j][p] =
                    is_plane && j == 2 ? 0 : 4 * (m.e[1 + j][p][i] - v * s->offset[j][p]);
        }
    }
}

// The bin that a piece has got to in scattering, and the last whose tile it has cleared.
typedef struct pen {
    size_t bin, cleared, end; // the last is the piece's, in particles
    quad *tiles;
    _Alignas(64) quad aside[TILE]; // what is yet to be added to its tile, two knots further on
    column zeros;                  // with a constant 0, GCC would interleave one number at a time
} pen;

SUP_KERNEL pen open_pen(const sup_swarm *swarm, const sup_piece *piece, size_t plane) {
    return (pen){piece->bin, SIZE_MAX, piece->end * SUP_BLOCK,
                 (quad *)swarm->tiles + plane * swarm->bin_count * sup_tile_knots(swarm)};
}

SUP_KERNEL void interleave(const column *restrict v, const real *restrict number,
                           real (*restrict quads)[4]) {
    LANES(p) {
        quads[p][0] = v[0][p];
        quads[p][1] = v[1][p];
        quads[p][2] = v[2][p];
        quads[p][3] = number[p];
    }
}

SUP_KERNEL void close_tile(bool is_plane, real *restrict aside, real *restrict tile) {
    for (size_t row = 0; row < (is_plane ? 8U : 64U); row++)
#pragma omp simd
        for (size_t n = 0; n < 16; n++) {
            tile[32 * row + 8 + n] += aside[32 * row + n];
            aside[32 * row + n] = 0;
        }
}

SUP_KERNEL void scatter(bool is_plane, const sup_swarm *swarm, pen *restrict to, size_t batch,
                        const stencil *restrict s, const sample *restrict in) {
    moments m;
    _Alignas(64) column middle[3], slopes[3][3];
    LANES(p) {
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            middle[i][p] = in->v[i][p];
#pragma GCC unroll 3
            for (int j = 0; j < 3 - is_plane; j++) {
                slopes[j][i][p] = 4 * in->C[3 * i + j][p];
                middle[i][p] -= slopes[j][i][p] * s->offset[j][p];
            }
        }
    }
    interleave(middle, in->number, m.e[0]);
    for (int j = 0; j < 3 - is_plane; j++)
        interleave(slopes[j], to->zeros, m.e[1 + j]);
    for (int p = 0; p < SUP_BLOCK; p = run_end(&swarm->bins[to->bin], batch)) {
        to->bin += swarm->bins[to->bin].end == batch * SUP_BLOCK + (size_t)p;
        quad *tile = to->tiles + to->bin * sup_tile_knots(swarm);
        if (to->cleared != to->bin)
            memset(tile, 0, sup_tile_knots(swarm) * sizeof *tile);
        to->cleared = to->bin;
        // The next piece's tile may be another thread's.
        bool is_last = swarm->bins[to->bin].end == to->end;
        stint lanes = {p, run_end(&swarm->bins[to->bin], batch),
                       is_last || is_plane ? tile : tile + TILE + batch % 4 * 128};
        WIDEST(scatter_run)(is_plane, tile, to->aside, s, lanes, &m);
        if (swarm->bins[to->bin].end == batch * SUP_BLOCK + (size_t)lanes.end)
            close_tile(is_plane, (real *)to->aside, (real *)tile);
    }
}

// Where the block under the k-th cover starts in that tile.
SUP_KERNEL const quad *cover_of(bool is_plane, const sup_swarm *swarm, size_t plane, size_t k) {
    return (const quad *)swarm->tiles +
           (plane * swarm->bin_count + swarm->covers[k] / 8) * sup_tile_knots(swarm) +
           corner_start(is_plane, swarm->covers[k] % 8);
}

// Sets a block of knots to the sum of its tiles in a plane, times a cell's volume. With `divides`,
// the vector is then divided by the number.
SUP_KERNEL void sum_block(bool is_plane, const sup_swarm *swarm, size_t plane, size_t block,
                          bool divides, sup_knot *restrict knots) {
    size_t rows = is_plane ? 4 : 16;
    _Alignas(64) real sum[16 * 16];
#pragma GCC unroll 16
    for (size_t row = 0; row < rows; row++)
#pragma omp simd
        for (size_t n = 0; n < 16; n++)
            sum[16 * row + n] = 0;
    size_t last = swarm->cover_start[swarm->block_count] - 1;
    for (size_t k = swarm->cover_start[block]; k < swarm->cover_start[block + 1]; k++) {
        const quad *from = cover_of(is_plane, swarm, plane, k),
                   *ahead = cover_of(is_plane, swarm, plane, sup_size_min(k + 4, last));
#pragma GCC unroll 16
        for (size_t row = 0; row < rows; row++) {
            __builtin_prefetch(ahead + row_start(is_plane, row));
#pragma omp simd
            for (size_t n = 0; n < 16; n++)
                sum[16 * row + n] += ((const real *)(from + row_start(is_plane, row)))[n];
        }
    }
    double volume = swarm->cell * swarm->cell * swarm->cell;
    knots += 4 * rows * block;
    for (size_t n = 0; n < 4 * rows; n++) {
        double number = sum[4 * n + 3], scale = !divides ? volume : number > 0 ? 1 / number : 0;
        knots[n].v.x = scale * sum[4 * n];
        knots[n].v.y = scale * sum[4 * n + 1];
        knots[n].v.z = is_plane ? 0 : scale * sum[4 * n + 2];
        knots[n].mass = volume * number;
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
