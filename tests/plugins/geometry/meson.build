test_sources += files('test_tets.c')
test_sources += files(
  'fixtures.c', 'test_conformance.c', 'test_formats.c', 'test_gltf.c', 'test_mesh.c',
  'test_primitives.c', 'test_real_meshes.c', 'test_winding.c')
test_sources += files('test_splat_bodies.c', 'test_splat_files.c', 'test_splat_particles.c')
test_sources += files('test_volume.c', 'test_volume_formats.c')
test_sources += files('test_nerf.c')
test_sources += files('test_point_files.c', 'test_points.c', 'test_sdf.c')
test_sources += files('test_splat_picks.c')
