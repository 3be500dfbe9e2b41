sources += files('cloud.c', 'dense.c', 'grid.c', 'neighbours.c')
sources += files('network.c', 'network_adam.c')
