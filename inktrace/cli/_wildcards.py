"""What a Unix shell does to arguments, for Windows, whose shells leave it to the program.

The command-line library would do it too eagerly: it reads ``take[1].mp4`` as ``take1.mp4``, turns
``--expect ?`` into a file's name, and splits a pattern of frames into still images.
"""

import glob
import os
from collections.abc import Iterator, Sequence


def expanded(arguments: Sequence[str]) -> Iterator[str]:
    """The arguments, with ``~`` and the wildcards of input files worked out."""
    for before, argument in zip(["", *arguments], arguments, strict=False):
        if before == "--expect" or argument.startswith("-"):
            yield argument
            continue
        if argument.startswith(("~/", "~\\")):
            argument = os.path.expanduser(argument)  # noqa: PTH111  (Path's raises without a home)
        yield from [argument] if arguments[0] in ("simulate", "worksheet") else _matches(argument)


def _matches(pattern: str) -> list[str]:
    from inktrace.capture import is_picture

    # No name on Windows holds either of these, whereas brackets are common.
    if not {"*", "?"} & set(pattern) or is_picture(pattern):
        return [pattern]
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]  # noqa: PTH207
