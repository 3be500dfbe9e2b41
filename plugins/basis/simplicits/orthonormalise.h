// Makes trained skinning weights orthonormal, without changing their span.
#ifndef SUP_SIMPLICITS_ORTHONORMALISE_H
#define SUP_SIMPLICITS_ORTHONORMALISE_H

#include "math/network.h"
#include "samples.h"

// Rewrites the network's last layer. A weight that adds nothing to those before it becomes zero.
void sup_skin_orthonormalise(sup_network network, sup_skin_pool pool, sup_arena *scratch,
                             double *parameters);

#endif
