parts += static_library('device', 'device.c',
  c_args: '-DSUP_LIBRARY_FOLDER="@0@"'.format(get_option('prefix') / get_option('libdir')),
  include_directories: includes,
  gnu_symbol_visibility: 'hidden',
  pic: true)
sources += files('network.c')
