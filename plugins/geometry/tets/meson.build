builtins += 'geometry_tets'
sources += files(
  'cells.c', 'formats.c', 'read_gmsh.c', 'read_medit.c', 'read_tetgen.c', 'read_vtk.c',
  'read_vtu.c', 'split.c', 'tets.c')
