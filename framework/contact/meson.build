sources += files(
  # Geometry
  'boundary.c', 'boxes.c', 'boxes_point.c', 'field.c', 'pair.c', 'patches.c', 'pose.c',
  'homes.c', 'screen.c', 'walls.c',
  # What is near what
  'distance.c', 'far.c', 'gaps.c', 'near.c', 'own.c', 'search.c', 'sweep.c', 'world.c',
  # Forces
  'curve.c', 'energy.c', 'explicit.c', 'friction.c')
sources += files('clash.c')
