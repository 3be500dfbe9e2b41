foreach name : ['linear', 'corotated', 'neo_hookean', 'stable_neo_hookean']
  sources += files(name + '.c')
  builtins += 'material_' + name
endforeach
