test_sources += files('scene.c', 'support.c')
