import http.client
import json
import struct
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager
from threading import Event, Thread
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from inktrace._opencv import cv2
from inktrace.evaluation.simulator import Film, scene
from inktrace.live import _keeper
from inktrace.reading import Options
from inktrace.web import Server, ServeSite, Workspace, _camera, _overlay, _workspace
from tests.chromium import camera_flags, chromium, is_installed
from tests.films import small_film
from tests.web.stand_ins import Hand, NoPreview, visit

SLOW_CAMERA = """if (navigator.mediaDevices) {
  const open = MediaDevices.prototype.getUserMedia;
  MediaDevices.prototype.getUserMedia = function ({video}) {
    return open.call(this, {video: {...video, frameRate: {max: 10}}});
  };
}"""
"""A `Hand` looks at no pictures, and sending them is most of what a test with a camera costs."""


class Client:
    """Asks as the page does, unless it is given other headers."""

    def __init__(self, address):
        self.address, parts = address, urlsplit(address)
        self.port, self.token = parts.port, parts.query.removeprefix("token=")

    @contextmanager
    def open(self, method, path, body=None, **headers):
        own = {"Cookie": f"inktrace-{self.port}={self.token}"}
        own |= {name.replace("_", "-"): value for name, value in headers.items()}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body, own)
            yield connection.getresponse()
        finally:
            connection.close()

    def ask(self, method, path, body=None, **headers):
        with self.open(method, path, body, **headers) as response:
            content = response.read()
        is_json = response.headers.get("Content-Type") == "application/json"
        fields = json.loads(content) if is_json else {}
        return SimpleNamespace(
            status=response.status, headers=response.headers, content=content, **fields
        )

    def command(self, name, session=1, **fields):
        return self.ask("POST", f"/sessions/{session}/commands/{name}", json.dumps(fields))

    def frames(self, camera, frames, session=1):
        body = b"".join(struct.pack("<dI", seconds, len(jpeg)) + jpeg for jpeg, seconds in frames)
        return self.ask("POST", f"/sessions/{session}/frames?camera={camera}", body)

    def film(self, frames, session=1):
        """Start a camera and send it all. Returns the camera's key."""
        camera = self.command("start", session).camera
        for first in range(0, len(frames), 20):
            assert self.frames(camera, frames[first : first + 20], session).status == 204
        return camera

    def drop(self, *records, name="ink.jsonl", session=1):
        """Send a file of these JSON records, and wait until it is read."""
        body = "\n".join(map(json.dumps, records))
        assert self.ask("POST", f"/sessions/{session}/file?name={name}", body).status == 202
        self.until(lambda: not self.state(session)["files"])

    def text(self, session=1):
        return self.ask("GET", f"/sessions/{session}/download?as=.txt").content.decode().strip()

    def state(self, session=1):
        with self.open("GET", f"/events?session={session}") as events:
            return json.loads(events.readline().removeprefix(b"data: "))

    @staticmethod
    def until(condition, seconds=150):
        deadline, pause = time.monotonic() + seconds, 0.03
        while not (value := condition()):
            assert time.monotonic() < deadline
            time.sleep(pause := min(1.3 * pause, 0.5))  # asking slows what is waited for
        return value


@pytest.fixture
def connect():
    return Client


@pytest.fixture
def serving(tmp_path, monkeypatch):
    """`with serving(output) as client` runs a server on loopback, for phones too.

    Its temporary files go to `client.scratch`, and what it keeps to `tmp_path / "data"`.
    """
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(_workspace, "warm_up", lambda *_, **__: None)
    for module in _workspace, _keeper:
        monkeypatch.setattr(module, "data_folder", lambda: tmp_path / "data")
    options = Options(profile=tmp_path / "own" / "profile.npz", snapshots=True)

    @contextmanager
    def serving(*outputs):
        stop, said, bugs = Event(), [], []
        with ExitStack() as stack:
            workspace = stack.enter_context(
                closing(Workspace(options, said.append, outputs=outputs))
            )
            server = stack.enter_context(
                Server(ServeSite(workspace), bugs.append, 0, ("127.0.0.1",) * 2)
            )
            running = Thread(target=workspace.run, args=(stop.is_set,))
            running.start()
            stack.callback(running.join)
            stack.callback(stop.set)
            client = Client(server.address)
            client.workspace, client.scratch, client.stop = workspace, scratch, stop.set
            client.phone_address, client.said = server.phone_address, said
            yield client
        assert bugs == []

    yield serving
    assert list(scratch.glob("inktrace-*")) == []


@pytest.fixture
def served(serving):
    with serving() as client:
        yield client


@pytest.fixture
def hand(monkeypatch):
    """Takes the place of the reader. See `Hand`."""
    hand = Hand()
    monkeypatch.setattr(_camera, "Reader", hand.reader)
    monkeypatch.setattr(_overlay, "InkPreview", NoPreview)
    yield hand
    hand.catch_up()


@pytest.fixture(scope="session")
def with_camera(tmp_path_factory):
    """Its camera gives 30 frames a second: blank paper while a busy browser gets going, 木 at the
    speed at which it was written, and then the finished page, since the film would start again."""
    if not is_installed():
        pytest.skip("needs chromium and chromium-driver")
    film = tmp_path_factory.mktemp("camera") / "tree.mjpeg"
    jpegs = [cv2.imencode(".jpg", frame)[1].tobytes() for frame, _ in small_film("木", fps=30)]
    film.write_bytes(jpegs[0] * 30 + b"".join(jpegs) + jpegs[-1] * 4000)
    with chromium(*camera_flags(film), "--force-prefers-reduced-motion") as browser:
        yield browser


@pytest.fixture
def browser(with_camera, request):
    """Any error of a script fails the test."""
    with_camera.resize(900, 600)
    source = SLOW_CAMERA if "hand" in request.fixturenames else ""
    script = with_camera.devtools("Page.addScriptToEvaluateOnNewDocument", source=source)
    yield with_camera
    with_camera.devtools("Page.removeScriptToEvaluateOnNewDocument", **script)
    errors = [each for each in with_camera.log() if each["source"] == "javascript"]
    with_camera("location.protocol == 'about:' || localStorage.clear()")
    with_camera.open("about:blank")
    assert errors == []


@pytest.fixture
def page(served, browser):
    return visit(browser, served.address)


@pytest.fixture(scope="session")
def filmed():
    """A simulated pen writing 十, as JPEGs with their times."""
    film = Film("十", scene(size=(320, 240), fps=15))
    return [(cv2.imencode(".jpg", frame)[1].tobytes(), seconds) for frame, seconds in film]
