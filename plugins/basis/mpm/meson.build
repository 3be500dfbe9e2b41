sources += files('mpm.c', 'seeds.c')
builtins += 'basis_mpm'
sources += files('particles.c')
builtins += 'basis_particles'
