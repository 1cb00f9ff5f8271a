"""The live window and its keys. Use it on the main thread alone, as macOS requires."""

import os
import subprocess
import sys
import time

from inktrace._choices import Lang
from inktrace._errors import InktraceError
from inktrace._opencv import cv2
from inktrace.views._dashboard import SIZE, Dashboard, View
from inktrace.views._paint import Picture

_NAME = "inktrace"
_REFRESH = 1 / 20
"""Seconds between pictures. More would take time from the reading."""
_ECHO = 0.5
"""Seconds within which a key that this program has typed comes back to its own window."""
_KEYS = {
    **{ord(digit): digit for digit in "123456789"},
    **{0xFFB0 + digit: str(digit) for digit in range(1, 10)},  # the keypad, under X
    **dict.fromkeys((ord("q"), ord("Q"), 27, 0xFF1B), "quit"),
    **dict.fromkeys((ord("r"), ord("R")), "turn"),
    **dict.fromkeys((ord("u"), ord("U")), "undo"),
    # Special keys have one code under X, another on macOS, and a third on Windows.
    **dict.fromkeys((8, 127, 0xFF08, 0xFFFF, 0xF728, 0x2E0000), "delete"),
    **dict.fromkeys((0xFF51, 0xF702, 0x250000), "left"),
    **dict.fromkeys((0xFF53, 0xF703, 0x270000), "right"),
}
_TRIAL = "import cv2; cv2.namedWindow('inktrace')"
_TRIAL_SECONDS = 60
_INSTEAD = "or add --no-window"
_HEADLESS = (
    "this OpenCV has no windows: run `pip uninstall opencv-python-headless && "
    f"pip install --force-reinstall opencv-python`, {_INSTEAD}"
)


class Window:
    """Refuses at once if there is no screen, and opens with the first picture."""

    def __init__(self, title: str, lang: Lang, mirror: bool) -> None:
        check_display()
        # On Windows, OpenCV's UTF-8 is taken for the local code page.
        encoding = "ascii" if sys.platform == "win32" else "utf-8"
        self._title = f"{_NAME} - {title}".encode(encoding, "replace").decode()
        self._dashboard = Dashboard(lang, mirror)
        self._opened = self._seen = self._dismissed = False
        self._due = self._deaf_until = 0.0

    def show(self, frame: Picture, view: View) -> str | None:
        """Draw, and wait a moment for a key: a digit, quit, turn, delete, undo, left or right."""
        if self._dismissed:  # to show anything would open it again
            time.sleep(_REFRESH)
            return "quit"
        deaf = time.perf_counter() < self._deaf_until
        if not self._opened:
            self._open()
        if time.perf_counter() >= self._due:
            self._due = time.perf_counter() + _REFRESH
            cv2.imshow(_NAME, self._dashboard.draw(frame, view))
        code = cv2.waitKeyEx(max(1, round(1000 * (self._due - time.perf_counter()))))
        if deaf and code >= 0:  # more may be queued behind it
            code = -1
            self.ignore_keys()
        # Some backends cannot tell, and never say that a window is visible.
        visible = self._is_visible()
        self._dismissed, self._seen = self._seen and not visible, self._seen or visible
        # GTK adds the state of Num Lock and the like in the upper half.
        return "quit" if self._dismissed else _KEYS.get(code) or _KEYS.get(max(code, 0) & 0xFFFF)

    def ignore_keys(self) -> None:
        """Take no notice of the keys that have just been pressed."""
        self._deaf_until = time.perf_counter() + _ECHO

    def close(self) -> None:
        """Take the window off the screen."""
        if self._opened:
            cv2.destroyAllWindows()

    def _open(self) -> None:
        self._opened = True
        cv2.namedWindow(_NAME, cv2.WINDOW_NORMAL | cv2.WINDOW_KEEPRATIO | cv2.WINDOW_GUI_NORMAL)
        cv2.setWindowTitle(_NAME, self._title)
        cv2.resizeWindow(_NAME, *SIZE)

    def _is_visible(self) -> bool:
        try:
            return cv2.getWindowProperty(_NAME, cv2.WND_PROP_VISIBLE) >= 1
        except cv2.error:
            return False


def check_display() -> None:
    """Raise, with advice, unless a window can be opened."""
    build = cv2.getBuildInformation()
    if any(line.split() == ["GUI:", "NONE"] for line in build.splitlines()):
        raise InktraceError(_HEADLESS)
    if sys.platform in ("darwin", "win32"):
        return
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not display and not os.environ.get("QT_QPA_PLATFORM"):
        raise InktraceError(
            f"there is no display for the window: run this on a desktop or by `ssh -X`, {_INSTEAD}"
        )
    # Qt aborts the process when it fails, so another process tries first.
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_TRIAL_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InktraceError(f"display {display} does not answer: mend it, {_INSTEAD}") from None
    if trial.returncode:
        raise InktraceError(_advice(trial.stderr.decode(errors="replace"), display))


def _advice(complaint: str, display: str | None) -> str:
    if "connect to display" in complaint or "open display" in complaint:
        if not os.environ.get("DISPLAY"):
            return f"OpenCV's window needs X11: turn on XWayland and set DISPLAY, {_INSTEAD}"
        return f"cannot connect to display {display}: check DISPLAY and XAUTHORITY, {_INSTEAD}"
    if (platform := os.environ.get("QT_QPA_PLATFORM", "xcb")) != "xcb":
        return f"OpenCV has no window for {platform}: unset QT_QPA_PLATFORM, {_INSTEAD}"
    return (
        "the window cannot be opened: run `sudo apt install libsm6 libxext6 libxcb-xinerama0`, "
        + _INSTEAD
    )
