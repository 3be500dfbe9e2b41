builtins += 'geometry_points'
sources += files('bridges.c', 'density.c', 'formats.c', 'orient.c', 'points.c', 'read_pcd.c',
  'read_text.c', 'tiles.c', 'vicinity.c')
