sources += files('cloud.c', 'dense.c', 'factor.c', 'grid.c', 'lanczos.c', 'neighbours.c', 'symmetric.c')
sources += files('network.c', 'network_adam.c')
sources += files('spectrum.c')
sources += files('formula.c', 'formula_graph.c', 'formula_parse.c', 'formula_text.c')
