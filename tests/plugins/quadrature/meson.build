test_sources += files('test_fitted.c', 'test_quadrature.c')
