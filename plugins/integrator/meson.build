sources += files('descent.c', 'global.c', 'local_global.c')
foreach name : ['explicit', 'imex', 'newton', 'projective', 'quasi_newton', 'xpbd']
  sources += files(name + '.c')
  builtins += 'integrator_' + name
endforeach
subdir('elastogen')
sources += files('xpbi.c')
builtins += 'integrator_xpbi'
