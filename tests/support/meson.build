test_sources += files('checks.c', 'scene.c', 'support.c')
