test_sources += files('point.c', 'test_learned.c', 'test_stand_in.c')
