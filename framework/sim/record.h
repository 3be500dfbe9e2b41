// What a run records of the motion: history.csv, each body's probes, and its frames.
#ifndef SUP_SIM_RECORD_H
#define SUP_SIM_RECORD_H

#include "sim/system.h"

typedef struct sup_record sup_record;

// What metrics.json takes from the history.
typedef struct sup_summary {
    double min_distance;               // over all steps; infinite if nothing can meet
    sup_vec3 *forces;                  // of each obstacle, in the last step
    sup_vec3 *velocity, *acceleration; // of each body's center of mass, likewise
    double first_energy, energy;       // kinetic and elastic, at the start and now
    sup_vec3 first_momentum;
    double momentum_change; // the most that it has been from that
} sup_summary;

// Creates the bodies' folders under `out`. NULL after a failure.
sup_record *sup_record_create(sup_system *system, const char *out, bool sketched);
// Records the system after a step, or as step 0 at the start.
bool sup_record_step(sup_record *record, size_t step, int iterations);
const sup_summary *sup_record_summary(const sup_record *record);
// Writes the history and the probes recorded so far.
bool sup_record_finish(sup_record *record);
// Then writes the replay, the sketches and the pictures, where those are wanted.
bool sup_record_draw(sup_record *record, sup_arena *scratch);

// Returns the kinetic energy of all the bodies, and sets their momentum.
double sup_record_motion(sup_system *system, sup_vec3 *momentum);
// The mean of a system's vector over one body's mass.
sup_vec3 sup_record_mean(const sup_member *member, const sup_vec3 *x);

#endif
