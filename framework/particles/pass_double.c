// Passes in double precision.
#include "particles/pass.h"

void sup_pass_double(sup_swarm *swarm, const sup_pass *pass) { run_pass(swarm, pass); }
