sources += files('closed.c', 'contour.c', 'gauss.c', 'links.c', 'outline.c', 'region.c', 'rest.c',
  'shape.c', 'skin.c', 'solid.c', 'strips.c', 'voxels.c')
sources += files('tets.c')
