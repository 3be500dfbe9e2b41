test_sources += files(
  'program.c', 'test_check.c', 'test_commands.c', 'test_install.c', 'test_manual.c', 'test_new.c',
  'test_refusals.c', 'test_tutorial.c')

foreach kind, source : template_sources
  test_needs += shared_module('template_' + kind, source, include_directories: public_includes,
    dependencies: cc.find_library('m'), gnu_symbol_visibility: 'hidden', build_by_default: false)
endforeach
