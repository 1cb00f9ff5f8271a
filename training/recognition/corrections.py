"""Mending the stroke orders that the sources have wrong, as `corrections.txt` lists them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from inktrace.recognition import Template


def corrected(forms: Iterable[Template]) -> Iterator[Template]:
    """All the forms, the wrong ones in their right order."""
    orders = _orders("wrong")
    for form in forms:
        order = None if form.variant else orders.get((form.char, form.source))
        yield reordered(form, order) if order else form


def second_orders(forms: Iterable[Template]) -> Iterator[Template]:
    """The forms that are right in another order too, in that order."""
    orders = _orders("also")
    for form in forms:
        if not form.variant and (order := orders.get((form.char, form.source))):
            yield reordered(form, order)


def reordered(form: Template, order: Sequence[int]) -> Template:
    """`order` is as in `corrections.txt`. A component that it pulls apart is dropped."""
    moved = dict(zip(sorted(map(abs, order)), order, strict=True))
    numbers = [moved.get(turn, turn) for turn in range(1, len(form.strokes) + 1)]
    if sorted(map(abs, numbers)) != list(range(1, len(numbers) + 1)):
        raise ValueError(f"{form.char}: {order} is no order of its {len(numbers)} strokes")
    groups = []
    for group in form.groups:
        turns = [turn for turn, n in enumerate(numbers) if group.start < abs(n) <= group.stop]
        if turns[-1] - turns[0] < len(turns):
            groups.append(replace(group, start=turns[0], stop=turns[-1] + 1))
    strokes = tuple(form.strokes[abs(n) - 1][:: 1 if n > 0 else -1] for n in numbers)
    return replace(form, strokes=strokes, groups=tuple(groups))


def _orders(verdict: str) -> dict[tuple[str, str], list[int]]:
    lines = Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines()
    rows = (line.split() for line in lines if line.startswith(verdict))
    return {(c, source): list(map(int, order)) for _, source, chars, *order in rows for c in chars}
