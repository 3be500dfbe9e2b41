sources += files('affine.c', 'mpm.c')
builtins += ['basis_affine', 'basis_mpm']
subdir('fem')
subdir('qgmls')
subdir('modal')
subdir('rkpm')
subdir('simplicits')
sources += files('skinning_eigenmodes.c')
builtins += 'basis_skinning_eigenmodes'
