sources += files('gauss.c', 'links.c', 'region.c', 'rest.c', 'shape.c', 'skin.c', 'solid.c',
  'strips.c')
