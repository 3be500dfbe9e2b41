// Passes in single precision.
#define SUP_REAL float
#include "particles/pass.h"

void sup_pass_single(sup_swarm *swarm, const sup_pass *pass) { run_pass(swarm, pass); }
