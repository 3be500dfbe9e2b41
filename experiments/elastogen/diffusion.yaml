title: ElastoGen's diffusion start
description: >
  The neural metric's fitting error (Feng et al. 2024, equation 9) after so many steps of
  fine-tuning, from the weights that the diffusion model proposes and from random ones. The moduli
  are not among those that the model was trained on. The paper has no such ablation.
scene:
  extends: ../../configs/cantilever.yaml
  time: {step: 0.001, steps: 1}
  output: {every: 1, formats: []}
  bodies:
    beam:
      material: {poisson: 0.4}
sweep:
  bodies.beam.material.type: [neo_hookean, corotated, stvk]
  integrator.tuning: [0, 30, 300, 1000, 6000]
  integrator.start: [diffusion, random]
table: {columns: integrator.start, metrics: [fit_error]}
