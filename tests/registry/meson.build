test_sources += files('test_check.c', 'test_registry.c')

# Built as a user's plugins are: from the public headers alone.
test_needs += [
  shared_module('sample', 'sample_library.c', include_directories: public_includes,
    gnu_symbol_visibility: 'hidden', build_by_default: false),
  shared_module('matter', 'sample_matter.c', include_directories: public_includes,
    gnu_symbol_visibility: 'hidden', build_by_default: false),
  shared_module('outdated', 'sample_library.c', include_directories: public_includes,
    c_args: '-DSAMPLE_ABI=0', build_by_default: false),
  shared_module('clashing', 'sample_library.c', include_directories: public_includes,
    c_args: '-DSAMPLE_NAME="error"', build_by_default: false),
  shared_module('unlinked', 'sample_library.c', include_directories: public_includes,
    c_args: '-Dsup_fail=sup_absent', build_by_default: false),
  shared_module('entryless', 'sample_library.c', include_directories: public_includes,
    c_args: '-DSUP_BUILT_IN', build_by_default: false),
]
