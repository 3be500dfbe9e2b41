"""Opens the viewer's page in headless Chromium. SUPPLE_SCREENSHOTS names a folder for pictures."""
import io
import os

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.common.by import By

from viewer import Case, until

FLAGS = ["--headless", "--no-sandbox", "--disable-dev-shm-usage", "--use-angle=swiftshader",
         "--enable-unsafe-swiftshader", "--no-proxy-server", "--disable-background-networking",
         "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class PageCase(Case):
    size = (900, 420)

    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        for flag in FLAGS:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        os.environ["no_proxy"] = "localhost,127.0.0.1"
        cls.driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
        cls.addClassCleanup(cls.driver.quit)
        cls.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": cls.size[0], "height": cls.size[1], "deviceScaleFactor": 1, "mobile": False})

    def open(self, *words):
        self.driver.get(self.view(*words))
        self.addCleanup(self.close)
        until(lambda: self.find("#notice").get_attribute("class") == "bad" or self.script(
            "return player && player.stage.panes.every(pane => pane && pane.frame) &&"
            " player.stage.panes.length > 0"), "a frame")
        self.assertFalse(self.find("#notice").is_displayed(), self.find("#notice").text)

    def close(self):
        # A software renderer warns of its own speed.
        log = [entry["message"] for entry in self.driver.get_log("browser")
               if "GPU stall" not in entry["message"]]
        self.driver.get("about:blank")
        self.assertEqual(log, [])

    def script(self, body, *arguments):
        """Runs with the page's `player`, and `given` for the arguments."""
        return self.driver.execute_script(
            f"const given = arguments; return import('./main.js').then(({{player}}) => {{{body}}})",
            *arguments)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def slide(self, selector, value):
        self.driver.execute_script(
            "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
            self.find(selector), value)

    def picture(self, name=None):
        """The canvas as [rows][columns][3], after the page has drawn twice more."""
        self.driver.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        image = Image.open(io.BytesIO(self.driver.get_screenshot_as_png())).convert("RGB")
        if name and "SUPPLE_SCREENSHOTS" in os.environ:
            image.save(f"{os.environ['SUPPLE_SCREENSHOTS']}/{name}.png")
        size = self.find("#canvas").size
        return np.asarray(image, dtype=int)[:size["height"], :size["width"]]

    def points(self, body=0, pane=0):
        """Where the page has a body's points, at rest and now."""
        rest, now = self.script(
            "const {keys, points} = player.stage.panes[given[0]].bodies[given[1]];"
            "return [[...keys.rest], [...points]]", pane, body)
        return np.reshape(rest, (-1, 3))[:len(now) // 3], np.reshape(now, (-1, 3))

    def pixel_of(self, point):
        view, projection, (_, _, width, height) = self.script(
            "const {view, projection, viewport} = player.stage.eye(player.stage.panes[0]);"
            "return [view, projection, viewport]")
        clip = np.append(point, 1) @ np.reshape(view, (4, 4)) @ np.reshape(projection, (4, 4))
        return (round(width * (1 + clip[0] / clip[3]) / 2),
                round(height * (1 - clip[1] / clip[3]) / 2))

    def drag(self, start, end, kind="mouse"):
        """Leaves the button down."""
        self.pointer = PointerInput(kind, kind)
        actions = ActionBuilder(self.driver, mouse=self.pointer, duration=20)
        actions.pointer_action.move_to_location(*start).pointer_down().move_to_location(*end)
        actions.perform()

    def let_go(self):
        self.driver.execute("clearActionState")
