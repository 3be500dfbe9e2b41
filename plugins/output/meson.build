builtins += ['output_vtu', 'output_ply', 'output_obj']
sources += files('frames.c', 'obj.c', 'ply.c', 'vtu.c')
builtins += 'output_splats'
sources += files('splats.c')

builtins += ['output_png', 'output_mp4']
sources += files('mp4.c', 'png.c')
