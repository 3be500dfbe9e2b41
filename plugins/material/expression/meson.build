sources += files('expression.c', 'names.c', 'trials.c')
builtins += 'material_expression'
