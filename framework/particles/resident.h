// A swarm whose particles and knots live on a device, for explicit substeps. Its passes take any
// knots of the host's to stand for the device's own: `motion` and `sum` for one grid, and `old` and
// `plain` for another. A pass moves, and then measures or scatters. The host still sorts.
#ifndef SUP_PARTICLES_RESIDENT_H
#define SUP_PARTICLES_RESIDENT_H

#include "matter/flow_device.h"
#include "particles/jobs.h"
#include "particles/swarm.h"

// Memory on the device that is kept from one use to the next. It starts as {0}.
typedef struct sup_buffer {
    sup_arena *arena;
    size_t bytes;
    void *memory;
} sup_buffer;

typedef struct sup_quarters {
    sup_buffer data, id, billets;
    bool is_ahead; // of the host's copy
} sup_quarters;

typedef struct sup_resident {
    sup_device *device;
    bool is_behind;         // the host has changed the particles, and perhaps their bins
    sup_quarters *quarters; // of each troop
    sup_buffer bins, corners, knots, plain;
    sup_muster *musters; // of each troop
    // The numbers that a kernel raises: a stray, and then each troop's alarm; or any other two.
    double *peaks, *fetched_peaks;
    // For the largest troop.
    sup_flow_room room;
    sup_mat3_block *F, *P;
    double *stored;
} sup_resident;

// What the device has no code for in a substance, as a user would name it; or NULL.
const char *sup_resident_lack(const sup_substance *substance);
// Once all its troops are enlisted. Their plugins have passed sup_device_require.
void sup_swarm_reside(sup_swarm *swarm, sup_device *device);

// Copies bytes of the host's to a buffer, and returns its memory.
void *sup_buffer_send(const sup_swarm *swarm, sup_buffer *buffer, const void *items, size_t bytes);
// Sends whatever the host has changed. False if the swarm is not sorted, and so has nothing there.
bool sup_resident_update(const sup_swarm *swarm);
sup_squad sup_troop_squad(const sup_swarm *swarm, size_t index);

// Sets the alarms and the worst particles of a troop's pieces, which otherwise hold only the
// greatest alarm. With no device, they are set already.
void sup_troop_fetch_worst(const sup_swarm *swarm, size_t troop);
void sup_resident_fetch_knots(const sup_swarm *swarm, sup_knot *knots);
// The speed of the fastest knot; infinite if any is not a number.
double sup_resident_fastest(const sup_swarm *swarm);

// As in sup_tug_job.
void sup_troop_tug(const sup_swarm *swarm, size_t troop, sup_tug tug, double scale,
                   sup_vec3 *impulse);
sup_extremes sup_troop_extremes(const sup_swarm *swarm, size_t troop, sup_tug tug);

#endif
