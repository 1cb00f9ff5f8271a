from types import SimpleNamespace

import pytest

import inktrace
from inktrace.evaluation._metrics import stroke_errors
from inktrace.ink._types import text_of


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
        return SimpleNamespace(
            text=text_of(characters),
            characters=characters,
            settled_at=settled_at,
            errors=stroke_errors(
                film.characters, characters, moving=film.moving, running=film.running
            ).total,
            rotation=reader.rotation,
            notes=reader.notes,
        )

    return watch
