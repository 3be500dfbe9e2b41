test_sources += files('test_network.c')
