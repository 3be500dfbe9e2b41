sources += files('loss.c', 'orthonormalise.c', 'samples.c', 'simplicits.c', 'train.c')
builtins += 'basis_simplicits'
kernels += [['basis_simplicits', files('kernels.c')]]
