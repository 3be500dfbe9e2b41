title: Spikes with one level of embedding and with two
description: >
  After Figure 6.24 of Li 2025, which has pictures and no figures. In a second, a grip pulls or twists
  the top of a captured plant, or the head of a cow of splats. The cage moves the same for both
  embeddings. The plant's splats are mostly far smaller than its cells; the cow's are nearer their size.


  A splat's stretch is its longest axis over that at rest, at the end, and before the limit
  `output.splats.stretch` that pictures have. The table has the median, the 99.9th percentile and the
  maximum. Growth is the most that a standard deviation has gained, in metres. A splat is outside if
  an end of its longest axis, at two deviations, is in no element of the deformed cage. The plant is by
  Marcel Padilla (CC BY 4.0), who also made the splats of Keenan Crane's Spot (CC0).
scene:
  gravity: [0, 0, 0]
  time: {step: 0.02, steps: 50}
  bodies:
    toy:
      geometry: {path: "${SUPPLE_DATA}/splats/plant.splat", rotate: [180, 0, 0], translate: [0, 0.5, 0]}
      basis: cage
      material: {type: stable_neo_hookean, young: 1e5, poisson: 0.3, density: 200}
      pins:
        base: {region: {type: halfspace, point: [0, 0.33, 0], normal: [0, 1, 0]}}
        grip: {region: {type: halfspace, point: [0, 0.85, 0], normal: [0, -1, 0]}}
  integrator: {type: xpbd, substeps: 50}
  output:
    every: 50
    formats: [png]
    splats: {measure: true}
    picture: {width: 400, height: 480, camera: {position: [0.15, 1.1, 3.1], target: [0.15, 0.8, 0]}}
cases:
  plant, pulled:
    bodies.toy.pins.grip.keyframes: [{time: 1, translate: [0.35, 0.49, 0]}]
  plant, twisted:
    bodies.toy.pins.grip.keyframes: [{time: 1, rotate: {axis: [0, 1, 0], degrees: 540}}]
  cow, pulled:
    bodies.toy.geometry.path: &cow ${SUPPLE_DATA}/splats/spot_10k.splat
    bodies.toy.pins.grip.keyframes: [{time: 1, translate: [0.35, 0.49, 0]}]
  cow, twisted:
    bodies.toy.geometry.path: *cow
    bodies.toy.pins.grip.keyframes: [{time: 1, rotate: {axis: [0, 1, 0], degrees: 180}}]
sweep:
  output.splats.embedding: [one_level, two_level]
table:
  rows: [case, output.splats.embedding]
  metrics: [bodies.toy.median_stretch, bodies.toy.high_stretch, bodies.toy.most_stretch, bodies.toy.most_growth,
            bodies.toy.outside_at_rest, bodies.toy.outside]
