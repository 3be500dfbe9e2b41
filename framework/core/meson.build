sources += files('context.c', 'encoding.c', 'entry.c', 'files.c', 'hash.c', 'inflate.c', 'json.c',
  'memory.c', 'npy.c', 'phases.c', 'text.c')

# Any edit of the source changes this hash, and so every cache key.
source_hash_folder = meson.current_build_dir()
source_hash = vcs_tag(
  input: 'source_hash.h.in',
  output: 'source_hash.h',
  command: ['sh', '-c',
    'cd "$0" && find framework plugins -type f | LC_ALL=C sort | xargs cat | sha256sum | cut -c -16',
    meson.project_source_root()])
parts += static_library('version', 'version.c', source_hash,
  c_args: '-DSUP_VERSION="@0@"'.format(meson.project_version()),
  include_directories: includes,
  gnu_symbol_visibility: 'hidden',
  pic: true)
