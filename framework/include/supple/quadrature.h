// The quadrature kind: where a body's mass and energy are summed.
#ifndef SUPPLE_QUADRATURE_H
#define SUPPLE_QUADRATURE_H

#include "supple/body.h"

typedef struct sup_quadrature_vtable {
    // Positive weights that sum to the volume of setup->body, allocated in setup->arena.
    sup_rule (*rule)(const void *self, const sup_setup *setup);
} sup_quadrature_vtable;

#endif
