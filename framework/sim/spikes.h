// How far embedded splats have been drawn out, whatever limit pictures put on that.
#ifndef SUP_SIM_SPIKES_H
#define SUP_SIM_SPIKES_H

#include "sim/system.h"

typedef struct sup_spikes {
    // Of a splat's longest axis over that at rest: the median, 99.9th percentile and maximum.
    double median, high, most;
    double longest; // the greatest standard deviation that any has gained, in metres
    // The share of splats with an end, at two standard deviations, outside the elements: at rest
    // and now. NaN unless those are linear tetrahedra.
    double outside_at_rest, outside;
} sup_spikes;

// For a body that embeds its splats.
sup_spikes sup_spikes_measure(const sup_system *system, size_t body);

#endif
