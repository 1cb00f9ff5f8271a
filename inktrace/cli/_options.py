"""Options that mean the same in every command."""

from pathlib import Path
from typing import Annotated, Literal, get_args

from typer import Option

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
    Path | None,
    Option(
        "--output", "-o", metavar="FILE", help="Also write the result; the ending picks the format."
    ),
]
