# A folder uses only those before it.
foreach folder : ['core', 'math', 'config', 'registry', 'device', 'matter', 'shape', 'contact', 'particles', 'render',
                  'sim', 'study', 'live', 'import', 'conformance', 'view', 'cli']
  subdir(folder)
endforeach
