"""Readings from and to files."""

from collections.abc import Iterable
from pathlib import Path

from inktrace import views
from inktrace._errors import InktraceError
from inktrace.api._inputs import FileName, Ink, inputs_of, name_of
from inktrace.ink import Reading
from inktrace.ink.formats import load_document
from inktrace.paths import check_replaceable


def load(path: FileName) -> list[Reading]:
    """The readings in an ink file of any format. Characters that stand alone are one reading.

    What had to be passed over is logged as a warning of the logger ``inktrace``.
    """
    return list(load_document(name_of(path)).readings)


def save(path: FileName, ink: Ink | Iterable[Ink]) -> None:
    """Write readings or characters, atomically, in the format that the ending names.

    Like ``-o``, it never replaces a video, a video's labels or a read-only file.
    """
    output, given = Path(name_of(path)), inputs_of(ink)
    if names := [each for each in given if isinstance(each, str)]:
        raise InktraceError(f"{names[0]}: only readings and characters can be saved; load it first")
    views.check_output(output, ())
    check_replaceable(output)
    views.save(output, [each for each in given if isinstance(each, Reading)])
