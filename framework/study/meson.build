sources += files(
  'archive.c', 'documents.c', 'escape.c', 'execute.c', 'experiment.c', 'input.c', 'inspect.c',
  'jobs.c', 'measures.c', 'page.c', 'pairing.c', 'plan.c', 'plot.c', 'provenance.c', 'report.c',
  'results.c', 'run.c', 'sheet.c', 'study.c', 'sweep.c')
sources += files('gallery.c', 'pictures.c')
