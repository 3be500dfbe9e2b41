foreach name : ['grid', 'ipc', 'penalty']
  sources += files(name + '.c')
  builtins += 'contact_' + name
endforeach
