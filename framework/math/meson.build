sources += files('cloud.c', 'decompose.c', 'dense.c', 'factor.c', 'grid.c', 'lanczos.c', 'neighbours.c', 'panels.c', 'symmetric.c')
sources += files('bvh.c', 'bvh_crossings.c', 'bvh_nearest.c', 'bvh_winding.c')
sources += files('network.c', 'network_adam.c')
sources += files('spectrum.c', 'tets.c')
sources += files('formula.c', 'formula_graph.c', 'formula_parse.c', 'formula_range.c',
  'formula_text.c')
sources += files('harmonics.c', 'raster.c', 'splats.c')
