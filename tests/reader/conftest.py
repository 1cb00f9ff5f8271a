from types import SimpleNamespace
from zlib import crc32

import pytest

import inktrace
from inktrace.evaluation._coverage import coverage
from inktrace.evaluation._metrics import side_by_side, stroke_errors
from inktrace.ink._types import text_of

CHARACTERS = "文山", "木心", "天女", "火万", "中犬"


@pytest.fixture(scope="session")
def watch():
    """Push a simulated film, or other `frames` of it, through a Reader and score the result."""

    def watch(film, frames=None, **options):
        reader, characters, settled_at = inktrace.Reader(**options), [], []
        for frame, seconds in film if frames is None else frames:
            for character in reader.push(frame, seconds):
                characters.append(character)
                settled_at.append(seconds)
        characters += reader.finish()
        lie = {"moving": film.moving, "running": film.running}
        ink = coverage(side_by_side(film.characters, characters, **lie))
        return SimpleNamespace(
            text=text_of(characters),
            characters=characters,
            settled_at=settled_at,
            errors=stroke_errors(film.characters, characters, **lie).total,
            ink=ink,
            rotation=reader.rotation,
            notes=reader.notes,
        )

    return watch


@pytest.fixture
def takes(watch, request):
    """Film a condition with two characters and two seeds, which follow from the test's name.

    Both must be read, upright and with no note. Returns the stroke errors of both together.
    """

    def takes(film_of):
        seed = crc32(request.node.name.encode())
        chars = CHARACTERS[seed % len(CHARACTERS)]
        seen = [watch(film_of(char, seed=seed + index)) for index, char in enumerate(chars)]
        assert [(each.text, each.rotation, each.notes) for each in seen] == [
            (c, 0, ()) for c in chars
        ]
        return sum(each.errors for each in seen)

    return takes
