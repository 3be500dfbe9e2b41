test_sources += files('test_contact.c')
