sources += files('audit.c', 'conformance.c', 'findings.c', 'trial.c')
foreach kind : ['geometry', 'basis', 'quadrature', 'integrator', 'contact', 'output', 'metric']
  sources += files(kind + '.c')
endforeach
