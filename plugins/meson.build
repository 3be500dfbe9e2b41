foreach kind : ['geometry', 'basis', 'quadrature', 'material', 'plasticity',
                'integrator', 'contact', 'output', 'metric']
  subdir(kind)
endforeach

subdir('templates')

declarations = ''
addresses = ''
foreach name : builtins
  declarations += 'extern const sup_plugin sup_@0@;\n'.format(name)
  addresses += '&sup_@0@, '.format(name)
endforeach
sources += configure_file(
  input: 'builtin.c.in',
  output: 'builtin.c',
  configuration: {'DECLARATIONS': declarations, 'ADDRESSES': addresses})
sources += files('defaults.c')
