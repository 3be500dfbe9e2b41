sources += files('affine.c')
builtins += 'basis_affine'
subdir('fem')
subdir('qgmls')
subdir('modal')
subdir('rkpm')
subdir('simplicits')
