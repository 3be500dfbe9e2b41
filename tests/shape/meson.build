test_sources += files('test_contour.c', 'test_solid.c')
test_sources += files('test_hull.c')
