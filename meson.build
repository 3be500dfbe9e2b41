project('supple', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'optimization=3', 'debug=false'])

cc = meson.get_compiler('c')
# Square roots and comparisons vectorise only without errno and traps; results stay IEEE.
vector_flags = ['-fno-math-errno', '-fno-trapping-math', '-ffp-contract=fast']
# Declarations of parameters leave out their last fields, and vtables have fixed arguments.
quiet_flags = ['-Wno-missing-field-initializers', '-Wno-unused-parameter']
add_project_arguments(
  '-D_GNU_SOURCE', vector_flags,
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', quiet_flags,
  language: 'c')

dependencies = [
  dependency('openmp'),
  dependency('openblas'),
  dependency('lapacke'),
  dependency('arpack'),
  cc.find_library('cholmod', has_headers: 'suitesparse/cholmod.h'),
  dependency('yaml-0.1'),
  dependency('jansson'),
  dependency('libxxhash'),
  dependency('zlib'),
  dependency('libzstd'),
  dependency('liblzf'),
  dependency('expat'),
  dependency('libpng'),
  dependency('libturbojpeg'),
  dependency('dl'),
  cc.find_library('m'),
]
public_includes = include_directories('framework/include')
includes = [public_includes, include_directories('framework')]

# Each folder adds to these.
sources = []
parts = []    # static libraries that need flags of their own
program_sources = [] # what the library has no use for
kernels = [] # of the device, with the materials and return maps that have some
builtins = [] # KIND_NAME, for the descriptor sup_KIND_NAME

subdir('framework')
subdir('plugins')

# The program and the tests link this, and so reach the internal functions.
internal = static_library('supple-internal', sources,
  c_args: ['-DSUP_BUILT_IN', '-DSUP_VERSION="@0@"'.format(meson.project_version())],
  include_directories: includes,
  dependencies: dependencies,
  link_whole: parts,
  gnu_symbol_visibility: 'hidden',
  pic: true)
internal_dependency = declare_dependency(
  link_whole: internal, include_directories: includes, dependencies: dependencies)

libsupple = shared_library('supple', dependencies: internal_dependency, soversion: 0,
  install: true)

# Loaded plugins find the public functions in the program itself.
program = executable('supple', program_sources,
  dependencies: [internal_dependency, dependency('libwebsockets'), dependency('threads')],
  gnu_symbol_visibility: 'hidden', export_dynamic: true,
  install: true)

install_subdir('framework/include/supple', install_dir: get_option('includedir'))
import('pkgconfig').generate(libsupple, description: 'Simulates deformable bodies', libraries: '-lm')
subdir('packaging')

subdir('framework/device/module')
cuda_module = []
if nvcc.found()
  cuda_module = custom_target(input: objects, output: 'libsupple-cuda.so', command: cuda_link, build_by_default: true,
    install: true, install_dir: get_option('libdir'))
endif

subdir('experiments')

criterion = dependency('criterion', required: get_option('tests'))
if criterion.found()
  subdir('tests')
endif
