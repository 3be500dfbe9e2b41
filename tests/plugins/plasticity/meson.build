test_sources += files('test_plasticity.c')
