"""The page, as a person uses it."""
import pathlib

import numpy as np
from PIL import Image
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from browser import PageCase
from check_packets import GLOW, GLOW_LIBRARY, SAND, vertices_of
from viewer import BEAM, until

TIP = (1, 0.125, 0.25)
MARKUP = "<img src=x onerror=alert(1)>"


def lowest_row(picture):
    """Of what is blue, as the first body is."""
    return np.flatnonzero((picture[..., 2] - picture[..., 0] > 50).any(1))[-1]


class Page(PageCase):
    def tip(self):
        return np.array(self.script("""
            const {keys: {rest}, points} = player.pane.bodies[0];
            let best = 0;
            const gap = k => Math.hypot(...given[0].map((x, i) => rest[k + i] - x));
            for (let k = 0; k < rest.length; k += 3) best = gap(k) < gap(best) ? k : best;
            return [...points.subarray(best, best + 3)];""", TIP))

    def clock(self):
        return float(self.find("#clock").text.split()[0])

    def settled(self):
        """The tip, a simulated second from now."""
        start = self.clock()
        until(lambda: self.clock() > start + 1, "time passing")
        return self.tip()

    def step(self, count):
        """From the start, and paused."""
        self.find("#play").click()
        self.find("#reset").click()
        until(lambda: self.find("#play").text == "Play" and self.clock() == 0, "a reset")
        for _ in range(count):
            self.find("#step").click()
        until(lambda: self.clock() >= 0.05 * count - 1e-9, "the steps")


class Hands(Page):
    def test_a_drag_moves_the_body_and_it_springs_back(self):
        self.open(self.write("beam.yaml", BEAM))
        rest, before = self.settled(), self.picture("rest")
        for kind in ("mouse", "touch"):
            x, y = self.pixel_of(rest - [0.02, 0, 0])
            self.drag((x, y), (x, y + 70), kind)
            until(lambda: abs(self.pixel_of(self.tip())[1] - y - 70) < 15, "the tip following")
            self.assertGreater(lowest_row(self.picture("dragged")), lowest_row(before) + 40)
            self.let_go()
            until(lambda: np.linalg.norm(self.tip() - rest) < 2e-3, "the tip returning")
        self.assertRegex(self.find("#cost").text, r"^[\d.]+ ms a step, [\d.]+ × real time$")

        self.find("#pinning").click()
        self.drag((x, y), (x, y - 50))
        self.let_go()
        self.assertGreater(self.settled()[1], rest[1] + 0.05)
        self.assertIn("beam: pin 1", self.find("#pins").text)
        self.picture("pinned")
        self.drag((x, y - 50), (x, y - 50))
        self.let_go()
        until(lambda: np.linalg.norm(self.tip() - rest) < 2e-3, "the pin letting go")

        self.drag((30, 30), (130, 60))
        self.let_go()
        self.assertGreater(abs(self.picture("orbited") - before).mean(), 3)
        self.assertLess(np.linalg.norm(self.tip() - rest), 2e-3)
        self.find("#pins button").click()
        until(lambda: self.tip()[1] < -2, "the beam falling")

    def test_a_slider_changes_the_sag_and_the_scene_is_saved(self):
        self.open(self.write("beam.yaml", BEAM.replace("beam:", f"'{MARKUP}':")
                             .replace("wall:", "<b>:")))
        self.assertIn(f"{MARKUP}: <b>", self.find("#pins").text)
        self.assertTrue(self.find("#knobs h2").text.startswith(MARKUP))
        self.assertEqual(self.script("return document.querySelectorAll('img, b').length"), 0)
        sag, before = TIP[1] - self.settled()[1], self.picture()
        self.slide("#knobs input[type=range]", 0.5 - np.log10(2) / 4)
        self.assertAlmostEqual((TIP[1] - self.settled()[1]) / sag, 2, delta=0.1)
        self.assertGreater(lowest_row(self.picture("softened")), lowest_row(before) + 5)
        self.find("#save").click()
        until(lambda: "beam-saved.yaml" in self.find("#notice").text, "saving")
        self.assertRegex(self.supple("validate", "beam-saved.yaml").stdout,
                         r"young: (2000000|2\.?0?e\+?0?6)\b")
        self.find("#knobs input[name$=poisson]").send_keys(Keys.CONTROL, "a", Keys.NULL, "0.7\n")
        until(lambda: "poisson" in self.find("#notice").text, "a refusal")
        self.assertNotIn("--set", self.find("#notice").text)
        until(lambda: self.find("#knobs input[name$=poisson]").get_attribute("value") == "0.4")

    def test_the_page_skins_as_the_program_does_and_colours_the_body(self):
        self.supple("run", self.write("beam.yaml", BEAM), "--out", "out")
        self.open("beam.yaml")
        self.step(4)
        np.testing.assert_allclose(
            self.points()[1], vertices_of(self.folder / "out/beam/frame_0002.ply"), atol=1e-5)
        root, tip = (self.pixel_of(point)[::-1] for point in ([0.2, 0.24, 0.25], [0.95, 0.1, 0.25]))
        Select(self.find("#tint")).select_by_value("strain")
        until(lambda: self.find("#high").text not in ("", "0.0001"), "a scale")
        picture = self.picture("strain")
        self.assertGreater(picture[root][1], picture[tip][1] + 40)
        Select(self.find("#tint")).select_by_value("weight")
        self.assertGreater(abs(self.picture("weight") - picture).mean(), 3)

    def test_controllers_grab_in_a_simulated_headset(self):
        added = self.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {
            "source": pathlib.Path(__file__).with_name("headset.js").read_text()})
        self.addCleanup(self.driver.execute_cdp_cmd, "Page.removeScriptToEvaluateOnNewDocument",
                        added)
        self.open(self.write("beam.yaml", BEAM), "--set", "output.picture.camera.azimuth=0")
        rest = self.settled()
        low, high = np.array(self.script("return [player.pane.scene.low, player.pane.scene.high]"))
        metre = np.linalg.norm(high - low)
        tip = (rest - (low + high) / 2) / metre + [0, -0.3, -0.8]

        def act(hand, place, *signals):
            frames = self.script("headset.move(given[0], given[1]); return headset.session.frames",
                                 hand, list(place))
            until(lambda: self.script("return headset.session.frames") > frames, "a frame")
            for signal in signals:
                self.script("headset.signal(given[0], given[1])", hand, signal)

        self.find("#vr").click()
        until(lambda: self.script("return headset.session && headset.session.frames"), "a session")
        act(1, tip, "selectstart")
        act(1, tip + [0, 0.15, 0])
        until(lambda: abs(self.tip()[1] - rest[1] - 0.15 * metre) < 0.04, "the tip following")
        left, right = np.split(self.picture("headset")[:, :602], 2, 1)
        self.assertLess(abs(lowest_row(left) - lowest_row(right)), 2)
        self.assertGreater(abs(left - right).mean(), 0.5)
        act(1, tip + [0, 0.15, 0], "selectend")
        until(lambda: np.linalg.norm(self.tip() - rest) < 2e-3, "the tip returning")
        # The other points from afar, and pins.
        act(0, tip + [-0.02, 0, 0.5], "selectstart")
        act(0, tip + [-0.02, -0.15, 0.5], "squeezestart", "selectend")
        self.script("headset.session.end()")
        self.assertLess(self.settled()[1], rest[1] - 0.1)


class Kinds(Page):
    def write_splats(self):
        """A bar of long splats whose colours depend on the view, and some that stand still."""
        chance = np.random.default_rng(9)
        centers = chance.uniform(0, [1, 0.25, 0.25], (3000, 3))
        centers[:300] = chance.uniform([0, 0.5, -0.3], [1, 0.6, -0.2], (300, 3))
        names = [*"xyz", *(f"f_dc_{k}" for k in range(3)), *(f"f_rest_{k}" for k in range(45)),
                 "opacity", *(f"scale_{k}" for k in range(3)), *(f"rot_{k}" for k in range(4))]
        rows = np.hstack([centers, chance.uniform(-1.2, 1.2, (3000, 3)),
                          np.tile(chance.normal(0, 0.2, 45), (3000, 1)), np.full((3000, 1), 2),
                          np.log(np.tile([0.025, 0.008, 0.012], (3000, 1))),
                          chance.normal(size=(3000, 4))])
        head = "".join(f"property float {name}\n" for name in names)
        (self.folder / "bar.ply").write_bytes(
            f"ply\nformat binary_little_endian 1.0\nelement vertex 3000\n{head}end_header\n"
            .encode() + rows.astype("<f4").tobytes())

    def test_splats_are_drawn_as_the_renderer_draws_them(self):
        self.write_splats()
        scene = BEAM.replace(
            "{type: box, min: [0, 0, 0], max: [1, 0.25, 0.25]}",
            "{path: bar.ply, cell: 0.02, crop: {min: [0, 0, 0], max: [1, 0.3, 1]}}")
        self.write("bar.yaml", scene.replace("4e6", "3e5").replace("formats: [ply]", """
            formats: [png], picture: {width: 603, height: 373, floor: false, light: camera,
            camera: {position: [1.2, 0.6, 2], target: [0.5, 0.1, 0]}}"""))
        for name, basis in (("reduced", "{type: rkpm, modes: 4, nodes: 60}"),
                            ("embedded", "{type: fem, cell: 0.125}")):
            flags = ("--set", f"bodies.beam.basis={basis}", "--set", "time.steps=4")
            self.supple("run", "bar.yaml", "--out", name, *flags)
            self.open("bar.yaml", *flags)
            self.step(4)
            self.assertEqual(self.script("return Object.keys(player.pane.bodies[0].pose)"), ["q"])
            self.script("player.status.pins = []; player.stage.change()")
            picture = self.picture(name)[:373, :603]
            start, end = (np.asarray(Image.open(self.folder / name / f"pictures/frame_000{k}.png"),
                                     dtype=int) for k in (0, 2))
            self.assertLess(abs(picture - end).mean(), 0.1 * abs(start - end).mean(), name)

    def test_a_field_is_streamed_and_can_be_dragged(self):
        self.open(self.write("glow.yaml", GLOW), "--plugin", GLOW_LIBRARY)
        x, y = self.pixel_of(self.settled() - [0.02, 0, 0])

        def is_red(column, row):
            red, green, _ = self.picture("field")[row, column]
            return red > 200 and green < 60

        until(lambda: is_red(x - 15, y - 15), "the glow")
        self.assertFalse(is_red(x - 15, y + 55))
        self.drag((x, y), (x, y + 70))
        until(lambda: is_red(x - 15, y + 50), "the glow following")
        self.let_go()

    def test_a_replay_scrubs(self):
        self.supple("run", self.write("sand.yaml", SAND), "--out", "out")
        self.open("out")
        self.assertFalse(self.find("#save").is_displayed())
        heights = []
        for time in (0, 0.12, 0.061):
            self.slide("#timeline", time)
            until(lambda: self.script("return player.stage.panes[0].frame.time") == round(time, 2))
            blue = np.diff(self.picture(f"sand-{time}")[..., ::2]) > 50
            heights.append(np.ptp(np.flatnonzero(blue.any((1, 2)))))
        self.assertGreater(heights[0], heights[2] + 5)
        self.assertGreater(heights[2], heights[1] + 5)
        self.find("#step").click()
        until(lambda: self.clock() == 0.09, "a step")
        ActionChains(self.driver).send_keys(Keys.RIGHT).perform()
        until(lambda: self.clock() == 0.12, "a step by the key")
        ActionChains(self.driver).send_keys(Keys.SPACE).perform()
        until(lambda: self.clock() < 0.06, "starting over")

    def test_an_experiment_is_replayed_side_by_side(self):
        self.write("beam.yaml", BEAM)
        self.supple("run", self.write("sweep.yaml", f"""
            scene: beam.yaml
            variants:
              stiff: {{output.formats: []}}
              '{MARKUP}': {{bodies.beam.material.young: 1e6, output.every: 4}}
            table: {{metrics: [step_ms]}}"""), "--out", "out")
        self.open("out")
        self.assertEqual(self.find("#labels").text.split("\n"), ["stiff", MARKUP])
        self.assertEqual(self.script("return document.querySelectorAll('img').length"), 0)
        self.slide("#timeline", 0.95)
        until(lambda: self.script("return player.stage.panes.map(pane => pane.frame.time)")
              == [0.9, 0.8], "each run's frame")
        left, right = np.split(self.picture("experiment")[:, :602], 2, 1)
        self.assertGreater(lowest_row(right), lowest_row(left) + 8)
        self.find("#runs input").click()
        until(lambda: self.find("#labels").text == MARKUP, "one run")
