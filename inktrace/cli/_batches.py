"""What the commands that take videos share: a batch, with its progress and messages."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace.cli._console import progress, say, say_compiling

if TYPE_CHECKING:
    from inktrace._errors import Failure
    from inktrace.api import Caller
    from inktrace.batch import Batch, Job


def _check_address(address: str | None) -> str | None:
    if address is not None and not address.strip():
        raise typer.BadParameter("give an address, such as tcp://localhost:8786")
    return address


JobsOption = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        min=1,
        metavar="N",
        help="Videos at once, on one core each.",
        show_default="one for each core, up to 4",
    ),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        callback=_check_address,
        help="Read the videos on the workers of this Dask scheduler, in place of --jobs.",
    ),
]


@contextmanager
def running(
    items: Sequence["Job | Failure"], workers: int | None, scheduler: str | None
) -> Iterator["Batch"]:
    """A batch that shows a progress bar on a terminal, and speaks on standard error."""
    from inktrace.batch import Batch, Listener

    title = Path(items[0].source).name if len(items) == 1 else f"{len(items)} videos"
    with progress(title) as advance:
        listener = Listener(advance, say, say_compiling)
        with Batch(items, workers=workers, scheduler=scheduler, listener=listener) as batch:
            yield batch


@contextmanager
def calling(workers: int | None, scheduler: str | None) -> Iterator["Caller"]:
    """The command as a caller. What it has read is kept for another try until the block ends."""
    from inktrace.api import Caller

    with ExitStack() as stack:
        yield Caller(
            say, lambda jobs: stack.enter_context(running(jobs, workers, scheduler)), progress
        )


def check_profile(profile: Path | None) -> None:
    """Refuse a bad profile once, and not again for every video."""
    if profile is not None:
        from inktrace import Recognizer

        Recognizer(profile=profile)
