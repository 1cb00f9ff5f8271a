"""The best path through a lattice, by a beam search, and how far behind it each other arc is."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from inktrace._jit import kernel, subkernel
from inktrace.text._context import LIST, Context
from inktrace.text._lattice import Lattice
from inktrace.text._layout import LINE, NEW_LINE, NO_BREAK, SPACE, place
from inktrace.text._prices import Prices

DROPPED = 1e9
"""The regret of an arc that is on no path that the beam kept."""

_HYPOTHESIS = np.dtype(
    [
        ("cost", "f8"),
        ("language", "i8"),
        ("state", "i8"),  # of its language model
        ("drawing", "?"),  # whether its last arc is one
        ("latin", "?"),  # whether its last character may have a space after it
        ("code", "i8"),  # of its last character
        ("repeats", "?"),  # whether the one before was the same
        ("slot", "i8"),  # in the beam that it sets out from
        ("joint", "i8"),  # with which it does so
        *LINE,
    ]
)
_LINK = np.dtype([("cost", "f8"), ("kind", "i8"), ("arc", "i4"), ("slot", "i1"), ("joint", "i1")])
_Records: TypeAlias = Any  # an array of them, whose fields numba reads as attributes

_BEAM, _WIDTH = 16.0, 16  # behind the best, and hypotheses, at each stroke
_BEST_PLACE = -5.0  # about the least that size and place can cost
_WRAPPING = 3  # the best hypotheses, whose text may run on in a new line
_MOST_READY = 2 * _WIDTH + _WRAPPING + 12
_SPACE, _SPACE_PRIOR = np.array([ord(" ")]), np.array([6.0])
_NO_SPACES = np.zeros((0, 1)), np.zeros((0, 1), np.int64)


@dataclass(frozen=True)
class Path:
    """Arcs are given by their places in the lattice."""

    cost: float
    arcs: list[int]
    joints: list[int]
    regrets: NDArray[np.float64]
    """For every arc, how much more the best path through it costs."""


def best_path(lattice: Lattice, context: Context, prices: Prices, finished: bool) -> Path:
    """There is a beam before each stroke. Hypotheses of one kind, with one future, are merged."""
    arcs = lattice.arcs
    count = int(arcs["stop"].max())
    firsts = np.searchsorted(arcs["start"], np.arange(count + 1)).tolist()
    codes, priors = arcs["code"].copy(), arcs["prior"].copy()
    beams, sizes = np.zeros((count + 1, _WIDTH), _HYPOTHESIS), np.zeros(count + 1, np.int64)
    sizes[0] = _open(beams[0], context.starts, prices)
    ready, log = np.empty(_MOST_READY + 1, _HYPOTHESIS), []
    for stroke, (first, stop) in enumerate(pairwise(firsts)):
        beam = beams[stroke, : sizes[stroke]]
        if not len(beam) or first == stop:
            continue
        spaces = _NO_SPACES
        if beam["latin"].any():
            spaces = context.advance(beam["language"], beam["state"], _SPACE, _SPACE_PRIOR, prices)
        order = beam["cost"].argsort(kind="stable")
        own = ready[: _with_joints(beam, order, *spaces, context.starts, prices, ready)]
        said = context.advance(
            own["language"], own["state"], codes[first:stop], priors[first:stop], prices
        )
        for at in arcs["word"][first:stop].nonzero()[0]:
            word = lattice.chars[first + at]
            said[0][:, at], said[1][:, at] = context.spell(
                own["language"], own["state"], word, prices
            )
        links = np.empty(len(own) * (stop - first), _LINK)
        made = _extend(ready, arcs[first:stop], first, *said, prices, beams, sizes, links)
        log.append(links[:made].tobytes())  # NumPy is slow to join records
    last = beams[count, : sizes[count]]
    endings = context.end(last["language"], last["state"]) * last["begun"]
    totals = last["cost"] + finished * prices.ending * endings + prices.drawing * last["drawing"]
    links = np.frombuffer(b"".join(log), _LINK)
    behind, regrets = np.full(beams.shape, DROPPED), np.full(len(arcs), DROPPED)
    behind[-1, : len(totals)] = totals - totals.min()
    taken = np.zeros(len(links), np.bool_)
    _look_back(links, arcs, beams, sizes, int(totals.argmin()), behind, regrets, taken)
    return Path(
        float(totals.min()), links["arc"][taken].tolist(), links["joint"][taken].tolist(), regrets
    )


def _open(beam: _Records, starts: NDArray, prices: Prices) -> int:
    """Each language, in rows and in columns. Returns the beam's size."""
    language, column = np.divmod(np.arange(2 * len(starts)), 2)
    opened = beam[: len(language)]
    opened["language"], opened["column"], opened["state"] = language, column, starts[language]
    opened["cost"] = prices.column * column + prices.listing * (language == LIST)
    return len(opened)


@subkernel
def _kind(each: Any) -> int:
    return each.state * 16 + each.language * 4 + each.column * 2 + each.drawing


@kernel
def _with_joints(
    beam: _Records,
    order: NDArray,
    spaces: NDArray,
    spaced: NDArray,
    starts: NDArray,
    prices: Prices,
    ready: _Records,
) -> int:
    """The beam in `order` of cost: as it is, and after a space, a new line or a new language."""
    count = 0
    for rank in range(len(order)):
        own = beam[order[rank]]
        slot = own.slot = order[rank]
        own.joint = NO_BREAK
        ready[count], count = own, count + 1
        if own.latin and not own.column:
            ready[count], each, count = own, ready[count], count + 1
            each.cost, each.state, each.joint = each.cost + spaces[slot, 0], spaced[slot, 0], SPACE
        if own.begun and rank < _WRAPPING:
            ready[count], each, count = own, ready[count], count + 1
            each.joint = NEW_LINE
        for way in range(3 * len(starts) * (own.begun and rank == 0)):
            ready[count], each, count = own, ready[count], count + 1
            language, turn = way // 3, way % 3
            if turn == 0:
                each.cost += prices.switch
            else:
                each.cost += prices.fresh_start
                each.joint = NEW_LINE
            if turn == 2:
                each.cost, each.column, each.slope = each.cost + prices.column, not each.column, 0
            each.language, each.state = language, starts[language]
    return count


@kernel
def _extend(
    ready: _Records,
    arcs: _Records,
    first_arc: int,
    said: NDArray,
    states: NDArray,
    prices: Prices,
    beams: _Records,
    sizes: NDArray,
    links: _Records,
) -> int:
    """Take each hypothesis along each arc, into the beam where that ends. Counts the `links`.

    The last row of `ready` is spare.
    """
    count, onward = 0, ready[-1]
    for index in range(len(arcs)):
        arc = arcs[index]
        beam, size = beams[arc.stop], sizes[arc.stop]
        limit = _limit(beam, size)
        for row in range(len(said)):
            each, spoken = ready[row], not (arc.drawing or arc.unfinished)
            # Single strokes in a row are more often shading than practice.
            repeats = arc.code == each.code and arc.stop > arc.start + 1 and each.joint == NO_BREAK
            told = said[row, index]
            if repeats and each.repeats and not arc.word:
                told = min(told, prices.practice)
            cost = each.cost + arc.cost + told * spoken
            if arc.joint != NO_BREAK and each.begun and (each.latin or arc.joint == NEW_LINE):
                cost += prices.seen_break * (1 - 2 * (each.joint == arc.joint))
            if each.latin and each.joint != NEW_LINE:
                cost += max(-arc.spacing if each.joint == SPACE else arc.spacing, 0)
            if (
                cost + _BEST_PLACE > limit
                or (arc.upright and not each.column)
                or (arc.drawing and each.joint != NO_BREAK)
                or (spoken and each.joint == SPACE and arc.code > 127)
            ):
                continue
            ready[-1] = each
            # A drawing pays when it ends, or the beam would lose it at its first stroke.
            onward.cost = cost + prices.drawing * (each.drawing and not arc.drawing)
            if arc.drawing != each.drawing and (each.begun or each.drawing):
                onward.cost += prices.mixing
            if not arc.drawing:
                onward.cost += place(onward, each.joint, arc, prices)
                onward.state, onward.latin = states[row, index], arc.code < 128
                onward.code, onward.repeats = arc.code, repeats
            onward.drawing = arc.drawing
            if onward.cost < limit:
                size = sizes[arc.stop] = _admit(beam, size, onward)
                limit, link, count = _limit(beam, size), links[count], count + 1
                link.cost, link.kind, link.arc = onward.cost, _kind(onward), first_arc + index
                link.slot, link.joint = each.slot, each.joint
    return count


@subkernel
def _limit(beam: _Records, size: int) -> float:
    """The cost past which nothing is of use to the beam."""
    least, most = DROPPED, -DROPPED
    for slot in range(size):
        least, most = min(least, beam[slot].cost), max(most, beam[slot].cost)
    return min(least + _BEAM, most if size == _WIDTH else DROPPED)


@subkernel
def _admit(beam: _Records, size: int, new: Any) -> int:
    """In place of a worse one of its kind, or else of the worst. Returns the beam's size."""
    worst = 0
    for slot in range(size):
        if _kind(beam[slot]) == _kind(new):
            if new.cost < beam[slot].cost:
                beam[slot] = new
            return size
        worst = slot if beam[slot].cost > beam[worst].cost else worst
    beam[size if size < _WIDTH else worst] = new
    return min(size + 1, _WIDTH)


@kernel
def _look_back(
    links: _Records,
    arcs: _Records,
    beams: _Records,
    sizes: NDArray,
    at: int,
    behind: NDArray,
    regrets: NDArray,
    taken: NDArray,
) -> None:
    """Mark the links of the best path, which ends in slot `at`, and fill in each arc's regret.

    `behind` is the same for each hypothesis, and is given for the last beam.
    """
    stroke = len(beams) - 1
    for index in range(len(links) - 1, -1, -1):
        link = links[index]
        arc = arcs[link.arc]
        for slot in range(sizes[arc.stop]):
            if _kind(beams[arc.stop, slot]) == link.kind:
                loss = link.cost - beams[arc.stop, slot].cost
                regret = loss + behind[arc.stop, slot]
                regrets[link.arc] = min(regrets[link.arc], regret)
                behind[arc.start, link.slot] = min(behind[arc.start, link.slot], regret)
                if arc.stop == stroke and slot == at and loss == 0:
                    taken[index], stroke, at = True, arc.start, link.slot
