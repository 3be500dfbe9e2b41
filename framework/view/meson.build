program_sources += files(
  'gate.c', 'holds.c', 'knobs.c', 'live.c', 'orders.c', 'replays.c', 'server.c', 'stream.c', 'view.c')

assets = ''
foreach name : [
  'index.html', 'style.css', 'algebra.js', 'body.js', 'camera.js', 'cloud.js', 'gl.js', 'hands.js', 'link.js',
  'live.js', 'main.js', 'markers.js', 'painter.js', 'pane.js', 'panel.js', 'pick.js', 'pointer.js', 'replay.js',
  'shaders.js', 'skinning.js', 'solids.js', 'stage.js', 'tint.js', 'xr.js']
  text = import('fs').read('page' / name).replace('\\', '\\\\').replace('"', '\\"').replace('?', '\\?')
  assets += '{"' + name + '",\n "' + text.replace('\n', '\\n"\n "') + '"},\n'
endforeach
program_sources += configure_file(input: 'assets.c.in', output: 'assets.c', configuration: {'ASSETS': assets})
