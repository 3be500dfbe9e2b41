foreach kind : ['geometry', 'basis', 'quadrature', 'material', 'integrator', 'contact', 'output', 'metric']
  subdir(kind)
endforeach
