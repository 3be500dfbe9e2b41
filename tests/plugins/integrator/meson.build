test_sources += files('test_explicit.c', 'test_integrator.c')
test_sources += files('test_local_global.c')
test_sources += files('test_xpbd.c')
test_sources += files('test_xpbi.c')
