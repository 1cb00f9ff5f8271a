"""What ``read`` and ``evaluate`` share: a batch of videos, with its progress and messages."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inktrace.cli._console import progress, say, say_compiling

if TYPE_CHECKING:
    from inktrace._errors import Failure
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


def check_profile(profile: Path | None) -> None:
    """Refuse a bad profile once, and not again for every video."""
    if profile is not None:
        from inktrace import Recognizer

        Recognizer(profile=profile)
