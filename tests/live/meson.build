test_sources += files('host.c', 'test_changes.c', 'test_forces.c', 'test_simulation.c')
