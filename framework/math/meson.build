sources += files('cloud.c', 'decompose.c', 'dense.c', 'factor.c', 'grid.c', 'lanczos.c', 'neighbours.c', 'panels.c', 'symmetric.c')
sources += files('bvh.c', 'bvh_crossings.c', 'bvh_nearest.c', 'bvh_winding.c')
sources += files('network.c', 'network_adam.c', 'network_cpu.c', 'small.c')
sources += files('spectrum.c', 'tets.c')
sources += files('formula.c', 'formula_graph.c', 'formula_parse.c', 'formula_range.c',
  'formula_text.c')
sources += files('harmonics.c', 'raster.c', 'splats.c')

# LANES is the doubles in a vector.
instruction_sets = {'portable': ['-DLANES=2']}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-DLANES=4', '-mavx2', '-mfma'],
    'avx512': ['-DLANES=8', '-mavx512f', '-mfma'],
  }
endif
foreach name, flags : instruction_sets
  foreach real : ['float', 'double']
    parts += static_library('small-@0@-@1@'.format(real, name), 'small_tiles.c',
      c_args: flags + ['-DREAL=' + real, '-DPRODUCT=sup_tiles_@0@_@1@'.format(real, name)],
      include_directories: includes,
      gnu_symbol_visibility: 'hidden',
      pic: true)
  endforeach
endforeach
