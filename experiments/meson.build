# The materials that `./dev benchmark materials` loads.
shared_module('derived', 'speed/derived.c', include_directories: public_includes,
  dependencies: cc.find_library('m'), gnu_symbol_visibility: 'hidden')
