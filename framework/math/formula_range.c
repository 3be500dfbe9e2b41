// Interval arithmetic for the operations of a formula.
#include "math/formula_graph.h"

static const sup_limits whole = {-INFINITY, INFINITY}, undefined = {NAN, NAN};

// Of four values at corners, where infinities may have met.
static sup_limits hull(double a, double b, double c, double d) {
    if (isnan(a) || isnan(b) || isnan(c) || isnan(d))
        return whole;
    return (sup_limits){sup_min(sup_min(a, b), sup_min(c, d)),
                        sup_max(sup_max(a, b), sup_max(c, d))};
}

static sup_limits between(double a, double b) { return hull(a, a, b, b); }

static sup_limits through(double (*monotone)(double), sup_limits a, double least, double most) {
    if (a.high < least || a.low > most)
        return undefined;
    return between(monotone(sup_max(a.low, least)), monotone(sup_min(a.high, most)));
}

static sup_limits magnitude(sup_limits a) {
    return (sup_limits){sup_max(sup_max(a.low, -a.high), 0), sup_max(-a.low, a.high)};
}

static bool meets(sup_limits a, double at, double period) {
    return at + period * ceil((a.low - at) / period) <= a.high;
}

static sup_limits wave(double (*function)(double), sup_limits a, double crest) {
    sup_limits ends = between(function(a.low), function(a.high));
    return (sup_limits){meets(a, crest + SUP_PI, 2 * SUP_PI) ? -1 : sup_max(ends.low, -1),
                        meets(a, crest, 2 * SUP_PI) ? 1 : sup_min(ends.high, 1)};
}

static sup_limits corners(double (*function)(double, double), sup_limits a, sup_limits b) {
    return hull(function(a.low, b.low), function(a.low, b.high), function(a.high, b.low),
                function(a.high, b.high));
}

static double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

static sup_limits inverse(sup_limits a) {
    if (a.low < 0 && a.high > 0)
        return whole;
    return (sup_limits){a.high == 0 ? -INFINITY : 1 / a.high, a.low == 0 ? INFINITY : 1 / a.low};
}

static sup_limits of_one(sup_operation operation, sup_limits a) {
    switch (operation) {
    case SUP_OP_ABS:
        return magnitude(a);
    case SUP_OP_SQRT:
        return through(sqrt, a, 0, INFINITY);
    case SUP_OP_LOG:
        return through(log, a, 0, INFINITY);
    case SUP_OP_EXP:
        return between(exp(a.low), exp(a.high));
    case SUP_OP_SIN:
        return wave(sin, a, SUP_PI / 2);
    case SUP_OP_COS:
        return wave(cos, a, 0);
    case SUP_OP_TAN:
        return meets(a, SUP_PI / 2, SUP_PI) ? whole : between(tan(a.low), tan(a.high));
    case SUP_OP_ASIN:
        return through(asin, a, -1, 1);
    case SUP_OP_ACOS:
        return through(acos, a, -1, 1);
    case SUP_OP_ATAN:
        return between(atan(a.low), atan(a.high));
    case SUP_OP_SINH:
        return between(sinh(a.low), sinh(a.high));
    case SUP_OP_COSH:
        return through(cosh, magnitude(a), 0, INFINITY);
    case SUP_OP_TANH:
        return between(tanh(a.low), tanh(a.high));
    default:
        return whole;
    }
}

sup_limits sup_operation_range(sup_operation operation, sup_limits a, sup_limits b, bool same) {
    if (isnan(a.low) || isnan(b.low))
        return undefined;
    switch (operation) {
    case SUP_OP_ADD:
        return between(a.low + b.low, a.high + b.high);
    case SUP_OP_SUB:
        return between(a.low - b.high, a.high - b.low);
    case SUP_OP_MUL:
        return same ? corners(times, magnitude(a), magnitude(a)) : corners(times, a, b);
    case SUP_OP_CHAIN:
        return corners(times, a, b);
    case SUP_OP_ABOVE:
        return (sup_limits){a.low > b.high, a.high > b.low};
    case SUP_OP_DIV:
        return corners(times, a, inverse(b));
    case SUP_OP_MIN:
        return (sup_limits){sup_min(a.low, b.low), sup_min(a.high, b.high)};
    case SUP_OP_MAX:
        return (sup_limits){sup_max(a.low, b.low), sup_max(a.high, b.high)};
    case SUP_OP_POW: // a negative base has only whole powers
        if (a.low < 0 && meets(b, 0, 1))
            return whole;
        return a.high < 0 ? undefined : corners(pow, (sup_limits){sup_max(a.low, 0), a.high}, b);
    case SUP_OP_ATAN2: // it jumps along the negative half of the axis
        return b.low <= 0 && a.low <= 0 && a.high >= 0 ? (sup_limits){-SUP_PI, SUP_PI}
                                                       : corners(atan2, a, b);
    default:
        return of_one(operation, a);
    }
}
