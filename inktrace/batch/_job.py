"""Reading one video: the unit of work that every kind of worker runs."""

import os
import platform
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

import inktrace
from inktrace._errors import Failure, InktraceError, explain
from inktrace.batch._build import build_name
from inktrace.ink import Reading
from inktrace.reading import Options

Outcome: TypeAlias = Reading | Failure


@dataclass(frozen=True)
class Job:
    """Holds all that a worker needs, wherever it runs."""

    source: str
    """The video, as the user named it."""
    options: Options = field(default_factory=Options)
    debug: Path | None = None
    folder: Path = field(default_factory=Path.cwd)
    """What relative names start from."""
    version: str = inktrace.__version__
    """Of the inktrace that must run it: the number, or for another computer the `build_name`."""
    fps: float | None = None
    """The rate, if the source is numbered frames."""

    def fail(self, cause: str, worth_retrying: bool = False) -> Failure:
        """The outcome if this video cannot be read."""
        return Failure(
            self.source, " ".join(f"{self.source}: {cause}".splitlines()), worth_retrying
        )

    def run(self, progress: Callable[[float], None] | None = None) -> Outcome:
        """Never raises: whatever goes wrong costs this video alone."""
        if self.version != inktrace.__version__ and self.version != build_name():
            cause = f"the worker on {platform.node()} has inktrace {build_name()}"
            return self.fail(f"{cause}, not {self.version}; install the same", worth_retrying=True)
        path = self.folder / self.source
        arguments = vars(self.options) | {
            "profile": self.options.profile and self.folder / self.options.profile,
            "debug": self.debug and self.folder / self.debug,
        }
        try:
            reading = inktrace.read(path, fps=self.fps, progress=progress, **arguments)
        except InktraceError as error:
            return self.fail(str(error).removeprefix(f"{os.fspath(path)}: "))
        except MemoryError:
            return self.fail("ran out of memory; try fewer --jobs", worth_retrying=True)
        except Exception as error:
            return self.fail(explain(error))
        return replace(reading, source=self.source)
