test_sources += files('test_grains.c', 'test_pictures.c', 'test_render.c')
