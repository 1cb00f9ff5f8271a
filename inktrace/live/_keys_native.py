"""Keys on Windows and macOS, which take a character whatever the layout."""

import sys
import time

from pynput.keyboard import Controller

from inktrace._errors import InktraceError

_ARRIVAL = 0.3
"""Seconds that the last key is given to reach its program."""


class NativeKeys:
    """pynput's keyboard. Make it on the main thread, where macOS lets it read the layout."""

    def __init__(self) -> None:
        if sys.platform == "darwin":
            from HIServices import AXIsProcessTrusted

            if not AXIsProcessTrusted():  # the keys would be dropped without a word
                raise InktraceError(
                    "macOS forbids --type: allow your terminal in System Settings > "
                    "Privacy & Security > Accessibility, then start the terminal again"
                )
        self._controller = Controller()

    def tap(self, char: str) -> None:
        """Press and release."""
        if sys.platform == "darwin" and ord(char) > 0xFFFF:
            import Quartz

            # pynput would send only the first of its two UTF-16 units.
            for down in (True, False):
                event = Quartz.CGEventCreateKeyboardEvent(None, 0, down)
                Quartz.CGEventKeyboardSetUnicodeString(event, 2, char)
                Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)
            return
        try:
            self._controller.type(char)
        except Controller.InvalidCharacterException as error:
            raise InktraceError(f"cannot type {char}: this system has no key for it") from error

    def close(self) -> None:
        """Wait for the keys on their way."""
        time.sleep(_ARRIVAL)
