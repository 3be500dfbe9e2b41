// A setting that OpenMP reads from the environment as it loads, before the program can act.
#ifndef SUP_CLI_TUNING_H
#define SUP_CLI_TUNING_H

// Starts the program again with it. Returns if the user has set it, or if that cannot be done.
void sup_tuning_apply(char **words);

#endif
