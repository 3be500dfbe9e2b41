// Sorting of numbers, none of which is NaN.
#ifndef SUP_MATH_SORT_H
#define SUP_MATH_SORT_H

#include <stdlib.h>

static inline int sup_number_order(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

// In ascending order.
static inline void sup_numbers_sort(size_t count, double *numbers) {
    qsort(numbers, count, sizeof *numbers, sup_number_order);
}

#endif
