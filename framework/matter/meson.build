sources += files(
  # Elasticity
  'invariants.c', 'law.c', 'law_device.c', 'pointwise.c', 'principal.c',
  # Flow
  'cylinder.c', 'flow.c', 'flow_device.c', 'maxwell.c', 'tether.c',
  # PlasticityNet
  'learned/energy.c', 'learned/lesson.c', 'learned/return.c',
  # All, with their history
  'substance.c', 'substance_create.c')
