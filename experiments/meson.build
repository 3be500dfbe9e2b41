# The materials that `./dev benchmark materials` loads.
shared_module('derived', 'speed/derived.c', include_directories: public_includes,
  dependencies: cc.find_library('m'), gnu_symbol_visibility: 'hidden')

# The experiments on PIE-NeRF whose motion is given and not simulated.
foreach name : ['quadratic', 'warp']
  executable('pie-nerf-' + name, 'pie_nerf' / name + '.c', dependencies: internal_dependency,
    build_by_default: false)
endforeach

# What `./dev benchmark` runs besides the program.
benchmarks = [executable('speed-limits', 'speed/limits.c', c_args: cc.get_supported_arguments('-march=native'),
  dependencies: dependency('openmp'), build_by_default: false)]
foreach name : ['pass', 'realtime', 'subspace', 'sweep', 'training']
  benchmarks += executable('speed-' + name, 'speed' / name + '.c', '../framework/cli/tuning.c',
    dependencies: internal_dependency,
    build_by_default: false)
endforeach
alias_target('benchmarks', benchmarks)
