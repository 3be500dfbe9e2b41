datadir = get_option('datadir')

man_page = custom_target(output: 'supple.1', capture: true,
  command: [find_program('man_page.py'), program, get_option('prefix') / datadir / 'supple'],
  install: true, install_dir: get_option('mandir') / 'man1')
install_data('supple.bash', rename: 'supple', install_dir: datadir / 'bash-completion/completions')

# Laid out as in the checkout, since examples name each other by relative paths.
install_data('../README.md', '../LICENSE', '../CITATION.cff', install_dir: datadir / 'supple')
foreach folder : ['configs', 'docs', 'reports']
  install_subdir('..' / folder, install_dir: datadir / 'supple')
endforeach
install_subdir('../experiments', install_dir: datadir / 'supple', exclude_files: 'meson.build',
  exclude_directories: ['speed', 'contact/generated', 'splats/generated'])
