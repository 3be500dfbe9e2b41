// What a reader needs to know of how a table was made. It names no folder of this machine.
#ifndef SUP_STUDY_PROVENANCE_H
#define SUP_STUDY_PROVENANCE_H

#include "study/plan.h"

// Plain text, not yet escaped for any format.
typedef struct sup_provenance {
    const char *title;
    const char *command;   // that makes the table again
    const char *hardware;  // each kind that a run used, joined by semicolons
    const char *reference; // what errors are measured against, or NULL
    const sup_plugin **cited;
    size_t cited_count;
} sup_provenance;

// After the runs have been measured.
sup_provenance sup_provenance_create(const sup_context *context, sup_arena *arena,
                                     const sup_plan *plan, const char *file,
                                     const char *const *overrides);

#endif
