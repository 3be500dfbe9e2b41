builtins += 'geometry_mesh'
sources += files(
  'base64.c', 'formats.c', 'gltf.c', 'keys.c', 'mesh.c', 'polygons.c', 'read_gltf.c', 'read_obj.c',
  'read_off.c', 'read_ply.c', 'read_stl.c', 'refine.c', 'repair.c', 'shells.c')
