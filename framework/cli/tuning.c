// By default an idle thread spins for milliseconds. Whenever another program runs, it does so on
// the core that its busy partner is waiting for.
#include "cli/tuning.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

static const char SPINS[] = "4000"; // some tens of microseconds

void sup_tuning_apply(char **words) {
    char program[PATH_MAX];
    if (!getenv("OMP_WAIT_POLICY") && !getenv("GOMP_SPINCOUNT") &&
        realpath("/proc/self/exe", program) && setenv("GOMP_SPINCOUNT", SPINS, 0) == 0)
        execv(program, words);
}
