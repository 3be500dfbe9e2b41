test_sources += files('test_solid.c')
