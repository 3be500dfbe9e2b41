sources += files('camera.c', 'clear.c', 'grains.c', 'opaque.c', 'render.c', 'shade.c', 'shadow.c', 'warp.c')
