sources += files('check.c', 'kinds.c', 'registry.c', 'values.c')
