sources += files('audit.c', 'conformance.c', 'findings.c', 'relay.c', 'specimen.c', 'trial.c',
  'pairings.c', 'pairings_page.c',
  'material_plots.c', 'material_samples.c', 'particles.c', 'grid.c', 'meshless.c')
foreach kind : ['geometry', 'basis', 'quadrature', 'material', 'plasticity',
                'integrator', 'contact', 'output', 'metric']
  sources += files(kind + '.c')
endforeach
