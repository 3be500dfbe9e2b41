sources += files('constants.c', 'layers.c', 'node.c', 'params.c', 'yaml_read.c', 'yaml_write.c')
