test_sources += files('test_inspect.c')
