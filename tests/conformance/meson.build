test_sources += files('planted.c', 'test_faults.c', 'test_matter_faults.c', 'test_particle_faults.c')
test_sources += files('test_pairings.c')
