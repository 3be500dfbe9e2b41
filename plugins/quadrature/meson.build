foreach name : ['cuboids', 'fitted', 'gauss', 'grid', 'poisson', 'random']
  sources += files(name + '.c')
  builtins += 'quadrature_' + name
endforeach
