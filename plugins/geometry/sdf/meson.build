builtins += 'geometry_sdf'
sources += files('extent.c', 'level.c', 'sdf.c')
