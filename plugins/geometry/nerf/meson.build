builtins += 'geometry_nerf'
sources += files(
  'body.c', 'field.c', 'images.c', 'nerf.c', 'rays.c', 'stored.c', 'survey.c', 'train.c',
  'transforms.c')
