program_sources += files(
  'arguments.c', 'catalogue.c', 'console.c', 'main.c', 'reference.c', 'scaffold.c', 'schema.c', 'tuning.c')
