test_sources += files('test_contact.c', 'test_intersections.c')
test_sources += files('test_friction.c', 'test_hard_cases.c', 'test_pairings.c')
