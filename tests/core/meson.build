test_sources += files('test_context.c', 'test_files.c', 'test_inflate.c', 'test_memory.c', 'test_npy.c', 'test_text.c')
