"""The viewer with --device cuda, on the back end that SUPPLE_CUDA names."""
import numpy as np

from viewer import BEAM, Case


class Device(Case):
    def test_a_beam_sags_as_on_the_cpu(self):
        scene = self.write("beam.yaml", BEAM)
        poses = [self.paused(scene, "--device", device).advance(3)["bodies"][0]["q"]
                 for device in ("cpu", "cuda")]
        self.assertGreater(abs(poses[0]).max(), 1e-3)
        np.testing.assert_allclose(poses[1], poses[0], atol=1e-5)

    def test_a_replay_has_no_use_for_it(self):
        self.supple("run", self.write("beam.yaml", BEAM), "--out", "out", "--set", "time.steps=1")
        self.assertIn("--device", self.supple("view", "out", "--device", "cuda", status=2).stderr)
