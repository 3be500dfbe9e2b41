sources += files(
  # Geometry
  'boundary.c', 'boxes.c', 'boxes_point.c', 'field.c', 'pair.c', 'pose.c',
  # What is near what
  'distance.c', 'gaps.c', 'near.c', 'search.c', 'sweep.c', 'world.c',
  # Forces
  'energy.c', 'explicit.c', 'friction.c')
