"""The options of `Reader`, as one value that can be kept and sent."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from inktrace._choices import EngineName, Lang, TracerName
from inktrace.ink import Character


@dataclass(frozen=True)
class Options:
    """The arguments of `inktrace.read` that decide its result."""

    lang: Lang = "all"
    top: int = 5
    rotate: Literal["auto"] | int = "auto"
    mirror: bool = False
    engine: EngineName = "default"
    tracer: TracerName = "default"
    profile: Path | None = None
    snapshots: bool = False
    context: bool = True

    def turned(self, characters: Iterable[Character]) -> list[Character]:
        """Ink from a file, which is turned or mirrored only if these options say so."""
        if (turn := self.rotate) != "auto":
            characters = [replace(each, rotation=turn) for each in characters]
        return [replace(each, mirror=True) if self.mirror else each for each in characters]
