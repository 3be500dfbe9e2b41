sources += files('descent.c')
foreach name : ['explicit', 'newton', 'quasi_newton']
  sources += files(name + '.c')
  builtins += 'integrator_' + name
endforeach
