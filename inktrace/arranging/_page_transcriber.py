"""Reading the strokes of a page, on which not all ink is writing."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from inktrace.arranging._boxes import (
    Floats,
    Indices,
    Mask,
    boxes_of,
    middles,
    sides,
    writing_size,
)
from inktrace.arranging._drawings import figures, parts_of_sketches
from inktrace.arranging._figures import Ink
from inktrace.arranging._late_writing import in_line_order
from inktrace.arranging._marks import Marks
from inktrace.ink import Stroke
from inktrace.text import Before, Piece, Transcriber, Transcription

_SURE = -2.0  # the misfit below which a piece is a character, and tells the size of the writing
_FAIR = 1.0  # and the one below which it probably is
_POOR = -1.0  # from which a shape beside a sketch is part of it
_LARGEST = 3.5  # times that size, that a title may have
_TALL = 1.5  # times the usual limit, to which a stroke may run on if it was read, as in a quick け
_DASHES = ("", "一", "ー", "-", "_", "二", "ニ", "=")
_DWARFED = 1.8  # times the rough size, from which what was read may hold the real writing
_SIZES = 3  # that are tried while nothing can be read
_CUT = 12  # strokes after a slip, which wait to be judged until it is out of the way
_ROUNDS = 2  # what is taken out may show that the writing is smaller than it seemed
_DRAWN = 2.5  # the cost of each stroke that is set aside, as in the lattice


class PageTranscriber(Transcriber):
    """Sets figures and marks of editing aside as drawings, and reads the rest without them.

    A first reading tells the size of the writing. Only a page that has such ink is read again.
    """

    def transcribe(
        self, strokes: Sequence[Stroke], before: Before = (), finished: bool = True
    ) -> Transcription:
        return self.remembering()._in_rounds(strokes, before, finished)

    def _in_rounds(
        self, strokes: Sequence[Stroke], before: Before, finished: bool
    ) -> Transcription:
        ink, known = Ink(strokes), boxes_of(each for each, _ in before)
        aside = marks = np.zeros(len(ink), np.bool_)
        found = super().transcribe(strokes, before, finished)
        if not before:
            aside, found = self._uncovered(ink, found, finished)
        tried = np.flatnonzero(~aside)
        for later in range(_ROUNDS):
            if not (size := _size(ink, found.pieces, before)):
                break
            seen = Marks(ink, found.pieces, known, size)
            more = _figures(ink, found.pieces, known, size, finished)
            # A slip of the palm cuts a character in two, and the second part lies on the first.
            slips = more & ~aside & (ink.sides < size / 4)
            is_cut = np.convolve(slips, np.ones(_CUT))[: len(ink)] > 0
            marks = marks | ((seen.strikes(self._plainly) | seen.carets()) & ~is_cut)
            if later:  # more of a drawing that is known is not worth another reading
                more[[at for each in found.pieces if not each.char for at in each.strokes]] = False
            more |= marks
            is_new, aside = (more & ~aside).any(), aside | more
            # The unfinished character must stay last, and it is in no piece.
            order = in_line_order(ink, found.pieces if finished else (), aside, size)
            if not is_new and (np.array_equal(order, tried) or (np.diff(order) > 0).all()):
                break
            again, tried = self._in_order(ink, order, before, finished), order
            found = again if is_new or again.cost < found.cost else found
        return replace(found, pieces=_with_drawings(ink, found.pieces, marks, size))

    def _plainly(self, strokes: Sequence[Stroke]) -> list[Piece]:
        """By the strokes alone: a photograph would still show the mark over them."""
        return Transcriber.transcribe(self.seeing(None), strokes).pieces

    def _uncovered(
        self, ink: Ink, first: Transcription, finished: bool
    ) -> tuple[Mask, Transcription]:
        """See if a table, a sketch or a scribble has hidden all the writing that tells the size."""
        rough, size = ink.rough_size(), _size(ink, first.pieces, ())
        is_read = any(each.char for each in first.pieces)
        # The plainer the characters are, the nearer is their size to that of one stroke.
        for guess in np.linspace(
            rough, np.median(ink.sides), 1 if is_read or not rough else _SIZES
        ):
            if not guess or 0 < size < _DWARFED * guess:
                break
            large, marks = ink.oversize(guess), np.zeros(len(ink), np.bool_)
            if not size:
                seen = Marks(ink, first.pieces, ink.boxes[:0], guess)
                marks = seen.strikes(self._plainly) | ink.shading()
            if not (aside := large | ink.walls(large, guess / 2) | marks).any():
                continue
            found = self._in_order(ink, np.flatnonzero(~aside), (), finished)
            sure = _sure(ink, found.pieces)
            if len(sure) > 1 or any(map(_is_telling, sure)):
                limit = _size(ink, sure, ()) * (_TALL if is_read else 1)
                if marks.any() or ink.oversize(limit).any():
                    return aside, found
            elif marks.all():
                return aside, found
        return np.zeros(len(ink), np.bool_), first

    def _in_order(self, ink: Ink, order: Indices, before: Before, finished: bool) -> Transcription:
        """Read just these strokes. Each of the others is a drawing."""
        kept, aside = order.tolist(), np.setdiff1d(np.arange(len(ink)), order).tolist()
        rest = Transcription([], 0.0)
        if kept:
            rest = super().transcribe([ink.strokes[index] for index in kept], before, finished)
        pieces = [
            replace(e, strokes=tuple(sorted(kept[i] for i in e.strokes))) for e in rest.pieces
        ]
        pieces += (Piece((index,), "", lead=np.inf) for index in aside)
        return replace(rest, pieces=pieces, cost=rest.cost + _DRAWN * len(aside))


def _figures(ink: Ink, pieces: Sequence[Piece], known: Floats, size: float, finished: bool) -> Mask:
    """The strokes that are no writing by their size or pattern, unless they read well."""
    is_read = np.zeros(len(ink), np.bool_)
    for piece in pieces:
        is_read[list(piece.strokes)] = piece.char not in _DASHES
    found = np.where(is_read, ink.oversize(_TALL * size), ink.oversize(size)) | ink.rings(size)
    found |= ink.walls(found, size)
    shading, arrows, dots = ink.shading(), ink.arrows(size), ink.stray_dots(size, known)
    for piece in pieces:  # a quick hand joins the bars of 耳 into a zigzag
        if piece.misfit < (_SURE if shading[list(piece.strokes)].all() else _FAIR):
            shading[list(piece.strokes)] = False
    for piece in _sure(ink, pieces):
        own = list(piece.strokes)
        if _is_telling(piece):
            found[own], arrows[own] = False, arrows[own].all()
    if not finished:  # the dots of 氵 lie alone until more of their character is written
        dots[ink.last_cell(size) :] = False
    return found | shading | arrows | dots


def _is_telling(piece: Piece) -> bool:
    """Whether it is more than a ring or a line, which any drawing has."""
    return len(piece.strokes) > 2 or len(piece.char) > 1


def _sure(ink: Ink, pieces: Sequence[Piece]) -> list[Piece]:
    """Those that read well, but for a frame or a table that holds other ink or dwarfs the rest."""
    good = [e for e in pieces if len(e.char) > 1 or (e.char and e.misfit < _SURE)]
    if not good:
        return []
    boxes, points = ink.boxes_around(each.strokes for each in good), middles(ink.boxes)
    longer, sure = sides(boxes).max(axis=1), []
    usual = np.percentile(longer, 50, method="higher")
    for piece, box, side in zip(good, boxes, longer, strict=True):
        is_inside = ((box[0] < points) & (points < box[1])).all(axis=1)
        is_inside[list(piece.strokes)] = False
        is_frame = np.count_nonzero(is_inside & (ink.sides < side / 3)) > 2
        if len(piece.char) > 1 or not (is_frame or side > _LARGEST * usual):
            sure.append(piece)
    return sure


def _size(ink: Ink, pieces: Sequence[Piece], before: Before) -> float:
    """Of a character, going by those that read well. Zero if none does."""
    sure = [([ink.strokes[index] for index in e.strokes], e.char) for e in _sure(ink, pieces)]
    if not (before or sure):
        return 0.0
    groups, chars = zip(*before, *sure, strict=True)
    boxes, counts = boxes_of(groups), [*map(len, groups)]
    # A ring or a line is a character at any size, so it counts only as much as it has strokes.
    weights = np.minimum(counts, 4)
    return writing_size(boxes.repeat(weights, axis=0), np.repeat(chars, weights).tolist())


def _with_drawings(ink: Ink, pieces: Sequence[Piece], marks: Mask, size: float) -> list[Piece]:
    """The pieces in the order of their first strokes, with a drawing for each figure."""
    text = [each for each in pieces if each.char]
    owners = {index: each for each in pieces if not each.char for index in each.strokes}
    drawn = np.isin(np.arange(len(ink)), list(owners))
    if size and text and owners:
        boxes = ink.boxes_around(each.strokes for each in text)
        shapes = (
            [ink.strokes[at] for at in each] for each in figures(ink, drawn & ~marks, marks, size)
        )
        is_poor = np.array([each.misfit > _POOR for each in text])
        are_parts = parts_of_sketches([each.char for each in text], boxes, is_poor, shapes, size)
        for part in list(compress(text, are_parts)):
            text.remove(part)
            drawn[list(part.strokes)] = True
            owners |= dict.fromkeys(part.strokes, part)
    drawings = [
        Piece(each, "", lead=owners[each[0]].lead, apart=owners[each[0]].apart)
        for each in figures(ink, drawn, marks, size)
    ]
    return sorted(text + drawings, key=lambda each: each.strokes[0])
