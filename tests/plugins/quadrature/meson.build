test_sources += files('test_quadrature.c')
