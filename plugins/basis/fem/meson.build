sources += files('embed.c', 'fem.c', 'sides.c')
builtins += 'basis_fem'
