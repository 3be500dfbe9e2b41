# The beam held at one end face while the other makes half a turn.
extends: beam_bend.yaml
time: {step: 0.05, steps: 100}
bodies:
  beam:
    pins:
      wall:
        region: {type: box, min: [-1, -1, -1], max: [0, 2, 2]}
      grip:
        region: {type: box, min: [5, -1, -1], max: [6, 2, 2]}
        spin: {axis: [1, 0, 0], center: [5, 0.5, 0.5], degrees_per_second: 36}
