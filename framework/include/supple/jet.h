// Numbers that carry their derivatives: forward-mode differentiation with hyper-dual numbers (Fike
// and Alonso 2011). An energy is written with the macros at the end, which take jets or doubles.
#ifndef SUPPLE_JET_H
#define SUPPLE_JET_H

#include "supple/algebra.h"

// A value, its derivatives along two directions a and b, and its second derivative along both.
typedef struct sup_jet {
    double value, a, b, ab;
} sup_jet;

// f(x), given f, f' and f'' at x.value. Any other function of one number is one call of this.
SUP_KERNEL sup_jet sup_jet_chain(sup_jet x, double f, double slope, double curvature) {
    return (sup_jet){f, slope * x.a, slope * x.b, slope * x.ab + curvature * x.a * x.b};
}

SUP_KERNEL sup_jet sup_jet_constant(double x) { return (sup_jet){x, 0, 0, 0}; }
SUP_KERNEL sup_jet sup_jet_same(sup_jet x) { return x; }
SUP_KERNEL sup_jet sup_jet_add(sup_jet x, sup_jet y) {
    return (sup_jet){x.value + y.value, x.a + y.a, x.b + y.b, x.ab + y.ab};
}
SUP_KERNEL sup_jet sup_jet_sub(sup_jet x, sup_jet y) {
    return (sup_jet){x.value - y.value, x.a - y.a, x.b - y.b, x.ab - y.ab};
}
SUP_KERNEL sup_jet sup_jet_mul(sup_jet x, sup_jet y) {
    return (sup_jet){x.value * y.value, x.a * y.value + x.value * y.a,
                     x.b * y.value + x.value * y.b,
                     x.ab * y.value + x.a * y.b + x.b * y.a + x.value * y.ab};
}
SUP_KERNEL sup_jet sup_jet_div(sup_jet x, sup_jet y) {
    double r = 1 / y.value;
    return sup_jet_mul(x, sup_jet_chain(y, r, -r * r, 2 * r * r * r));
}
SUP_KERNEL sup_jet sup_jet_square(sup_jet x) {
    return sup_jet_chain(x, x.value * x.value, 2 * x.value, 2);
}
SUP_KERNEL sup_jet sup_jet_sqrt(sup_jet x) {
    double root = sqrt(x.value), slope = 0.5 / root;
    return sup_jet_chain(x, root, slope, -2 * slope * slope * slope);
}
SUP_KERNEL sup_jet sup_jet_log(sup_jet x) {
    double r = 1 / x.value;
    return sup_jet_chain(x, log(x.value), r, -r * r);
}
SUP_KERNEL sup_jet sup_jet_exp(sup_jet x) {
    double f = exp(x.value);
    return sup_jet_chain(x, f, f, f);
}
// At zero, a derivative that would be infinite is given as zero.
SUP_KERNEL sup_jet sup_jet_pow(sup_jet x, double power) {
    double f = pow(x.value, power), r = 1 / x.value, slope = power * f * r;
    return sup_jet_chain(x, f, x.value != 0 ? slope : (power == 1 ? 1.0 : 0.0),
                         x.value != 0 ? (power - 1) * slope * r : (power == 2 ? 2.0 : 0.0));
}
SUP_KERNEL sup_jet sup_jet_positive(sup_jet x) {
    return sup_jet_chain(x, sup_max(x.value, 0), x.value > 0 ? 1.0 : 0.0, 0);
}

#define SUP_JET(x) _Generic((x), sup_jet : sup_jet_same, default : sup_jet_constant)(x)
#define SUP_FOLD2(f, a, b) f(SUP_JET(a), SUP_JET(b))
#define SUP_FOLD3(f, a, b, c) f(SUP_FOLD2(f, a, b), SUP_JET(c))
#define SUP_FOLD4(f, a, b, c, d) f(SUP_FOLD3(f, a, b, c), SUP_JET(d))
#define SUP_FOLD5(f, a, b, c, d, e) f(SUP_FOLD4(f, a, b, c, d), SUP_JET(e))
#define SUP_FOLD_PICK(a, b, c, d, e, fold, ...) fold
#define SUP_FOLD(f, ...)                                                                           \
    SUP_FOLD_PICK(__VA_ARGS__, SUP_FOLD5, SUP_FOLD4, SUP_FOLD3, SUP_FOLD2, , )(f, __VA_ARGS__)

#define sup_add(...) SUP_FOLD(sup_jet_add, __VA_ARGS__) // of two to five terms
#define sup_mul(...) SUP_FOLD(sup_jet_mul, __VA_ARGS__) // of two to five factors
#define sup_sub(x, y) SUP_FOLD2(sup_jet_sub, x, y)
#define sup_div(x, y) SUP_FOLD2(sup_jet_div, x, y)
#define sup_square(x) sup_jet_square(SUP_JET(x))
#define sup_sqrt(x) sup_jet_sqrt(SUP_JET(x))
#define sup_log(x) sup_jet_log(SUP_JET(x))
#define sup_exp(x) sup_jet_exp(SUP_JET(x))
#define sup_pow(x, power) sup_jet_pow(SUP_JET(x), power) // the power is a double
#define sup_positive(x) sup_jet_positive(SUP_JET(x))     // max(x, 0)

#endif
