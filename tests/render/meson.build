test_sources += files('test_pictures.c', 'test_render.c')
