sources += files('cage.c', 'embed.c', 'fem.c', 'prune.c', 'sides.c', 'voxel.c')
builtins += ['basis_fem', 'basis_voxel', 'basis_cage']
