test_sources += files('test_view.c')
test_needs += shared_module('glow', 'glow.c', include_directories: public_includes,
  dependencies: cc.find_library('m'), gnu_symbol_visibility: 'hidden', build_by_default: false)
