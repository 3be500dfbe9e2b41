# The back end, which `--device cuda` loads. Each of these files is C that nvcc reads as CUDA C++.
module_sources = [
  'cuda.c',
  'flow.c',
  'grid.c',
  'particles_double.c',
  'particles_single.c',
  'law.c',
  'reduced.c',
  'splats.c',
  'network.c',
]

module_units = [] # each a name, a file and flags
foreach name : module_sources
  module_units += [[name.underscorify(), files(name), []]]
endforeach
foreach plugin : kernels
  module_units += [[plugin[0], plugin[1], ['-DSUP_DEVICE_PLUGIN=' + plugin[0], '-include', 'device/module/plugin.h']]]
endforeach
module_flags = ['-DSUP_BUILT_IN', '-I' + source_hash_folder]

nvcc = find_program('nvcc', '/usr/local/cuda/bin/nvcc', required: get_option('cuda'))
if nvcc.found()
  # Machine code for Turing, and PTX, which the driver compiles for whatever is newer.
  nvcc_flags = ['-arch=sm_75', '-Xcompiler=-fPIC,-fvisibility=hidden,-Wno-narrowing', '-Werror=all-warnings']
  objects = []
  foreach unit : module_units
    objects += custom_target(input: unit[1], output: unit[0] + '.o', depfile: unit[0] + '.d',
      depends: unit[0] == 'cuda_c' ? [source_hash] : [],
      command: [nvcc, nvcc_flags, '-x', 'cu', '-std=c++20', '-O3', module_flags, unit[2],
                '-diag-suppress=177,1675', # functions that only the library calls; GCC's pragmas
                '-I' + meson.project_source_root() / 'framework',
                '-I' + meson.project_source_root() / 'framework/include',
                '-MD', '-MF', '@DEPFILE@', '-c', '@INPUT@', '-o', '@OUTPUT@'])
  endforeach
  cuda_libraries = import('fs').parent(import('fs').parent(nvcc.full_path())) / 'lib64'
  cuda_link = [nvcc, nvcc_flags, '-shared', '@INPUT@', '-lcublas', '-lcusolver',
               '-Xlinker=--no-undefined,-rpath,' + cuda_libraries, '-o', '@OUTPUT@']
endif
