sources += files('descent.c')
foreach name : ['newton', 'quasi_newton']
  sources += files(name + '.c')
  builtins += 'integrator_' + name
endforeach
