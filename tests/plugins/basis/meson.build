test_sources += files('test_simplicits.c', 'test_simplicits_loss.c')
test_sources += files('test_basis.c', 'test_fem.c', 'test_rkpm.c')
test_sources += files('test_fem_tets.c')
test_sources += files('test_modal.c')
