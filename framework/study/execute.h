// Carries out a plan: each run is found in the cache or simulated, and ends in a folder of `runs`.
#ifndef SUP_STUDY_EXECUTE_H
#define SUP_STUDY_EXECUTE_H

#include "study/plan.h"

// A run that fails gets its cause, and the others go on. False only if results cannot be stored.
bool sup_execute(sup_context *context, const sup_plan *plan, const char *runs, size_t jobs);

#endif
