test_sources += files('test_islands.c', 'test_hulls.c', 'test_overlap.c')
test_sources += files('test_beam.c', 'test_coupled.c', 'test_split.c', 'test_inelastic.c', 'test_particles_implicit.c', 'test_pins.c', 'test_placer.c', 'test_plane.c', 'test_potential.c', 'test_run.c')
test_sources += files('test_moving.c', 'test_obstacles.c', 'test_pairs.c')
test_sources += files('test_particles_faults.c', 'test_particles_laws.c', 'test_particles_obstacles.c', 'test_particles_pins.c')
