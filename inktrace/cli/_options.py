"""Options that mean the same in every command."""

from pathlib import Path
from typing import Annotated, Literal, get_args

from typer import BadParameter, Option

from inktrace._choices import EngineName, Lang, TracerName

LangOption = Annotated[
    Lang,
    Option(
        "--lang",
        metavar="|".join(get_args(Lang)),
        help="zh: simplified and traditional hanzi. ja: kanji and kana. en: printed Latin letters.",
    ),
]
TopOption = Annotated[int, Option("--top", min=1, metavar="N", help="Candidates per character.")]
JsonOption = Annotated[bool, Option("--json", help="Print JSON Lines in place of text.")]
RotateOption = Annotated[
    Literal["auto", "0", "90", "180", "270"],
    Option(
        "--rotate",
        metavar="auto|0|90|180|270",
        help="The clockwise turn that makes the writing upright.",
    ),
]


def _check_rate(fps: float | None) -> float | None:
    if fps is not None and not 1 <= fps <= 1000:
        raise BadParameter("give a number from 1 to 1000")
    return fps


FpsOption = Annotated[
    float | None,
    Option(
        "--fps",
        metavar="N",
        callback=_check_rate,
        help="Frames a second, for a folder or pattern of numbered frames.",
        show_default="30",
    ),
]
MirrorOption = Annotated[bool, Option("--mirror", help="Undo a mirrored picture.")]
EngineOption = Annotated[
    EngineName,
    Option(
        "--engine",
        metavar="NAME",
        help="The recogniser: " + ", ".join(EngineName.__args__) + ".",  # type: ignore[attr-defined]
    ),
]
TracerOption = Annotated[
    TracerName,
    Option(
        "--tracer",
        metavar="NAME",
        help="How strokes are timed: default, or Tang's occupancy or switch.",
    ),
]
ProfileOption = Annotated[
    Path | None,
    Option("--profile", metavar="FILE", help="Your own samples, as saved by `inktrace learn`."),
]
OutputOption = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write the result; the ending picks the format. Repeat it for several.",
    ),
]
TypeOption = Annotated[
    bool, Option("--type", help="Also type settled text into the program that has the focus.")
]


def turn_of(rotate: str) -> Literal["auto"] | int:
    """--rotate as the reader takes it."""
    return "auto" if rotate == "auto" else int(rotate)


def check_expected(text: str | None) -> None:
    """Refuse an --expect that names nothing that a pen could write."""
    if text is not None:
        from inktrace.feedback import letters_of

        if not letters_of(text):
            raise BadParameter("give at least one character", param_hint="--expect")
