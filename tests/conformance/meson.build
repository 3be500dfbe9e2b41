test_sources += files('planted.c', 'test_faults.c')
