test_sources += files('test_material.c')
test_sources += files('test_expression.c')
