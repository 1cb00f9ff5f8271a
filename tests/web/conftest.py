import http.client
import json
import struct
import tempfile
import time
from contextlib import ExitStack, contextmanager
from threading import Event, Thread
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from inktrace._opencv import cv2
from inktrace.batch import Options
from inktrace.evaluation.simulator import Film, scene
from inktrace.web import Server, Workspace, _workspace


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

    def text(self, session=1):
        return self.ask("GET", f"/sessions/{session}/download?as=.txt").content.decode().strip()

    def state(self, session=1):
        with self.open("GET", f"/events?session={session}") as events:
            return json.loads(events.readline().removeprefix(b"data: "))

    @staticmethod
    def until(condition, seconds=150):
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        return value


@pytest.fixture
def connect():
    return Client


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A server on loopback, for phones too. Its temporary files go to `served.scratch`."""
    scratch, stop, said = tmp_path / "scratch", Event(), []
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(_workspace, "warm_up", lambda *_, **__: None)
    workspace = Workspace(Options(profile=tmp_path / "own" / "profile.npz", snapshots=True))
    with ExitStack() as stack:
        server = stack.enter_context(Server(workspace, said.append, 0, ("127.0.0.1",) * 2))
        running = Thread(target=workspace.run, args=(stop.is_set, said.append))
        running.start()
        stack.callback(running.join)
        stack.callback(stop.set)
        client = Client(server.address)
        client.workspace, client.scratch, client.stop = workspace, scratch, stop.set
        client.phone_address = server.phone_address()
        yield client
    assert [each for each in said if not each.startswith("reading the last frames")] == []
    assert list(scratch.glob("inktrace-*")) == []


@pytest.fixture(scope="session")
def filmed():
    """A simulated pen writing 十, as JPEGs with their times."""
    film = Film("十", scene(size=(320, 240), fps=15))
    return [(cv2.imencode(".jpg", frame)[1].tobytes(), seconds) for frame, seconds in film]
