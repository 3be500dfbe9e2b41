# The materials that `./dev benchmark materials` loads.
shared_module('derived', 'speed/derived.c', include_directories: public_includes,
  dependencies: cc.find_library('m'), gnu_symbol_visibility: 'hidden')

# The experiments on PIE-NeRF whose motion is given and not simulated.
foreach name : ['quadratic', 'warp']
  executable('pie-nerf-' + name, 'pie_nerf' / name + '.c', dependencies: internal_dependency,
    build_by_default: false)
endforeach

# Supple's side of `./dev benchmark contact`.
executable('speed-sweep', 'speed/sweep.c', dependencies: internal_dependency,
  build_by_default: false)

# Supple's side of `./dev benchmark realtime`.
executable('speed-realtime', 'speed/realtime.c', dependencies: internal_dependency,
  build_by_default: false)
