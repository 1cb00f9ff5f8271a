import http.client
import json
import os
import re
import shutil
import subprocess

import pytest

PHONE = {"width": 360, "height": 740, "pixelRatio": 1}
FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
]  # fmt: skip


class Browser:
    """As much of WebDriver as these tests need."""

    def __init__(self, port):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        options = {
            "binary": shutil.which("chromium"),
            "args": FLAGS + ["--no-sandbox"] * as_root,
            "mobileEmulation": {"deviceMetrics": PHONE},
        }
        self.session = "/session"
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "ALL"}}
        self.session += "/" + self.send("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def send(self, command, method="POST", **body):
        self.connection.request(method, self.session + command, json.dumps(body))
        response = self.connection.getresponse()
        value = json.load(response)["value"]
        assert response.status == 200, value
        return value

    def open(self, path):
        self.send("/url", url=path.as_uri())

    def __call__(self, expression):
        helpers = "const all = (selector) => [...document.querySelectorAll(selector)];"
        return self.send("/execute/sync", script=f"{helpers} return {expression}", args=[])

    def press(self, *keys):
        codes = {"Tab": "\ue004", "Enter": "\ue007", "Escape": "\ue00c"}
        codes |= {"Left": "\ue012", "Up": "\ue013", "Right": "\ue014", "Down": "\ue015"}
        steps = [{"type": way, "value": codes[key]} for key in keys for way in ("keyDown", "keyUp")]
        self.send("/actions", actions=[{"type": "key", "id": "keyboard", "actions": steps}])

    def assert_sound(self):
        assert self("document.documentElement.scrollWidth") == PHONE["width"]
        assert self("all('.typed').length") == 0
        assert self("performance.getEntriesByType('resource').length") == 0
        assert self.send("/se/log", type="browser") == []


@pytest.fixture(scope="session")
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs Debian's chromium and chromium-driver")
    with subprocess.Popen(
        ["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True
    ) as driver:
        try:
            ports = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            browser = Browser(int(next(filter(None, ports))[1]))
            yield browser
            browser.send("", method="DELETE")
            browser.connection.close()
        finally:
            driver.terminate()
