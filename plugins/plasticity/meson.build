foreach name : ['von_mises', 'drucker_prager', 'nacc', 'snow', 'herschel_bulkley']
  sources += files(name + '.c')
  kernels += [['plasticity_' + name, files(name + '.c')]]
  builtins += 'plasticity_' + name
endforeach
