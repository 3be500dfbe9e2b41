sources += files('gauss.c', 'links.c', 'region.c', 'rest.c', 'shape.c', 'solid.c')
