test_sources += files('test_contact.c', 'test_intersections.c')
