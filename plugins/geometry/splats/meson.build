builtins += 'geometry_splats'
sources += files('field.c', 'fill.c', 'formats.c', 'labels.c', 'read_ply.c', 'read_spz.c', 'splats.c', 'survey.c')
