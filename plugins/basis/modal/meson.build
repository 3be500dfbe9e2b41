sources += files('modal.c', 'responses.c', 'stiffness.c', 'vibrations.c')
builtins += 'basis_modal'
