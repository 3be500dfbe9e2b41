// Between a run of particles and their tile. Three knots along the last axis lie in a row, and a
// vector spans as many of them as it can: with four floats to a knot, 512 bits take the whole row,
// and a fourth knot of no weight. transfer.h includes this once for each width, after defining
//   WIDTH      the bits of a vector
//   TARGET     the attribute of a function that may use them
//   REPEAT(q)  the vector of copies of the quad at q
#define PASTE(name, width) name##_##width
#define NAME(name, width) PASTE(name, width)
#define span NAME(span, WIDTH)
#define SPAN (sizeof(span) / sizeof(quad))
#define SPAN_AT(place) (*(span *)(place))

typedef real span __attribute__((vector_size(WIDTH / 8), aligned(sizeof(real)), may_alias));

// The sum of three things by their weights along an axis, and its moment about the middle one.
#define MOMENT(axis, of) (s->weight[axis][2][p] * (of)[2] - s->weight[axis][0][p] * (of)[0])
#define MEAN(axis, of)                                                                             \
    (s->weight[axis][0][p] * (of)[0] + s->weight[axis][1][p] * (of)[1] +                           \
     s->weight[axis][2][p] * (of)[2])

TARGET SUP_KERNEL void NAME(gather_one, WIDTH)(bool is_plane, const quad *restrict tile,
                                               const stencil *restrict s, int p,
                                               moments *restrict out) {
    union {
        span spans[4 / SPAN];
        quad knots[4];
    } mean, by_x, by_y;
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k += SPAN) {
        span sheets[3], rises[3];
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++) {
            const quad *least = tile + s->first[p] + k + (is_plane ? 8 : 64) * i;
            if (is_plane) {
                sheets[i] = SPAN_AT(least);
                continue;
            }
            span rows[3] = {SPAN_AT(least), SPAN_AT(least + 8), SPAN_AT(least + 16)};
            sheets[i] = MEAN(1, rows);
            rises[i] = MOMENT(1, rows);
        }
        mean.spans[k / SPAN] = MEAN(0, sheets);
        by_x.spans[k / SPAN] = MOMENT(0, sheets);
        if (!is_plane)
            by_y.spans[k / SPAN] = MEAN(0, rises);
    }
    int last = is_plane ? 1 : 2;
    QUAD_AT(out->e[0][p]) = MEAN(last, mean.knots);
    QUAD_AT(out->e[1][p]) = MEAN(last, by_x.knots);
    QUAD_AT(out->e[1 + last][p]) = MOMENT(last, mean.knots);
    if (!is_plane)
        QUAD_AT(out->e[2][p]) = MEAN(last, by_y.knots);
}

// A store across two cache lines costs double. So the four knots start at an even place, and those
// that start at 2 are kept aside, at the start of their row.
TARGET SUP_KERNEL void NAME(scatter_one, WIDTH)(bool is_plane, quad *tile, quad *aside,
                                                const stencil *restrict s, int p,
                                                const moments *restrict in) {
    int last = is_plane ? 1 : 2;
    size_t first = (size_t)s->first[p], odd = SPAN > 1 ? first & 1U : 0;
    tile = SPAN == 1 ? tile + first : (first & 2U ? aside : tile) + (first & ~(size_t)3);
    __asm__("" : "+r"(tile)); // or GCC would work out each row's address anew
    const spline *shape = &SPLINES[odd];
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k += SPAN) {
        span away = s->offset[last][p] - SPAN_AT(shape->peak + k),
             weight = SPAN_AT(shape->height + k) + SPAN_AT(shape->bend + k) * away * away,
             middle = weight * ((span)REPEAT(in->e[0][p]) +
                                SPAN_AT(shape->place + k) * (span)REPEAT(in->e[1 + last][p])),
             by_x = weight * (span)REPEAT(in->e[1][p]), by_y = weight * (span)REPEAT(in->e[2][p]),
             sheets[3] = {middle - by_x, middle, middle + by_x};
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++) {
            span sheet = s->weight[0][i][p] * sheets[i], rise = s->weight[0][i][p] * by_y,
                 rows[3] = {sheet - rise, sheet, sheet + rise};
            if (is_plane) {
                SPAN_AT(tile + 8 * i + k) += sheet;
                continue;
            }
#pragma GCC unroll 3
            for (size_t j = 0; j < 3; j++)
                SPAN_AT(tile + 64 * i + 8 * j + k) += s->weight[1][j][p] * rows[j];
        }
    }
}

TARGET static void NAME(gather_run, WIDTH)(bool is_plane, const quad *tile, const stencil *s,
                                           stint lanes, moments *out) {
    for (int p = lanes.first; p < lanes.end && is_plane; p++)
        NAME(gather_one, WIDTH)(true, tile, s, p, out);
    for (int p = lanes.first; p < lanes.end && !is_plane; p++) {
        __builtin_prefetch((const char *)lanes.ahead + 64L * p);
        // A fused pass skips the columns from SUP_V, and the processor's own guesses lose track.
        for (size_t at = 0; at < SUP_V * sizeof(real); at += SUP_V * sizeof(float))
            __builtin_prefetch(s->next + SUP_V * sizeof(real) * p + at);
        NAME(gather_one, WIDTH)(false, tile, s, p, out);
    }
}

TARGET static void NAME(scatter_run, WIDTH)(bool is_plane, quad *tile, quad *aside,
                                            const stencil *s, stint lanes, const moments *in) {
    for (int p = lanes.first; p < lanes.end && is_plane; p++)
        NAME(scatter_one, WIDTH)(true, tile, aside, s, p, in);
    for (int p = lanes.first; p < lanes.end && !is_plane; p++) {
        __builtin_prefetch((const char *)lanes.ahead + 64L * p);
        NAME(scatter_one, WIDTH)(false, tile, aside, s, p, in);
    }
}

#undef span
#undef WIDTH
#undef TARGET
#undef REPEAT
