sources += files(
  'draft.c', 'import.c',
  'physgaussian/camera.c', 'physgaussian/filling.c', 'physgaussian/grips.c', 'physgaussian/keys.c',
  'physgaussian/material.c', 'physgaussian/physgaussian.c', 'physgaussian/space.c',
  'physgaussian/trial.c', 'physgaussian/values.c', 'physgaussian/walls.c')
