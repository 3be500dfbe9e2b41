// A quick estimate of the largest eigenvalue of K x = e M x, which allocates nothing.
#ifndef SUP_MATH_SPECTRUM_H
#define SUP_MATH_SPECTRUM_H

#include "math/lanczos.h"

// K is symmetric, and `inverse` applies the inverse of M, which may be semi-definite to leave rows
// out. `work` holds four vectors, of which the first is M times a random start. The estimate is
// from below, as a rule by less than a hundredth; it is never negative, and infinite if K is not
// finite.
double sup_spectrum_top(sup_operator K, sup_operator inverse, double *work);

#endif
