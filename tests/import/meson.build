test_sources += files('rod.c', 'test_command.c', 'test_keys.c', 'test_motion.c')
