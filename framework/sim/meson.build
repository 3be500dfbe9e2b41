sources += files(
  # From a scene to its model
  'drive.c', 'model.c', 'object.c', 'pins.c', 'plane.c', 'probes.c', 'scene.c', 'solids.c',
  'depth.c', 'overlap.c', 'pairs.c', 'parties.c',
  # From a basis to its table
  'assembly.c', 'blend.c', 'columns.c', 'kernels_choose.c', 'map.c', 'orthonormal.c', 'store.c',
  'table.c', 'table_global.c', 'table_nodal.c',
  # Energy terms
  'elastic.c', 'linear.c', 'placer.c', 'ties.c', 'touch.c',
  # Steps
  'fitting.c', 'hessian.c', 'holding.c', 'potential.c', 'schemes.c', 'settle.c', 'system.c',
  'subsystem.c', 'approach.c', 'island.c', 'krylov.c', 'split.c', 'medium/loose.c', 'restrain.c', 'stiffness.c',
  'explicit.c', 'inertia.c', 'stability.c',
  'elements.c', 'lumped.c', 'lumped_restraints.c',
  # On a device
  'offload.c', 'reduced.c', 'track_device.c',
  # What a host changes in motion
  'hands.c', 'unpin.c', 'medium/hands.c',
  # Particles
  'medium/bands.c', 'medium/census.c', 'medium/check.c', 'medium/explicit.c', 'medium/guides.c',
  'medium/holds.c', 'medium/implicit.c', 'medium/medium.c', 'medium/potential.c',
  'medium/springs.c', 'medium/walls.c', 'medium/warnings.c', 'medium/table.c',
  'medium/cargo.c', 'medium/outfit.c', 'medium/pieces.c', 'medium/resident.c',
  'medium/leashes.c', 'medium/meshless.c', 'medium/meshless_check.c', 'medium/spacing.c',
  # Results
  'carrier.c', 'metrics.c', 'props.c', 'record.c', 'run.c', 'span.c', 'subject.c', 'track.c',
  'backdrop.c', 'embedding.c', 'spikes.c',
  # Pictures
  'actor.c', 'film.c', 'reel.c', 'scenery.c', 'sketch.c',
  # What the viewer's page draws
  'show/anchors.c', 'show/exhibit.c', 'show/fittings.c', 'show/packet.c', 'show/replay.c', 'show/show.c',
  'show/tints.c')

foreach name, flags : instruction_sets
  parts += static_library('kernels-' + name, 'kernels.c',
    c_args: flags + ['-DKERNELS=' + name],
    include_directories: includes,
    gnu_symbol_visibility: 'hidden',
    pic: true)
endforeach
