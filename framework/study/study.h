// An experiment from its unchecked tree to its files.
#ifndef SUP_STUDY_STUDY_H
#define SUP_STUDY_STUDY_H

#include "config/node.h"

// `options->out` must be given. Fails, after writing everything, if any run did.
bool sup_study_run(sup_context *context, sup_node *root, const char *file,
                   const sup_run_options *options);

// Checks every run, and returns the experiment as YAML, with the defaults that its runs share.
// NULL after a failure.
const char *sup_study_validate(sup_context *context, sup_node *root, const char *const *overrides);

// Among an experiment's results: {"format": 1, "runs": [{"name": FOLDER, "label": WORDS}]}.
#define SUP_STUDY_INDEX "runs/.index.json"

#endif
