sources += files('embed.c', 'fem.c', 'prune.c', 'sides.c')
builtins += 'basis_fem'
