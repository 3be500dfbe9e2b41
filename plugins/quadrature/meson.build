foreach name : ['gauss', 'grid', 'random']
  sources += files(name + '.c')
  builtins += 'quadrature_' + name
endforeach
