"""Where characters lie on their sheet, whatever the camera did while they were written."""

from collections.abc import Sequence

import numpy as np

from inktrace.ink._geometry import bounds, projected
from inktrace.ink._types import Character, Stroke
from inktrace.ink._validate import MAX_MAGNITUDE


def on_sheet(characters: Sequence[Character]) -> list[list[Stroke]]:
    """The strokes of characters that share a sheet, upright and in its coordinates."""
    if not characters:
        return []
    turn, placed = writers_view(characters), []
    for character in characters:
        matrix = turn @ to_page(character)
        is_in_place = np.array_equal(matrix, np.eye(3))
        placed.append([e if is_in_place else projected(e, matrix) for e in character.strokes])
    return placed


def writers_view(characters: Sequence[Character]) -> Stroke:
    """The 3×3 matrix that makes their sheet upright, with its slant undone. It keeps areas."""
    # One turn for all keeps lines straight. That of the last text was chosen knowing most.
    model = next((each for each in reversed(characters) if each.is_text), characters[-1])
    return _turn(model, is_rectified=any(each.rectification for each in characters))


def to_page(character: Character) -> Stroke:
    """Its `on_page`, unless that sends any of it to infinity, as one from a damaged file may."""
    if not character.on_page:
        return np.eye(3)
    matrix = np.reshape(character.on_page, (3, 3))
    points = np.concatenate([each[:, :2] for each in character.strokes])
    mapped = points @ matrix[:, :2].T + matrix[:, 2]
    is_finite = np.abs(mapped[:, :2]).max(axis=1) < MAX_MAGNITUDE * np.abs(mapped[:, 2])
    return matrix if is_finite.all() else np.eye(3)


def _turn(model: Character, is_rectified: bool) -> Stroke:
    """From the page to the writer's view, which the model gives for its own frame."""
    middle = np.mean(bounds(model.strokes), axis=0)
    basis = np.array([(1.0, 0.0), (0.0, 1.0), (0.0, 0.0)])
    turn = np.eye(3)
    if model.rotation or model.mirror or model.rectification:
        upright = model.stand_up([basis + middle])[0]
        turn[:2, :2] = (upright[:2] - upright[2]).T
    if model.on_page and is_rectified:
        there = projected(basis + middle, to_page(model))
        stretch = (there[:2] - there[2]).T
        if np.isfinite(stretch).all() and (area := abs(np.linalg.det(stretch))) > 1e-6:
            turn[:2, :2] = turn[:2, :2] @ np.linalg.inv(stretch) * np.sqrt(area)
    return turn
