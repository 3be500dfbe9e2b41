test_sources += files('test_material.c')
