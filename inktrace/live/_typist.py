"""Settled characters as running text, for ``--type``."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from inktrace._errors import InktraceError
from inktrace.ink import Character, text_of
from inktrace.live._keyboard import Keyboard

if TYPE_CHECKING:
    from inktrace.views import Window


class Typist:
    """Characters to the program that has the focus, which may be our own `window`.

    If the keyboard fails, `say` is told once, and nothing more is typed.
    """

    def __init__(
        self, keyboard: Keyboard, say: Callable[[str], None], window: "Window | None" = None
    ) -> None:
        self._keyboard, self._say, self._window = keyboard, say, window
        self._begun = self._failed = False

    def type(self, character: Character) -> None:
        """Type a character as it would be printed."""
        if self._failed or not character.is_text:
            return
        try:
            self._keyboard.type(spaced(character, follows=self._begun))
        except InktraceError as error:
            self._failed = True
            self._say(f"{error}; reading goes on without typing")
            return
        self._begun = True
        if self._window:  # a written 2 or q is no command
            self._window.ignore_keys()


def spaced(character: Character, *, follows: bool) -> str:
    """Its text, after the line break or space that parts it from any that it `follows`."""
    before = "\n" if character.starts_line else " " * character.starts_word
    return before * follows + text_of([character])
