import json
from contextlib import ExitStack, closing
from threading import Event, Thread

import numpy as np
import pytest

import inktrace
from inktrace.capture import recording
from inktrace.ink.formats import reading_from_json
from inktrace.paths import find_videos
from inktrace.reading import Options
from inktrace.web import Server
from inktrace.web.label import LabelSite, Workbench


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    """Four seconds at 10 frames a second, 320×240. Frame n has the grey level 80 + 4n."""
    path = tmp_path_factory.mktemp("clip") / "a.mp4"
    with recording(path, 10) as video:
        for number in range(41):
            video.write(np.full((240, 320, 3), 80 + 4 * number, np.uint8), number / 10)
    return path.read_bytes()


@pytest.fixture
def traced(monkeypatch):
    """What the tracer gives for any video: 十 with its first stroke in two, and 一 backwards."""
    ten = [
        [[40, 100, 0.2], [60, 100, 0.3], [80, 100, 0.4]],
        [[90, 100, 0.5], [120, 100, 0.7]],
        [[80, 60, 1.0], [80, 80, 1.3], [80, 140, 1.5]],
    ]
    one = [[[280, 100, 2.0], [260, 100, 2.3], [200, 100, 2.5]]]
    characters = [
        {"char": "十", "strokes": ten, "certainty": [0.5, 0.7, 0.9]},
        {"char": "一", "strokes": one, "certainty": [0.2]},
    ]
    record = {"characters": characters}
    monkeypatch.setattr(inktrace, "read", lambda *_, **__: reading_from_json(record))
    return record


@pytest.fixture
def folder(tmp_path, clip):
    (folder := tmp_path / "set").mkdir()
    (folder / "a.mp4").write_bytes(clip)
    return folder


@pytest.fixture
def saved(folder):
    return lambda name="a.json": json.loads((folder / name).read_text("utf-8"))


@pytest.fixture
def labelling(folder, traced, connect):
    """labelling() serves the folder as it then is, and gives a client."""
    stop, bugs = Event(), []

    def labelling():
        said = []
        workbench = Workbench(find_videos([str(folder)]), Options(), None, said.append)
        stack.enter_context(closing(workbench))
        client = connect(stack.enter_context(Server(LabelSite(workbench), bugs.append, 0)).address)
        (running := Thread(target=workbench.run, args=(stop.is_set,))).start()
        stack.callback(running.join)
        client.said, client.video = said, f"/videos/{next(iter(workbench.entries))}"
        return client

    with ExitStack() as stack:
        yield labelling
        stop.set()
    assert bugs == []
