test_sources += files('test_output.c')
