sources += files('gaps.c', 'swarm.c', 'sort.c', 'pass_single.c', 'pass_double.c', 'limit.c', 'strain.c')
sources += files('bonds.c', 'sweeps.c', 'throng.c')
sources += files('resident.c', 'resident_pass.c')
