foreach kind : ['geometry', 'basis', 'quadrature', 'material', 'plasticity',
                'integrator', 'contact', 'output', 'metric']
  subdir(kind)
endforeach
