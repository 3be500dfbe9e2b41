test_sources += files('test_metrics.c')
