sources += files('camera.c', 'clear.c', 'opaque.c', 'render.c', 'shade.c', 'shadow.c', 'warp.c')
