test_sources += files('test_factor.c', 'test_network.c', 'test_small.c')
test_sources += files('test_algebra.c', 'test_formula.c', 'test_neighbours.c')
test_sources += files('test_raster.c', 'test_splats.c')
