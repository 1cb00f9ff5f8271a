"""No real camera is opened: devices are empty files, and OpenCV's capture is a stand-in."""

import errno
import json
import os
from types import SimpleNamespace

import numpy as np
import pytest

from inktrace import InktraceError
from inktrace._opencv import cv2
from inktrace.capture import _camera_access, _cameras
from inktrace.capture._sources import open_source
from inktrace.cli._cameras import cameras

VIDEO, METADATA = 0x1, 0x800000
QUERY = _cameras._query
# The words of OpenCV's cap_avfoundation_mac.mm.
ASKING = "not authorized to capture video (status 0), requesting..."
RESTRICTED = "not authorized to capture video (status 1), requesting..."
DENIED = "camera access has been denied. Either run 'tccutil reset Camera'"
LOCKED = "error in [AVCaptureDeviceInput initWithDevice:error:]"


@pytest.fixture
def plug(monkeypatch, tmp_path):
    """plug(index, ...) adds a camera that gives so many `frames`, or fails in the given way.

    It `says` a reason on standard error at each try to open it that fails, as on macOS.
    """
    devices = {}

    def find(which):
        return devices.get(which if isinstance(which, int) else int(str(which).split("video")[-1]))

    def query(path):
        device = find(path)
        if device is None or device.error:
            code = device.error if device else errno.ENOENT
            raise OSError(code, os.strerror(code))
        return _cameras._CAPABILITY.pack(b"Desk Cam", 0x8000_0000 | VIDEO | METADATA, device.kind)

    class Capture:
        def __init__(self, which, *_):
            self.device = find(which)
            self.refusal = self.device and next(self.device.says, "")
            if self.refusal:
                os.write(2, f"OpenCV: {self.refusal}\n".encode())

        def isOpened(self):
            return bool(self.device and self.device.opens and not self.refusal)

        def set(self, *_):
            return True

        def get(self, _):
            return 25.0

        def grab(self):
            self.device.frames -= 1
            return self.device.frames >= 0

        def retrieve(self):
            return True, np.zeros((48, 64, 3), np.uint8)

        def release(self):
            self.device.released = True

    def plug(index, *, frames=5, error=0, opens=True, kind=VIDEO, says=()):
        (tmp_path / f"video{index}").touch()
        devices[index] = SimpleNamespace(frames=frames, error=error, opens=opens, kind=kind)
        devices[index].says = iter(says)
        return devices[index]

    settings = {"_SYSTEM": "linux", "_DEVICES": tmp_path, "_PATIENCE": 0.1, "_STALE": 0}
    for name, value in (settings | {"_query": query}).items():
        monkeypatch.setattr(_cameras, name, value)
    monkeypatch.setattr(_camera_access, "_PROMPT_POLL", 0)
    monkeypatch.setattr(cv2, "VideoCapture", Capture)
    return plug


@pytest.mark.parametrize(
    ("fault", "advice"),
    [
        (None, "no such camera: plug one in"),
        ({"error": errno.EACCES}, "no permission: run `sudo usermod -aG video"),
        ({"error": errno.EBUSY}, "is busy: close the program"),
        ({"opens": False}, "is busy: close the program"),
        ({"frames": 0}, "is busy: close the program"),
        ({"kind": METADATA}, "gives no pictures"),
    ],
)
def test_each_failure_has_its_own_advice(plug, fault, advice):
    if fault:
        plug(0, **fault)
    with pytest.raises(InktraceError, match=f"^camera 0: .*{advice}"):
        open_source("0")


@pytest.mark.parametrize(("system", "place"), [("darwin", "System Settings"), ("win32", "desktop")])
def test_other_systems_are_told_where_the_permission_is(plug, monkeypatch, system, place):
    monkeypatch.setattr(_cameras, "_SYSTEM", system)
    with pytest.raises(InktraceError, match=place):
        open_source("0")
    plug(0, frames=0), plug(1)
    assert [each.problem for each in _cameras.list_cameras()] == [_cameras.BUSY, None]


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_the_list_goes_on_past_numbers_that_do_not_open(plug, monkeypatch, system):
    monkeypatch.setattr(_cameras, "_SYSTEM", system)
    plug(1), plug(2, opens=False), plug(5)
    assert [each.index for each in _cameras.list_cameras()] == [1, 5]


def test_a_mac_waits_for_the_answer_to_its_prompt(plug, monkeypatch, capfd):
    monkeypatch.setattr(_cameras, "_SYSTEM", "darwin")
    plug(0, says=[ASKING] * 3)
    with pytest.warns(UserWarning, match="macOS is asking"):
        assert open_source("0").size == (64, 48)
    assert capfd.readouterr().err == ""


@pytest.mark.filterwarnings("ignore:macOS is asking")
@pytest.mark.parametrize(
    ("says", "problem"),
    [
        ([ASKING, DENIED], "no permission: allow"),
        ([RESTRICTED], "no permission: allow"),
        ([ASKING, ASKING], "no permission yet"),
        ([LOCKED], "is busy"),
    ],
)
def test_a_mac_gives_its_reason(plug, monkeypatch, says, problem):
    monkeypatch.setattr(_cameras, "_SYSTEM", "darwin")
    monkeypatch.setattr(_camera_access, "_PROMPT_SECONDS", -1)
    plug(0, says=says)
    (camera,) = _cameras.list_cameras()
    assert camera.problem.startswith(problem)


def test_a_missing_device_is_a_camera_and_not_a_file(plug):
    with pytest.raises(InktraceError, match=r"^/dev/video7: there is no such camera"):
        open_source("/dev/video7")


@pytest.mark.skipif(os.name != "posix", reason="needs ioctl")
def test_the_system_is_asked_what_a_device_is(plug, monkeypatch):
    plug(0)
    monkeypatch.setattr(_cameras, "_query", QUERY)
    with pytest.raises(InktraceError, match="gives no pictures"):
        open_source("0")


def test_frames_are_timed_from_the_first_until_the_camera_is_unplugged(plug):
    plug(2, frames=4)
    times = []
    with pytest.raises(InktraceError, match=r"camera 2: .*unplugged"):
        times.extend(seconds for _, seconds in open_source("2"))
    assert times[0] == 0 < times[1] < times[2]


def test_the_list_has_each_camera_once_and_lets_go_of_it(plug, capsys):
    working = plug(0)
    plug(1, kind=METADATA), plug(10, error=errno.EACCES), plug(2, opens=False)
    cameras()
    assert capsys.readouterr().out.splitlines() == [
        "0\tDesk Cam\t64×48, 25 frames a second",
        f"2\tDesk Cam\t{_cameras.BUSY}",
        f"10\tcamera\t{_cameras.NO_PERMISSION}",
    ]
    assert working.released
    cameras(as_json=True)
    first, second, _ = map(json.loads, capsys.readouterr().out.splitlines())
    assert first == {"index": 0, "name": "Desk Cam", "width": 64, "height": 48, "fps": 25}
    assert second == {"index": 2, "name": "Desk Cam", "error": _cameras.BUSY}


def test_an_empty_list_says_what_to_do(plug, capsys):
    cameras()
    out, err = capsys.readouterr()
    assert out == ""
    assert "no camera: plug one in" in err
