builtins += 'geometry_volume'
sources += files(
  'census.c', 'dicom.c', 'image.c', 'nifti.c', 'nrrd.c', 'parts.c', 'series.c', 'volume.c')
