// Numbers from 0 to 1 that spread evenly, however many of the first are taken.
#ifndef SUP_MATH_GOLDEN_H
#define SUP_MATH_GOLDEN_H

#include <math.h>
#include <stddef.h>

static inline double sup_golden(size_t index) {
    return fmod((double)index * 0.6180339887498949, 1);
}

#endif
