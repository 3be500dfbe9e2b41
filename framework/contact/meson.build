sources += files(
  # Geometry
  'boundary.c', 'boxes.c', 'boxes_point.c', 'field.c', 'pair.c', 'patches.c', 'pose.c', 'screen.c',
  'walls.c',
  # What is near what
  'clash.c', 'distance.c', 'far.c', 'gaps.c', 'homes.c', 'near.c', 'own.c', 'search.c', 'sweep.c',
  'world.c',
  # Forces
  'bearing.c', 'curve.c', 'energy.c', 'explicit.c', 'friction.c', 'presses.c')
