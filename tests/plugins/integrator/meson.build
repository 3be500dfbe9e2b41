test_sources += files('test_integrator.c')
