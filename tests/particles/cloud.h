// Particles with no scene around them.
#ifndef SUP_TESTS_CLOUD_H
#define SUP_TESTS_CLOUD_H

#include "particles/swarm.h"
#include "support/scene.h"

// For explicit steps. Each argument is the keys of a YAML map; the second may be NULL.
const sup_substance *test_substance(const char *material, const char *plasticity);
// One troop that uses APIC, on cells of 0.25 m, with room for `count` particles.
sup_swarm *test_swarm(const sup_substance *substance, bool is_plane, bool is_single, size_t count);
// The grid after the stress has acted for `kick` seconds.
sup_knot *test_scatter(sup_swarm *swarm, double kick);

#endif
