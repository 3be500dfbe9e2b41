test_sources += files('test_layers.c', 'test_yaml.c')
