import json
import os
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from inktrace import Character, InktraceError
from inktrace._opencv import cv2
from inktrace.feedback._judge import check_character
from inktrace.views import _dashboard, _paint, _window
from inktrace.views._dashboard import Dashboard, View
from inktrace.views._svg_parts import FAULTY, PALETTE

PAPER = np.full((240, 320, 3), 220, np.uint8)
linux = pytest.mark.skipif(sys.platform != "linux", reason="only X can be missing")


def part(picture, box):
    left, top, width, height = box
    return picture[top : top + height, left : left + width]


def where(picture, code):
    return np.argwhere((np.abs(picture.astype(int) - _paint.colour(code)) < 12).all(axis=2))


def draw(view, frame=PAPER, mirror=False):
    return Dashboard("all", mirror).draw(frame, view)


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_strokes_lie_on_their_ink_however_the_picture_is_turned(rotation, mirror):
    frame = PAPER.copy()
    frame[30:61, 40:71] = _paint.colour("#00ff00")
    dash = Character((np.array([(50.0, 45, 0), (60, 45, 1)]),))
    view = View(((dash, None),), selected=0, rotation=rotation)
    camera = part(draw(view, frame, mirror), _dashboard._CAMERA)
    patch, stroke = where(camera, "#00ff00"), where(camera, PALETTE[0])
    assert stroke.mean(axis=0) == pytest.approx(patch.mean(axis=0), abs=1.5)
    expected = np.rot90(frame[:, ::-1] if mirror else frame, -rotation // 90)
    quarter = where(expected, "#00ff00")[0] > np.divide(expected.shape[:2], 2)
    assert list(patch[0] > np.divide(camera.shape[:2], 2)) == list(quarter)


def test_each_character_is_drawn_from_its_own_template():
    def drawn(char):
        picture = np.zeros((40, 40, 3), np.uint8)
        _paint.write(picture, char, (0, 20), 30, _paint.WHITE)
        return picture[..., 0] > 128

    assert drawn("一").sum(axis=1).max() > 20 > drawn("一").sum(axis=0).max()
    assert len({drawn(char).tobytes() for char in "永水あ☃"}) == 4


def test_only_faulty_strokes_are_red(written):
    right = written("十千")
    wrong = replace(right, strokes=(right.strokes[0][::-1], right.strokes[1]))
    for character, red in ((right, False), (wrong, True)):
        view = View(((character, check_character(character)),), 1, 0, checking=True)
        for box in (_dashboard._CAMERA, _dashboard._SIDE):
            assert (len(where(part(draw(view), box), FAULTY)) > 50) == red


def test_advice_comes_and_goes():
    dashboard = Dashboard("all", mirror=False)
    plain = dashboard.draw(PAPER, View()).copy()
    assert len(where(dashboard.draw(PAPER, View(warning="too dark " * 20)), "#f5c563")) > 9000
    assert np.array_equal(dashboard.draw(PAPER, View()), plain)


@pytest.mark.parametrize("checking", [False, True])
def test_awkward_characters_and_long_texts_stay_in_their_panels(written, checking):
    point = Character((np.array([(5.0, 5, 0)]),))
    dense = written("鬱一二三四五六七八九十☃")
    dense = replace(dense, strokes=tuple(stroke[::-1] for stroke in dense.strokes[::-1]))
    gap = (_dashboard._SIDE[0] - 10, 0, 8, 640), (0, 639, 1200, 5)
    for last in (point, dense):
        shown = ((written("十"), None),) * 100 + ((last, check_character(last)),)
        picture = draw(View(shown, 100, 100, checking, seconds=60), PAPER[:, :40])
        assert all((part(picture, box) == _dashboard._PAGE).all() for box in gap)


@linux
def test_no_display_has_advice(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(InktraceError, match=r"no display.*--no-window"):
        _window.check_display()


def test_an_opencv_without_windows_has_advice(monkeypatch):
    monkeypatch.setattr(cv2, "getBuildInformation", lambda: "x\n  GUI:     NONE\n")
    with pytest.raises(InktraceError, match="pip uninstall opencv-python-headless"):
        _window.check_display()


def test_a_display_that_is_gone_has_advice_and_aborts_nothing(screen):
    screen.terminate()
    screen.wait()
    with pytest.raises(InktraceError, match=f"cannot connect to display {os.environ['DISPLAY']}"):
        _window.check_display()


def test_the_real_window_shows_the_text_and_takes_keys(screen, start, endless, tmp_path):
    def xdotool(*arguments):
        subprocess.run(["xdotool", *arguments], check=True, capture_output=True, timeout=100)

    def shows_text():
        pixels = np.fromfile(tmp_path / "Xvfb_screen0", np.uint8)[-1200 * 680 * 4 :]
        return len(
            where(part(pixels.reshape(680, 1200, 4)[..., :3], (16, 514, 110, 60)), "#eceae4")
        )

    process = start(endless, "-o", tmp_path / "a.json")
    assert process.stdout.read(2) == "十大"
    # With no window manager, Qt now and then misses that its window has been mapped.
    xdotool("search", "--name", "^inktrace - ", "windowunmap", "--sync", "windowmap", "--sync")
    deadline = time.monotonic() + 60
    while shows_text() < 150:
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline, shows_text()
        time.sleep(0.1)
    xdotool("search", "--name", "^inktrace - ", "windowfocus", "--sync")
    xdotool("key", "--delay", "200", "Left", "2", "Right", "BackSpace", "r", "q")
    assert process.wait(100) == 0
    saved = json.loads((tmp_path / "a.json").read_bytes())
    (kept,) = saved["characters"]
    assert (kept["char"], saved["rotation"]) == (kept["candidates"][1]["char"], 90)
    assert process.stdout.read() == "\n"
    messages = process.stderr.read().splitlines()
    assert f"inktrace: as corrected: {kept['char']}" in messages
    assert all(line.startswith("inktrace: ") for line in messages)
