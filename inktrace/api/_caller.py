"""What differs between a command and a call from Python."""

import logging
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import TypeAlias

from inktrace.batch import Job, Outcome

_Progress: TypeAlias = AbstractContextManager[Callable[[float], None]]


@dataclass(frozen=True)
class Caller:
    """The defaults suit a program that imports inktrace: they start no process and show no bar."""

    warn: Callable[[str], None] = logging.getLogger("inktrace").warning
    run: Callable[[Sequence[Job]], Iterable[Outcome]] = lambda jobs: (each.run() for each in jobs)
    """Reads videos, and gives their outcomes in the same order."""
    progress: Callable[[str], _Progress] = lambda title: nullcontext(lambda share: None)
    """Gives a function that takes the share done."""
