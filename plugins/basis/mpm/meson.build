sources += files('mpm.c', 'seeds.c')
builtins += 'basis_mpm'
