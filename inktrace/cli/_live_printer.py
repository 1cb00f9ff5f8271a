"""What ``inktrace live`` prints and types, to readers that may go away at any moment."""

import json
import select
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from inktrace.cli._console import say, visible
from inktrace.cli._streams import discard
from inktrace.ink.formats import character_to_json
from inktrace.live import Entry, Keyboard, Typist, spaced

if TYPE_CHECKING:
    from inktrace.views import Window


class Printer:
    """Characters to standard output and any `keyboard`, each once; the rest to standard error."""

    def __init__(
        self, as_json: bool, keyboard: Keyboard | None = None, window: "Window | None" = None
    ) -> None:
        self._as_json = as_json
        self._typist = Typist(keyboard, self.note, window) if keyboard else None
        self._closed = False
        self._one_screen = all(each.isatty() for each in (sys.stdout, sys.stderr))
        self._in_line = False

    def settled(self, entry: Entry) -> None:
        """Print a character, and its faults if it was checked."""
        character, verdict = entry.character, entry.verdict
        if self._typist:
            self._typist.type(character)
        if self._as_json:
            self._write(json.dumps(character_to_json(character), ensure_ascii=False) + "\n")
            return
        if not character.is_text:
            return
        self._write(spaced(character, follows=self._in_line))
        self._in_line = True
        if verdict:
            for line in filter(None, [*verdict.sentences, verdict.caveat]):
                self.note(f"{character.char or '?'}: {line}")

    def note(self, message: str) -> None:
        """Print a message, on a line of its own."""
        if self._one_screen:
            self._end_line()
        say(message)

    def finish(self, corrected: str | None) -> None:
        """End the text, and show the `corrected` one if what was printed is out of date."""
        self._end_line()
        if corrected is not None:
            self.note(f"as corrected: {corrected or '(nothing)'}")

    def is_closed(self) -> bool:
        """Whether standard output has lost its reader, which can be told without writing to it."""
        if not self._closed and hasattr(select, "poll"):
            with suppress(OSError):
                poll = select.poll()
                poll.register(sys.stdout, 0)
                if any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0)):
                    self._give_up()
        return self._closed

    def _end_line(self) -> None:
        if self._in_line:
            self._in_line = False
            self._write("\n")

    def _write(self, text: str) -> None:
        if self._closed:
            return
        try:
            print(visible(text, keep="\n\f"), end="", flush=True)
        except OSError:  # the cause is told on leaving
            self._give_up()
        except KeyboardInterrupt:  # the pipe is full, and nobody is reading it
            self._give_up()
            raise

    def _give_up(self) -> None:
        self._closed = True
        discard(sys.stdout)
