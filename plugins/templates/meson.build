# What `supple new` writes, with the user's name in the place of my_plugin.
template_kinds = ['geometry', 'basis', 'quadrature', 'material', 'plasticity',
                  'integrator', 'contact', 'output', 'metric']

fs = import('fs')
texts = {
  'project': fs.read('project.in')
    .replace('@VECTOR_FLAGS@', '\'' + '\', \''.join(vector_flags) + '\'')
    .replace('@QUIET_FLAGS@', '\'' + '\', \''.join(quiet_flags) + '\''),
}
template_sources = {}
foreach kind : template_kinds
  texts += {kind: fs.read(kind + '.c')}
  template_sources += {kind: files(kind + '.c')}
endforeach

templates = ''
foreach name, text : texts
  literal = text.replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n"\n "')
  templates += '{"' + name + '",\n "' + literal + '"},\n'
endforeach
header_folders = ''
foreach folder : [meson.project_source_root() / 'framework/include', get_option('prefix') / get_option('includedir')]
  header_folders += '"' + folder.replace('\\', '\\\\').replace('"', '\\"') + '", '
endforeach
program_sources += configure_file(
  input: 'templates.c.in',
  output: 'templates.c',
  configuration: {'TEMPLATES': templates, 'HEADER_FOLDERS': header_folders})
