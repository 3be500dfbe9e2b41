test_sources += files('test_simplicits.c', 'test_simplicits_loss.c')
