sources += files('diffusion.c', 'elastogen.c', 'fit.c', 'metric.c', 'stencil.c', 'subspace.c')
builtins += 'integrator_elastogen'
