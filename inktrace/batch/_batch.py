"""A list of jobs, run wherever the user asked, with the outcomes in the order given."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from inktrace._errors import Failure, InktraceError
from inktrace.batch._dask import run_on_dask
from inktrace.batch._job import Job, Outcome
from inktrace.batch._journal import Journal, key_of
from inktrace.batch._processes import run_on_processes


@dataclass(frozen=True)
class Listener:
    """What a batch has to say while it runs."""

    progress: Callable[[float], None] = lambda share: None
    tell: Callable[[str], None] = lambda message: None
    compiling: Callable[[], None] = lambda: None
    """Called at most once, if a first run has to compile."""


class Batch:
    """Iterates over one outcome for each item; an item that is already a `Failure` stays one.

    Use it in a ``with`` block that also saves the results: the readings are kept for another try
    until that block ends without an exception.
    """

    def __init__(
        self,
        items: Sequence[Job | Failure],
        *,
        workers: int | None = 1,
        scheduler: str | None = None,
        listener: Listener | None = None,
    ) -> None:
        self._items, self._workers, self._scheduler = items, workers, scheduler
        self._listener = listener or Listener()
        self._jobs = {n: item for n, item in enumerate(items) if isinstance(item, Job)}
        self._alone = len(self._jobs) == 1 and scheduler is None
        self._journal = Journal()
        keys = {} if self._alone else {n: key_of(job) for n, job in self._jobs.items()}
        self._keys = {number: key for number, key in keys.items() if key}
        self._shares: dict[int, float] = {}
        self._done = 0
        self._can_save = True
        self._announced = False
        self._complete = False
        self._outcomes = self._in_order()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, exception: type[BaseException] | None, *_: object) -> None:
        self._outcomes.close()
        if exception is None and self._complete:
            self._journal.clear(list(self._keys.values()))
        elif exception is KeyboardInterrupt and self._keys and self._can_save:
            self._listener.tell("interrupted; the same command will carry on from here")

    def __iter__(self) -> Iterator[Outcome]:
        return self._outcomes

    def _in_order(self) -> Generator[Outcome]:
        kept = {number for number, key in self._keys.items() if self._journal.holds(key)}
        if kept:
            self._listener.tell(f"resuming: {len(kept)} of {len(self._jobs)} videos are done")
        self._done = len(kept)
        early: dict[int, Outcome] = {}
        worth_retrying = False
        to_do = {number: job for number, job in self._jobs.items() if number not in kept}
        with closing(self._run(to_do)) as ended:
            for number, item in enumerate(self._items):
                if isinstance(item, Failure):
                    early[number] = item
                elif number in kept and (reading := self._journal.load(self._keys[number])):
                    early[number] = replace(reading, source=item.source)
                elif number in kept:
                    self._done -= 1
                    early |= dict(self._run({number: item}))
                while number not in early:
                    early.update([next(ended)])
                outcome = early.pop(number)
                worth_retrying |= isinstance(outcome, Failure) and outcome.worth_retrying
                yield outcome
        self._complete = not worth_retrying

    def _run(self, jobs: Mapping[int, Job]) -> Generator[tuple[int, Outcome]]:
        """Outcomes in the order in which they end, each kept before it is handed on."""
        if self._alone:
            ended = self._run_here(jobs)
        elif self._scheduler is not None:
            ended = run_on_dask(jobs, self._scheduler, self._listener.tell)
        else:
            ended = run_on_processes(jobs, self._workers, self._advance, self._announce)
        with closing(ended):
            for number, outcome in ended:
                self._keep(number, outcome)
                self._done += 1
                self._advance(number, 0.0)
                del self._shares[number]
                yield number, outcome

    def _run_here(self, jobs: Mapping[int, Job]) -> Generator[tuple[int, Outcome]]:
        """A single video has no others to protect from a crash, and starts sooner in-process."""
        from inktrace._jit import on_first_compile

        on_first_compile(self._announce)
        for number, job in jobs.items():
            yield number, job.run(partial(self._advance, number))

    def _keep(self, number: int, outcome: Outcome) -> None:
        if isinstance(outcome, Failure) or number not in self._keys or not self._can_save:
            return
        try:
            self._journal.save(self._keys[number], outcome)
        except InktraceError as error:
            self._can_save = False
            self._listener.tell(f"{error}; if this batch is interrupted, it will start again")

    def _advance(self, number: int, share: float) -> None:
        self._shares[number] = share
        self._listener.progress((self._done + sum(self._shares.values())) / len(self._jobs))

    def _announce(self) -> None:
        if not self._announced:
            self._announced = True
            self._listener.compiling()
