test_sources += files(
  'rig.c',
  'test_backend.c',
  'test_particles.c',
  'test_law.c',
  'test_program.c',
  'test_reduced.c',
  'test_splats.c',
  'test_training.c',
)

# The back end's own files, built as C over an emulated GPU.
emulated_flags = module_flags + ['-DSUP_EMULATED']
emulated_includes = [includes, include_directories('..')]
emulated_units = []
foreach unit : module_units
  emulated_units += static_library('emulated-' + unit[0], unit[1], unit[0] == 'cuda_c' ? [source_hash] : [],
    c_args: emulated_flags + unit[2] + (unit[2].length() > 0 ? ['-Wno-unused-function', '-Wno-old-style-declaration'] : []),
    include_directories: emulated_includes, override_options: ['optimization=2'],
    gnu_symbol_visibility: 'hidden', pic: true, build_by_default: false)
endforeach
test_needs += shared_module('emulated', 'emulation.c', link_whole: emulated_units,
  include_directories: emulated_includes, gnu_symbol_visibility: 'hidden', build_by_default: false,
  dependencies: [dependency('openblas'), dependency('lapacke'), dependency('openmp'), cc.find_library('m')])
