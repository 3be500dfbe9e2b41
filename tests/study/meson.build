test_sources += files(
  'falling.c', 'test_documents.c', 'test_errors.c', 'test_experiment.c', 'test_inspect.c',
  'test_runs.c')
test_sources += files('test_comparison.c')
