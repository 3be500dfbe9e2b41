// Generalised moving least squares: the shape functions of kernels that carry derivatives.
#ifndef SUP_BASIS_GMLS_H
#define SUP_BASIS_GMLS_H

#include "supple/algebra.h"
#include "supple/supple.h"

enum { SUP_GMLS_TERMS = 10, SUP_GMLS_ENTRIES = 28 };

// The monomials of a polynomial, which also name the derivatives that a kernel carries: 1; x, y, z;
// xx, xy, xz, yy, yz, zz; less those of too high a degree, and in a plane those with z.
typedef struct sup_gmls {
    size_t terms;
    int powers[SUP_GMLS_TERMS][3];
    int axis_term[3]; // the monomials x, y and z; -1 for none
    // Derivative a of the monomial `of` is `factor` times the monomial `left`. Those that are not
    // zero are the entries from start[a] up to start[a + 1].
    size_t start[SUP_GMLS_TERMS + 1];
    struct {
        size_t of, left;
        double factor;
    } entries[SUP_GMLS_ENTRIES];
} sup_gmls;

sup_gmls sup_gmls_create(int order, int dimensions);

// A kernel, as seen from a point.
typedef struct sup_gmls_kernel {
    size_t column;   // of its first function
    sup_vec3 offset; // from the point to its centre
    double length;   // that its derivatives are scaled by
    double weight;
    sup_vec3 slope;             // the gradient of the weight
    double P[SUP_GMLS_ENTRIES]; // for sup_gmls_evaluate to work in
} sup_gmls_kernel;

// Sets the functions of one or more kernels of positive weight, in value [columns] and in gradient
// [3][columns], which may be NULL. The coefficient of a function is its derivative of the field at
// the kernel's centre, times the length to its degree, and times the root of 2 if it is mixed.
void sup_gmls_evaluate(const sup_gmls *gmls, size_t count, sup_gmls_kernel *kernels, size_t columns,
                       double *value, double *gradient);

#endif
