import os
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from inktrace import Candidate, Character
from inktrace._opencv import cv2
from inktrace.capture import _stream
from inktrace.capture._recording import recording
from inktrace.recognition._templates import standard_forms
from tests.films import small_film


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    """FFmpeg would send even loopback requests through one."""
    monkeypatch.delenv("http_proxy", raising=False)


@pytest.fixture(scope="session")
def frames():
    """十 and 大 being written. So few that a backlog holds them all, however slow the computer."""
    frames = list(small_film("十大", fps=15))
    assert len(frames) < 120
    return frames


@pytest.fixture(scope="session")
def clip(frames, tmp_path_factory):
    return save(tmp_path_factory.mktemp("live") / "clip.mp4", frames)


@pytest.fixture(scope="session")
def endless(frames, tmp_path_factory):
    """The clip, and then two minutes of the finished page: a test ends long before it does."""
    frame, seconds = frames[-1]
    return save(tmp_path_factory.mktemp("live") / "endless.mp4", [*frames, (frame, seconds + 120)])


def save(path, frames):
    with recording(path, 15) as video:
        for frame, seconds in frames:
            video.write(frame, seconds)
    return path


@pytest.fixture
def start():
    """start(*arguments) runs `inktrace live` in the background, until the test ends at most."""
    processes = []

    def start(*arguments, env=None):
        command = [sys.executable, "-m", "inktrace", "live", *map(str, arguments)]
        pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
        environment = os.environ | (env or {})
        processes.append(subprocess.Popen(command, encoding="utf-8", env=environment, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


@pytest.fixture
def written():
    """written("十千", number) is 十 as a reader gives it, with those candidates, in that place."""

    def written(chars, number=0, *, strokes=None, row=0, **fields):
        placed = []
        for index, stroke in enumerate(strokes or standard_forms(chars[0])[0].strokes):
            times = 10 * number + 0.5 * index + np.linspace(0, 0.3, len(stroke))
            placed.append(
                np.column_stack((100 * stroke + (120 * number + 20, 40 + 150 * row), times))
            )
        candidates = tuple(Candidate(char, 0.5**rank) for rank, char in enumerate(chars, 1))
        return Character(tuple(placed), chars[0], candidates, **fields)

    return written


@pytest.fixture
def serve(monkeypatch):
    """serve(frames, ...) is the URL of an MJPEG stream on loopback, with each frame at its time.

    Each list is for one connection, or is None to refuse it, as all later ones are. Bytes in place
    of a frame are sent as they are. A stream that has ended for good is soon given up.
    """
    servers, over = [], threading.Event()
    monkeypatch.setattr(_stream, "_PAUSE", 0.01)
    monkeypatch.setattr(_stream, "_GIVE_UP", 0.1)

    def serve(*connections, then_hang=False, headers=None):
        waiting = list(connections)

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                frames = waiting.pop(0) if waiting else None
                self.send_response(403 if frames is None else 200)
                multipart = {"Content-Type": "multipart/x-mixed-replace; boundary=frame"}
                for name, value in (headers or multipart).items():
                    self.send_header(name, value)
                self.end_headers()
                began = time.perf_counter()
                for frame, seconds in frames or ():
                    if over.wait(began + seconds - time.perf_counter()):
                        return
                    self.wfile.write(frame if isinstance(frame, bytes) else part(frame))
                over.wait(120 * bool(then_hang and frames))

            def log_message(self, *_):
                pass

        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        servers.append(server)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        return f"http://127.0.0.1:{server.server_port}/video"

    yield serve
    over.set()
    for server in servers:
        server.shutdown()
        server.server_close()


def part(frame):
    jpeg = cv2.imencode(".jpg", frame)[1].tobytes()
    head = f"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: {len(jpeg)}"
    return f"{head}\r\n\r\n".encode() + jpeg + b"\r\n"
