// What the program's own viewer sees of a simulation, beyond supple.h.
#ifndef SUP_LIVE_SIMULATION_H
#define SUP_LIVE_SIMULATION_H

#include "sim/system.h"

// For the viewer. The system is another, and the count of builds one higher, after a call that had
// to make the tables anew.
const sup_system *sup_simulation_system(const sup_simulation *simulation);
size_t sup_simulation_builds(const sup_simulation *simulation);

#endif
