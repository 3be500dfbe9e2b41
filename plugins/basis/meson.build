sources += files('affine.c')
builtins += 'basis_affine'
subdir('fem')
subdir('rkpm')
subdir('simplicits')
