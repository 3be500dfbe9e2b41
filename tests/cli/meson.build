test_sources += files('program.c', 'test_commands.c', 'test_manual.c', 'test_refusals.c')
