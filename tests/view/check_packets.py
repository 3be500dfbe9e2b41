"""What travels to the page, against the files of a run."""
import io
import json
import os

import numpy as np
import plyfile
from PIL import Image

from viewer import BEAM, PROGRAM, Case

GLOW = BEAM.replace("{type: box, min: [0, 0, 0], max: [1, 0.25, 0.25]}", "glow")
GLOW_LIBRARY = os.path.dirname(PROGRAM) + "/tests/view/libglow.so"
SAND = """
dimensions: 2
time: {step: 0.01, steps: 12}
bodies:
  sand:
    geometry: {type: box, min: [0, 0, 0], max: [0.1, 0.2, 0.1]}
    basis: {type: mpm, cell: 0.02}
    material: {type: hencky, young: 1e5}
    plasticity: drucker_prager
obstacles:
  floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}
  lid: {geometry: {type: sphere, center: [1, 1, 0.05], radius: 0.1}, velocity: [2, 0, 0],
        from: 0.05}
output: {every: 3}
"""


def vertices_of(path):
    vertex = plyfile.PlyData.read(path)["vertex"]
    return np.stack([vertex[axis] for axis in "xyz"], 1)


def strains_of(codes):
    return 16 * (codes / 65535) ** 2


class Packets(Case):
    def replay(self, folder, run=0):
        self.view(folder)
        client = self.connect()
        client.send("scene", run=run)
        scene = client.receive()
        frames = []
        for index in range(len(scene["times"])):
            client.send("frame", run=run, index=index)
            frames.append(client.receive())
        return scene, frames

    def test_only_coordinates_travel_and_they_give_the_frames_of_a_run(self):
        self.supple("run", self.write("beam.yaml", BEAM), "--out", "out")
        client = self.paused("beam.yaml")
        pose = client.advance(4)["bodies"][0]
        body = client.scene["bodies"][0]
        self.assertEqual(list(pose), ["q"])
        self.assertLessEqual(len(pose["q"]), 12 * 5 + 12)
        q, rest = pose["q"].reshape(-1, 3), body["rest"].reshape(-1, 3)
        written = vertices_of(self.folder / "out/beam/frame_0002.ply")
        self.assertGreater(abs(written - rest).max(), 0.01)
        np.testing.assert_allclose(rest + body["skin"].reshape(len(rest), -1) @ q, written,
                                   atol=1e-5)
        _, frames = self.replay("out")
        self.assertEqual([frame["time"] for frame in frames], [k / 10 for k in range(11)])
        np.testing.assert_allclose(frames[2]["bodies"][0]["points"].reshape(-1, 3), written,
                                   atol=1e-6)

    def test_strain_is_that_of_a_hanging_bar(self):
        # With no Poisson effect, Green's strain at a height y is density g y / E, to first order.
        client = self.paused(self.write("bar.yaml", """
            integrator: {type: newton, scheme: static}
            bodies: {bar: {geometry: {type: box, min: [0, 0, 0], max: [0.1, 1, 0.1]},
              basis: {type: fem, order: 2, cell: 0.05}, material: {young: 9.8e6, poisson: 0},
              pins: {top: {region: {type: box, min: [-1, 1, -1], max: [1, 2, 1]}}}}}"""))
        self.assertNotIn("strain", client.advance(1)["bodies"][0])
        pose = client.frame(tinted=True)["bodies"][0]
        self.assertNotIn("plastic", pose)
        np.testing.assert_allclose(strains_of(pose["strain"]),
                                   1e-3 * client.scene["bodies"][0]["rest"][1::3], atol=3e-5)

    def test_a_replay_has_particles_their_flow_and_the_obstacles(self):
        self.supple("run", self.write("sand.yaml", SAND), "--out", "out")
        scene, frames = self.replay("out")
        self.assertEqual([fitting["obstacle"] for fitting in scene["fittings"]], [0, 1])
        self.assertEqual([frame["obstacles"][1] and frame["obstacles"][1][3] for frame in frames],
                         [None, None, 0.12, 0.18, 0.24])
        figures = json.loads((self.folder / "out/metrics.json").read_text())["bodies"]["sand"]
        self.assertGreater(figures["plastic_strain"], 0.1)
        # The figure has the flow of the last substep too, which particles take up in the next.
        self.assertAlmostEqual(strains_of(frames[-1]["bodies"][0]["plastic"]).mean(),
                               figures["plastic_strain"], delta=0.02)

    def test_a_replay_says_when_its_run_failed(self):
        self.supple("run", self.write("beam.yaml", BEAM), "--out", "out", "--set",
                    "bodies.beam.loads={blow: {force: [0, 1e200, 0], from: 0.2}}", status=1)
        self.assertAlmostEqual(self.replay("out")[0]["failed"], 0.2)

    def test_a_replay_keeps_within_its_room(self):
        self.supple("run", self.write("sand.yaml", SAND), "--out", "all", "--set", "output.every=1")
        size = 16 * len(self.replay("all")[0]["bodies"][0]["rest"]) / 3
        self.supple("run", "sand.yaml", "--out", "some", "--set", "output.every=1",
                    "--set", f"output.replay={4.9 * size / 1e6}")
        self.assertEqual(self.replay("some")[0]["times"], [0, 0.04, 0.08, 0.12])
        self.supple("run", "sand.yaml", "--out", "some", "--set", "output.replay=0")
        self.assertIn("output.replay", self.supple("view", "some", status=2).stderr)

    def test_a_damaged_replay_or_a_link_to_one_elsewhere_is_refused(self):
        self.supple("run", self.write("sand.yaml", SAND), "--out", "out")
        path = self.folder / "out/replay.bin"
        whole = path.read_bytes()
        for data, cause in ((whole[:-1], "damaged"), (whole[:9], "damaged"), (b"", "damaged"),
                            (whole[:8] + b"\xff" * 8 + whole[16:], "damaged"),
                            (b"SUPRPLY2" + whole[8:], "later Supple")):
            path.write_bytes(data)
            self.assertRegex(self.supple("view", "out", status=2).stderr, f"replay.bin.*{cause}")
        self.assertIn("--set", self.supple("view", "out", "--set", "seed=1", status=2).stderr)
        path.unlink()
        (self.folder / "elsewhere.bin").write_bytes(whole)
        path.symlink_to(self.folder / "elsewhere.bin")
        self.supple("view", "out", status=2)

    def test_a_saved_scene_settles_where_the_live_one_did(self):
        client = self.paused(self.write("beam.yaml", BEAM))
        client.send("set", path="bodies.beam.material.young", value=2e6)
        client.send("hold", hand=1, body=0, point=[1, 0.125, 0.125], to=[1, 0.3, 0.2], pinned=True,
                    **{"from": [1, 0.125, 0.125]})
        client.send("hold", hand=2, body=0, point=[0.5, 0, 0], to=[0.5, -1, 0],
                    **{"from": [0.5, 0, 0]})
        paths = []
        for _ in range(2):
            client.send("save")
            paths.append(os.path.basename(client.receive()["path"]))
        self.assertEqual(paths, ["beam-saved.yaml", "beam-saved-2.yaml"])
        client.send("release", hand=2)
        q = client.advance(60)["bodies"][0]["q"].reshape(-1, 3)
        self.supple("run", paths[0], "--out", "out", "--set", "time.steps=60")
        body = client.scene["bodies"][0]
        live = body["rest"].reshape(-1, 3) + body["skin"].reshape(-1, len(q)) @ q
        self.assertGreater(live[:, 1].max(), 0.35)
        np.testing.assert_allclose(vertices_of(self.folder / "out/beam/frame_0030.ply"), live,
                                   atol=2e-3)

    def test_a_field_is_drawn_where_its_body_has_gone(self):
        client = self.paused(self.write("glow.yaml", GLOW), "--plugin", GLOW_LIBRARY,
                             "--set", "bodies.beam.pins=null", "--set", "gravity=[0, -10, 0]")
        # It sees a metre from top to bottom at the bar's front, so a pixel is a centimetre.
        camera = {"position": [0.5, 0, 10.25], "target": [0.5, 0, 0], "up": [0, 1, 0],
                  "slope": 0.05, "width": 16, "height": 100}
        for steps, fall in ((0, 0), (4, 25)):  # by backward Euler, g h^2 n (n + 1) / 2
            if steps:
                client.advance(steps)
            picture = Image.open(io.BytesIO(client.frame(camera=camera)["picture"].tobytes()))
            red, green, blue = np.asarray(picture, dtype=int)[:, 8].T
            self.assertAlmostEqual(np.flatnonzero((red > 200) & (green < 60))[0], 25 + fall,
                                   delta=1)
            self.assertAlmostEqual(np.flatnonzero((blue > 200) & (green < 60))[-1], 49 + fall,
                                   delta=1)
