sources += files('gmls.c', 'qgmls.c')
builtins += 'basis_qgmls'
