# Each folder adds to these.
test_sources = []
test_needs = [program, libsupple, cuda_module, man_page] # other targets that tests run or load

foreach folder : ['support', 'core', 'math', 'config', 'registry', 'device', 'shape', 'matter', 'particles', 'render', 'contact', 'sim', 'study', 'live', 'import', 'conformance', 'cli', 'view', 'plugins']
  subdir(folder)
endforeach

tests = executable('supple-tests', test_sources,
  c_args: [
    '-DSOURCE_FOLDER="@0@"'.format(meson.project_source_root()),
    '-DBUILD_FOLDER="@0@"'.format(meson.project_build_root()),
    '-DINSTALL_PREFIX="@0@"'.format(get_option('prefix')),
    '-DSUP_BUILT_IN',
  ],
  include_directories: include_directories('.', '..'),
  dependencies: [internal_dependency, criterion],
  override_options: ['optimization=1'],
  export_dynamic: true,
  build_by_default: false)
alias_target('testing', tests, test_needs)
test('supple', tests, depends: test_needs, timeout: 300)
