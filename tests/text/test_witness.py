"""The picture reader as a second witness: words, bad tracing, and ink that is no text."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageDraw

from inktrace import Character, Reader, Recognizer, read_ink
from inktrace.ink import bounds, text_of
from inktrace.picture import Band, Photo, _reader, along_ink, read_strip
from inktrace.text import RunningText, Transcriber
from inktrace.text._rectification import Slant
from tests.films import small_film


def photo_of(ink, traced):
    """A picture of the true `ink`, as if these strokes had been traced from it."""
    low, high = np.array(bounds(ink)).astype(int) + np.array([[-30], [30]])
    image = Image.new("L", tuple((high - low).tolist()))
    for stroke in ink:
        ImageDraw.Draw(image).line((stroke[:, :2] - low).ravel().tolist(), 200, 4)
    return Photo.of(np.asarray(image), tuple(low), 200 / 255, traced)


def as_filmed(traced, ink=None, **options):
    text = RunningText(Transcriber(Recognizer(**options), "all", 5))
    draft = text.read(traced, True, None if ink is None else photo_of(ink, traced))
    pieces = [text.settle(draft, each, traced) for each in draft.pieces]
    return text_of(each.label(Character(())) for each in pieces)


def scraps(strokes, seed):
    """What a bad trace leaves: of each stroke a short piece, in either direction."""
    rng = np.random.default_rng(seed)
    return [each[rng.integers(10) :][:4][:: rng.choice((1, -1))] for each in strokes]


@pytest.fixture
def looks(monkeypatch):
    """The strips that the network is run on."""
    seen, run = [], _reader.run_onnx
    monkeypatch.setattr(_reader, "run_onnx", lambda *given: seen.append(given) or run(*given))
    _reader._read.cache_clear()
    return seen


def test_a_long_strip_is_read_in_windows_without_loss(written):
    text = "我们明天上午去东京大学开会" * 4
    strokes = written(text, wander=0.2)
    band = Band.around(np.vstack(along_ink(strokes)), 0)
    guesses = [each for each in read_strip(band.draw(strokes)) if each.is_firm]
    assert band.width > 1500
    assert "".join(next(iter(each.chances)) for each in guesses) == text


@pytest.mark.parametrize("text", ["hello", "come home", "we need more time"])
def test_joined_up_english_is_read_in_words(joined, text):
    reading = read_ink(joined(text))
    assert reading.text == text
    assert [(e.kind, e.char) for e in reading.characters] == [("word", e) for e in text.split()]
    assert reading.characters[0].candidates[0].char == text.split()[0]


@pytest.mark.parametrize(
    ("lang", "before", "after"), [("zh", "我的", "在这里"), ("all", "明日は", "です")]
)
def test_a_word_among_chinese_or_japanese(written, joined, lang, before, after):
    first = written(before)
    word = joined("lesson", bounds(first)[1][0] + 30)
    last = [np.add(each, (bounds(word)[1][0] + 30, 0)) for each in written(after)]
    assert read_ink(first + word + last, lang=lang).text.lower() == f"{before}lesson{after}"


def test_dots_and_bars_that_come_after_the_line_go_to_their_words(joined):
    strokes = sorted(joined("time to come home"), key=len, reverse=True)
    strokes[:4] = sorted(strokes[:4], key=lambda each: each[0, 0])
    reading = read_ink(strokes)
    assert reading.text == "time to come home"
    assert [len(each.strokes) for each in reading.characters] == [3, 2, 1, 1]


def test_printed_letters_stay_characters(written):
    assert {each.kind for each in read_ink(written("Good morning")).characters} == {"text"}


@pytest.mark.parametrize("text", ["请問你们的學校", "戦争と戰爭", "說话"])
def test_traditional_and_simplified_forms_stay_as_written(written, text):
    assert read_ink(written(text)).text == text


@pytest.mark.parametrize("text", ["语", "明天去东京", "会議の資料"])
def test_text_survives_bad_tracing(written, text):
    ink = written(text)
    traced = scraps(ink, 0)
    assert as_filmed(traced) != text
    assert as_filmed(traced, ink) == text


@pytest.mark.parametrize("degrees", [-50, 180])
def test_a_word_is_found_at_any_angle(joined, degrees):
    ink = Slant(np.radians(degrees)).undo(joined("welcome"))
    assert as_filmed(ink, ink) == "welcome"


def test_one_traced_line_of_a_sketch_is_no_character():
    turns = np.linspace(0, 2 * np.pi, 60)
    wheel = 50 * np.column_stack((np.cos(turns), np.sin(turns)))
    frame = np.array([(0, 0), (60, -90), (170, -90), (200, 0), (90, 0), (60, -90)], float)
    traced = [np.linspace(frame[1], frame[2], 9)]
    assert as_filmed(traced) != ""
    assert as_filmed(traced, [wheel, np.add(wheel, (200, 0)), frame]) == ""


def test_another_engine_is_not_helped(written, looks):
    ink = written("明天")
    as_filmed(scraps(ink, 0), ink, engine="direct")
    assert looks == []


def test_only_lines_in_context_are_looked_at(written, looks):
    for char in "永のA鬱":
        read_ink(written(char))
    read_ink(written("明天"), context=False)
    assert looks == []
    read_ink(written("明天"))
    assert len(looks) == 1


def test_a_filmed_word_is_read_but_not_for_a_published_tracer(joined, looks):
    film = small_film([Character(tuple(e / 100 for e in joined("come")))], "quick", as_placed=True)
    frames = list(film)

    def read(**options):
        reader = Reader(**options)
        return [c for each in frames for c in reader.push(*each)] + reader.finish()

    assert read(tracer="switch") and looks == []
    assert [(each.kind, each.char) for each in read()] == [("word", "come")]


def test_a_slant_is_found_from_its_matrix():
    slant = Slant(0.7, -0.4, 0.2)
    assert Slant.of(slant.matrix) == pytest.approx(slant)


def test_a_lower_gamma_brings_out_a_hairline_beside_a_broad_line():
    ink, lines = np.zeros((60, 120), np.uint8), [np.array([(10.0, y), (110, y)]) for y in (15, 45)]
    ink[12:19, 10:110], ink[44:47, 10:110] = 200, 70
    photo, band = Photo.of(ink, (0, 0), 200 / 255, lines), Band.around(np.vstack(lines), 40)
    points = np.vstack(along_ink(lines))
    plain, bold = (photo.strip(replace(band, gamma=each), points) for each in (1, 0.5))
    assert plain[:24].max() == bold[:24].max() == 255
    assert bold[24:].max() > 1.7 * plain[24:].max() > 0
