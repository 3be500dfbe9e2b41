sources += files('cuts.c', 'envelopes.c', 'tets.c', 'voronoi.c')
sources += files('closed.c', 'contour.c', 'gauss.c', 'hull.c', 'links.c', 'obstacle.c', 'outline.c', 'parts.c', 'region.c',
  'rest.c', 'shape.c', 'skin.c', 'solid.c', 'strips.c', 'voxels.c')
sources += files('cells.c', 'cells_reduce.c', 'cells_split.c', 'cells_wrap.c', 'hull_points.c', 'slots.c')
