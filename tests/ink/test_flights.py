import json
from dataclasses import replace

import numpy as np
import pytest

from inktrace import Character, Reading
from inktrace.ink.formats import format_ink, load_document, losses
from inktrace.ink.formats._canvas import lay_on_sheets, stand_upright
from inktrace.views import save

STROKES = (np.array([[0, 5, 0], [10, 5, 0.2]]), np.array([[5, 0, 0.5], [5, 10, 0.7]]))
FLIGHTS = [[], [[9, 3, 0.3], [7, 1, 0.4]]]
TEN = Character(STROKES, "十", flights=tuple(np.reshape(each, (-1, 3)) for each in FLIGHTS))


@pytest.mark.parametrize("ending", ["json", "jsonl", "html"])
def test_flights_are_saved_and_loaded(tmp_path, ending):
    save(tmp_path / f"a.{ending}", [Reading("a", (TEN, Character(STROKES)))])
    seen, unknown = load_document(tmp_path / f"a.{ending}").characters
    assert [each.tolist() for each in seen.flights] == FLIGHTS
    assert (seen.flights[0].shape, seen.extras, unknown.flights) == ((0, 3), {}, ())


def test_only_known_flights_are_written_and_other_formats_say_that_they_lose_them():
    assert "flights" not in format_ink("json", [Reading("a", (Character(STROKES),))])
    assert "the pen in the air" in losses("inkml", [Reading("a", (TEN,))])


@pytest.mark.parametrize("own", [3, "two", [1, 2], [[]], [[], [[1, 2]]], [[], [[1, 2, None]]]])
def test_a_field_of_that_name_which_does_not_fit_the_strokes_passes_through(tmp_path, own):
    record = {"strokes": [each.tolist() for each in STROKES], "flights": own}
    (tmp_path / "a.json").write_text(json.dumps(record))
    document = load_document(tmp_path / "a.json")
    assert document.characters[0].flights == ()
    assert json.loads(format_ink("jsonl", document.readings))["flights"] == own


def test_flights_are_dropped_with_the_strokes_that_they_led_to():
    turned = replace(TEN, rotation=90)
    assert len(turned.flights) == 2
    others = [replace(TEN, strokes=STROKES[1:]), *stand_upright([turned]), *lay_on_sheets([turned])]
    assert [each.flights for each in others] == [()] * 3
