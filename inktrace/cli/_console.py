"""Results to standard output; messages and progress to standard error."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def visible(text: str, keep: str = "") -> str:
    """The text with what would command a terminal written out, as in JSON, but for `keep`."""
    return _CONTROLS.sub(lambda c: c[0] if c[0] in keep else f"\\u{ord(c[0]):04x}", text)


def say(message: object) -> None:
    """Print a message as one line on standard error."""
    print("inktrace:", visible(" ".join(str(message).splitlines())), file=sys.stderr, flush=True)


def print_line(*columns: str) -> None:
    """Print one line of results, with tabs between its columns. A form feed parts sheets."""
    print(*(visible(each, keep="\f") for each in columns), sep="\t", flush=True)


def print_json(record: object) -> None:
    """Print one line of JSON Lines."""
    print(visible(json.dumps(record, ensure_ascii=False)), flush=True)


def say_compiling() -> None:
    """Explain the wait of a first run."""
    say("compiling for this computer; later runs start faster")


def announce_compiling() -> None:
    """Say so if a kernel needs compiling. Loads numba, so only commands that need it call this."""
    from inktrace._jit import on_first_compile

    on_first_compile(say_compiling)


@contextmanager
def progress(description: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done, and shows it as a bar on a terminal."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(escape(visible(description)), total=1.0)
        yield lambda share: bar.update(task, completed=share)
