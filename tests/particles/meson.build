test_sources += files('cloud.c', 'test_rows.c', 'test_stress.c', 'test_swarm.c')
test_sources += files('test_bonds.c')
