test_sources += files('rig.c', 'test_boxes.c', 'test_energy.c', 'test_ipctk.c', 'test_lists.c', 'test_pair.c')
