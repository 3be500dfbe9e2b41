sources += files('context.c', 'encoding.c', 'entry.c', 'files.c', 'hash.c', 'inflate.c', 'json.c',
  'memory.c', 'npy.c', 'text.c')

# Any edit of the source changes this hash, and so every cache key.
sources += vcs_tag(
  input: 'version.c.in',
  output: 'version.c',
  command: ['sh', '-c',
    'cd "$0" && find framework plugins -type f | LC_ALL=C sort | xargs cat | sha256sum | cut -c -16',
    meson.project_source_root()])
