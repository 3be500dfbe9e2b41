sources += files('dense.c', 'neighbours.c')
