// The quadrature kind: where a body's mass and energy are summed.
#ifndef SUPPLE_QUADRATURE_H
#define SUPPLE_QUADRATURE_H

#include "supple/body.h"

// A body's shape functions, ramps and lifts included, at the points of a rule in one material.
typedef struct sup_samples {
    sup_rule rule;
    size_t functions;
    const double *gradient; // [rule.count][3][functions]
} sup_samples;

typedef struct sup_quadrature_vtable {
    // Positive weights that sum to the volume of setup->body, allocated in setup->arena.
    sup_rule (*rule)(const void *self, const sup_setup *setup);
    // Optional, and for global bases only. Gives the points of `rule` new weights for the elastic
    // energy, one material at a time; those left at zero are dropped. The host caches them, and
    // still sums mass and loads by `rule`.
    void (*fit)(const void *self, sup_arena *scratch, const sup_samples *samples, double *weights);
} sup_quadrature_vtable;

#endif
