"""Placing ink for formats that know no turn, or only whole numbers inside a box."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from inktrace.ink._document import Annotated
from inktrace.ink._geometry import bounds, turn_upright
from inktrace.ink._sheets import on_sheet
from inktrace.ink._types import Character, Stroke
from inktrace.ink._validate import as_number

SIDE = 1000
"""The box that Tegaki, Tomoe and zinnia assume."""
MARGIN = 0.1
"""Of the box, on each side of fitted ink. The stock zinnia models read best with about this."""
MIN_FILL = 0.3
"""Ink that spans less of the standard box was not written in it. Lower leaves more as it is."""
MIN_FILL_OF_OWN_BOX = 0.5
"""The same, for a box that is chosen to centre the ink."""
_MAX_SIDE = 2**31 - 1  # C programs read these formats


def stand_upright(characters: Sequence[Character]) -> list[Character]:
    """The characters with their turn applied, keeping their layout and positive coordinates."""
    if not any(each.rotation or each.mirror or each.rectification for each in characters):
        return list(characters)
    turned = [each.upright() for each in characters]
    corner = bounds(stroke for each in characters for stroke in each.strokes)[0]
    shift = np.maximum(corner, 0) - bounds(stroke for each in turned for stroke in each)[0]
    for strokes in turned:
        for stroke in strokes:
            stroke[:, :2] += shift
    return [
        replace(
            character,
            strokes=tuple(strokes),
            rotation=0,
            mirror=False,
            rectification=(),
            on_page=_upright_on_page(character, shift),
            snapshot=None,
            flights=(),
        )
        for character, strokes in zip(characters, turned, strict=True)
    ]


def lay_on_sheets(characters: Sequence[Character]) -> list[Character]:
    """The characters upright, in the coordinates of their sheets."""
    laid: list[Character] = []
    for _, group in groupby(characters, lambda each: each.page):
        sheet = list(group)
        placed = on_sheet(sheet)
        corner = bounds(stroke for each in sheet for stroke in each.strokes)[0]
        low = bounds(stroke for each in placed for stroke in each)[0]
        shift = np.append(np.where(low < 0, corner - low, 0), 0)  # a turn takes it off the sheet
        for character, strokes in zip(sheet, placed, strict=True):
            own = tuple(each + shift[: each.shape[1]] for each in strokes)
            plain = replace(character, rotation=0, mirror=False, rectification=(), on_page=())
            laid.append(replace(plain, strokes=own, flights=()))
    return laid


def _upright_on_page(character: Character, shift: Stroke) -> tuple[float, ...]:
    """Its `on_page`, from the upright strokes to the page, which is turned and shifted as well."""
    if not character.on_page:
        return ()
    basis = np.array([(1.0, 0.0), (0.0, 1.0), (0.0, 0.0)])

    def matrix(moved: Stroke) -> Stroke:
        columns = np.vstack((moved[:2] - moved[2], moved[2] + shift)).T
        return np.vstack((columns, (0, 0, 1)))

    ink = matrix(character.stand_up([basis])[0])
    page = matrix(turn_upright(basis, character.rotation, character.mirror))
    on_page = page @ np.reshape(character.on_page, (3, 3)) @ np.linalg.pinv(ink)
    return tuple(on_page.ravel().tolist())


def as_canvas(width: str | None, height: str | None) -> tuple[int, int]:
    """The box that a file states. Sides that are absent or unusable are the standard ones."""
    sides = [as_number(side) if side else SIDE for side in (width, height)]
    across, down = (round(side) if 1 <= side <= _MAX_SIDE else SIDE for side in sides)
    return across, down


def _own_canvas(character: Character) -> tuple[int, int] | None:
    """A box in which the ink can stay exactly as it is, if there is one."""
    points = np.concatenate([stroke[:, :2] for stroke in character.strokes])
    if (points != points.round()).any() or np.abs(points).max() > _MAX_SIDE / 2:
        return None
    if isinstance(character, Annotated) and character.canvas:
        return character.canvas
    low, high = points.min(axis=0), points.max(axis=0)
    span, centring = (high - low).max(), int((low + high).max())
    if low.min() < 0:
        return None
    if high.max() <= SIDE and span >= MIN_FILL * SIDE:
        return SIDE, SIDE
    return (centring, centring) if span >= MIN_FILL_OF_OWN_BOX * centring > 0 else None


def on_canvas(
    character: Character, *, standard: bool = False
) -> tuple[Sequence[Stroke], tuple[int, int]]:
    """Strokes with whole-number x and y, and their box, which must be the `standard` one if so.

    The ink is moved and scaled only if need be.
    """
    canvas = _own_canvas(character)
    if canvas and (canvas == (SIDE, SIDE) or not standard):
        return character.strokes, canvas
    low, high = bounds(character.strokes)
    span = (high - low).max() or 1.0
    fitted = [stroke.copy() for stroke in character.strokes]
    for stroke in fitted:
        centred = (stroke[:, :2] - (low + high) / 2) / span
        stroke[:, :2] = (SIDE * (0.5 + (1 - 2 * MARGIN) * centred)).round()
    return fitted, (SIDE, SIDE)
