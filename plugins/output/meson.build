builtins += ['output_vtu', 'output_ply', 'output_obj']
sources += files('frames.c', 'obj.c', 'ply.c', 'vtu.c')
builtins += 'output_splats'
sources += files('splats.c')
