sources += files('embed.c', 'fem.c', 'prune.c', 'sides.c', 'voxel.c')
builtins += ['basis_fem', 'basis_voxel']
