builtins += 'geometry_mesh'
sources += files(
  'base64.c', 'bvh.c', 'crossings.c', 'formats.c', 'gltf.c', 'keys.c', 'mesh.c', 'nearest.c',
  'polygons.c', 'read_gltf.c', 'read_obj.c', 'read_off.c', 'read_ply.c', 'read_stl.c',
  'refine.c', 'repair.c', 'shells.c', 'winding.c')
