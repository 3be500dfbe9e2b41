foreach name : ['ipc', 'penalty']
  sources += files(name + '.c')
  builtins += 'contact_' + name
endforeach
