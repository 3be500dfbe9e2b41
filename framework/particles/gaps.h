// Sand and fluids part without stress, and keep the gap in F so that it can close. In a spray that
// gap grows without bound, and what lands again would never bear load, nor take up room.
#ifndef SUP_PARTICLES_GAPS_H
#define SUP_PARTICLES_GAPS_H

#include "particles/swarm.h"

// Cuts each gap in a troop down to what its particle's room explains, by the masses of the knots
// about it. `depth` is a cell's extent in z.
void sup_troop_close_gaps(const sup_swarm *swarm, size_t troop, const sup_knot *knots,
                          double depth);

#endif
