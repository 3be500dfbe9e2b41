sources += files('error.c', 'max_error.c', 'overlap.c', 'psnr.c')
builtins += ['metric_error', 'metric_max_error', 'metric_overlap', 'metric_psnr', 'metric_residual']
