"""--type, against real windows on an X server of the test's own."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import MagicMock, Mock

import numpy as np
import pytest

from inktrace import Character, InktraceError
from inktrace.cli._live_printer import Printer
from inktrace.live import Entry, Keyboard, Typist
from inktrace.views import View, Window

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs X")


@pytest.fixture
def keyboard(screen):
    keyboard = Keyboard()
    yield keyboard
    keyboard.close()


def test_any_text_arrives_whole_from_any_thread_and_the_layout_is_restored(editor):
    keyboard = Keyboard()
    unused = keyboard._keys._unused_keys()
    texts = (
        "谢谢，𠮷野家 Qq 12é\nありがとう。",
        "".join(map(chr, range(0x6C00, 0x6C01 + len(unused)))),
    )
    with ThreadPoolExecutor() as pool:
        list(pool.map(keyboard.type, texts))
    assert editor() in ("".join(texts), "".join(texts[::-1]))
    successor = Keyboard()  # as if the first had been killed
    assert len(successor._keys._unused_keys()) > len(unused) / 2
    keyboard.close()
    assert not any(any(successor._keys._display.get_keyboard_mapping(key, 1)[0]) for key in unused)
    successor.close()


def test_live_types_what_it_prints(editor, call, clip):
    done = call("live", clip, "--no-window", "--type")
    assert (done.stdout, editor()) == ("十大\n", "十大")


def test_spaces_and_lines_are_typed_as_printed_and_drawings_are_not(written, capsys):
    keyboard = Mock()
    printer = Printer(False, keyboard)
    drawing = Character(written("十").strokes, kind="drawing")
    first, word = written("十", starts_line=True), written("大", starts_word=True)
    for character in (drawing, first, word, first):
        printer.settled(Entry(character))
    typed = "".join(each.args[0] for each in keyboard.type.call_args_list)
    assert typed == capsys.readouterr().out == "十 大\n十"


def test_reading_outlives_the_display(screen, keyboard, written, capsys):
    screen.terminate()
    screen.wait()
    printer = Printer(False, keyboard)
    for char in "十大":
        printer.settled(Entry(written(char)))
    told = capsys.readouterr()
    assert (told.out, told.err.count("the display has gone")) == ("十大", 1)


def test_the_window_does_not_obey_what_was_written(monkeypatch, written):
    """It is given the keys that it would get if it had the focus."""
    keys = []
    opencv = MagicMock(waitKeyEx=lambda _: ord(keys.pop()), getWindowProperty=lambda *_: 1)
    monkeypatch.setattr("inktrace.views._window.cv2", opencv)
    monkeypatch.setattr("inktrace.views._window.check_display", lambda: None)
    monkeypatch.setattr("inktrace.views._window._ECHO", 1e9)
    window, paper = Window("", "all", False), np.zeros((48, 64, 3), np.uint8)
    keys.append("2")
    assert window.show(paper, View()) == "2"
    Typist(SimpleNamespace(type=keys.extend), pytest.fail, window).type(written("q"))
    assert (window.show(paper, View()), keys) == (None, [])


def test_the_shell_is_not_left_what_was_typed_into_our_terminal(screen):
    script = """
import os, select, sys
from inktrace.live import Keyboard
ours, theirs = os.openpty()
terminal = os.open(os.ttyname(theirs), os.O_RDWR)  # which makes it this session's terminal
keyboard = Keyboard()
keyboard.type(" ")
os.write(ours, b"words\\n")
before = select.select([terminal], [], [], 60)[0]
keyboard.close()
print(len(before), len(select.select([terminal], [], [], 0)[0]), flush=True)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, start_new_session=True
    )
    assert done.stdout == "1 0\n", done.stderr


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"WAYLAND_DISPLAY": "wayland-0"}, "Wayland forbids --type: choose an X11 session"),
        ({"DISPLAY": ""}, "there is no display to type on"),
        ({"DISPLAY": "nonsense"}, "cannot connect to display nonsense"),
    ],
)
def test_where_it_cannot_work_it_says_why(call, monkeypatch, settings, advice):
    monkeypatch.setattr(os, "environ", os.environ | {"WAYLAND_DISPLAY": ""} | settings)
    done = call("live", "clip.mp4", "--type")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert advice in done.stderr


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "inktrace.live._keys_x11", raising=False)
    monkeypatch.setitem(sys.modules, "Xlib", None)
    with pytest.raises(InktraceError, match=r"pip install '\.\[type\]'"):
        Keyboard()


def test_macos_without_permission_has_advice(monkeypatch):
    monkeypatch.setitem(sys.modules, "pynput.keyboard", Mock())
    monkeypatch.setitem(sys.modules, "HIServices", Mock(AXIsProcessTrusted=lambda: False))
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(InktraceError, match="Privacy & Security > Accessibility"):
        Keyboard()
