sources += files('affine.c')
builtins += 'basis_affine'
subdir('fem')
subdir('qgmls')
subdir('modal')
subdir('mpm')
subdir('rkpm')
subdir('simplicits')
sources += files('skinning_eigenmodes.c')
builtins += 'basis_skinning_eigenmodes'
