sources += files('error.c', 'max_error.c')
builtins += ['metric_error', 'metric_max_error']
