sources += files('affine.c')
builtins += 'basis_affine'
subdir('simplicits')
