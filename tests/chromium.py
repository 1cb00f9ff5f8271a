"""Chromium, driven through as much of WebDriver as the tests and benchmarks need."""

import base64
import http.client
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
]  # fmt: skip
TAB, ENTER, ESCAPE, HOME, RIGHT, DELETE = "\ue004\ue007\ue00c\ue011\ue014\ue017"
LEFT, UP, DOWN, END, SHIFT, CONTROL, PAGE_DOWN = "\ue012\ue013\ue015\ue010\ue008\ue009\ue00f"
HELPERS = """const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);"""


def is_installed():
    return bool(shutil.which("chromium") and shutil.which("chromedriver"))


def camera_flags(film):
    """An .mjpeg or .y4m file as the camera. It starts when the camera is opened, and loops."""
    return ["--use-fake-device-for-media-stream", f"--use-file-for-fake-video-capture={film}"]


@contextmanager
def chromium(*flags):
    command = ["chromedriver", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as driver:
        try:
            ports = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            browser = Browser(int(next(filter(None, ports))[1]), flags)
            try:
                yield browser
            finally:
                browser.send("", method="DELETE")
                browser.connection.close()
        finally:
            driver.terminate()


class Redrawn(Exception):
    """The page has replaced an element since it was found."""


class Browser:
    def __init__(self, port, flags):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        options = {
            "binary": shutil.which("chromium"),
            "args": [*FLAGS, *flags] + ["--no-sandbox"] * as_root,
        }
        wanted = {
            "goog:chromeOptions": options,
            "goog:loggingPrefs": {"browser": "ALL"},
            "acceptInsecureCerts": True,
        }
        self.session = "/session"
        self.session += "/" + self.send("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def send(self, command, method="POST", **body):
        content = json.dumps(body) if method == "POST" else None
        self.connection.request(method, self.session + command, content)
        response = self.connection.getresponse()
        value = json.load(response)["value"]
        if response.status != 200 and value["error"] == "stale element reference":
            raise Redrawn(value)
        assert response.status == 200, value
        return value

    def devtools(self, command, **parameters):
        return self.send("/goog/cdp/execute", cmd=command, params=parameters)

    def resize(self, width, height, *, mobile=False, scale=1):
        size = {"width": width, "height": height, "deviceScaleFactor": scale}
        self.devtools("Emulation.setDeviceMetricsOverride", mobile=mobile, **size)

    def open(self, address):
        self.send("/url", url=address)

    def __call__(self, expression):
        return self.send("/execute/sync", script=f"{HELPERS} return {expression}", args=[])

    def wait(self, expression, seconds=150):
        """The expression's value, once it is true. The first video of a run may have to compile."""
        deadline, pause = time.monotonic() + seconds, 0.03
        while not (value := self(expression)):
            assert time.monotonic() < deadline, (expression, self("document.body.innerText"))
            time.sleep(pause := min(1.3 * pause, 0.5))  # asking slows what is waited for
        return value

    def click(self, selector):
        try:
            self.send(f"{self._element(selector)}/click")
        except Redrawn:
            self.click(selector)

    def double_click(self, x, y):
        for count in 1, 2:
            for way in "mousePressed", "mouseReleased":
                press = {"button": "left", "clickCount": count}
                self.devtools("Input.dispatchMouseEvent", type=way, x=x, y=y, **press)

    def answer(self, *, yes=True):
        """Answer the question that the page asks, and return it."""
        question = self.send("/alert/text", method="GET")
        self.send("/alert/accept" if yes else "/alert/dismiss")
        return question

    def type(self, selector, text):
        self.send(f"{self._element(selector)}/value", text=text)

    def drag(self, *points, shift=False):
        """With one point, it is a click."""
        ways = ["mousePressed", *["mouseMoved"] * (len(points) - 1), "mouseReleased"]
        press = {"button": "left", "clickCount": 1, "modifiers": 8 * shift}
        for way, (x, y) in zip(ways, [*points, points[-1]], strict=True):
            self.devtools("Input.dispatchMouseEvent", type=way, x=x, y=y, **press)

    def press(self, keys, holding=None):
        steps = [{"type": way, "value": key} for key in keys for way in ("keyDown", "keyUp")]
        if holding:
            steps = [{"type": "keyDown", "value": holding}, *steps]
            steps += [{"type": "keyUp", "value": holding}]
        self.send("/actions", actions=[{"type": "key", "id": "keyboard", "actions": steps}])

    def log(self):
        return self.send("/se/log", type="browser")

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self.send("/screenshot", method="GET")))

    def _element(self, selector):
        self.wait(f"one({selector!r})")
        (reference,) = self.send("/element", using="css selector", value=selector).values()
        return f"/element/{reference}"
