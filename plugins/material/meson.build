foreach name : ['linear', 'corotated', 'fixed_corotated', 'arap', 'stvk', 'hencky', 'neo_hookean',
                'stable_neo_hookean', 'mooney_rivlin', 'ogden', 'holzapfel', 'viscoelastic', 'fluid']
  sources += files(name + '.c')
  kernels += [['material_' + name, files(name + '.c')]]
  builtins += 'material_' + name
endforeach

subdir('expression')
