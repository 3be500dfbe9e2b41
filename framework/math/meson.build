sources += files('cloud.c', 'dense.c', 'grid.c', 'neighbours.c')
