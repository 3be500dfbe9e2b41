test_sources += files('test_explicit.c', 'test_integrator.c')
