sources += files('basis.c', 'kernels.c', 'modes.c', 'nodes.c', 'rkpm.c')
builtins += 'basis_rkpm'
