"""`Recognizer` with the default engine."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inktrace import InktraceError, Recognizer
from inktrace.ink._geometry import turn_upright
from inktrace.recognition._distort import ADULT, CAREFUL, Style, distort
from inktrace.recognition._prior import COMMON, RARE, UNCOMMON, commonness, log_prior
from inktrace.recognition._templates import load_templates, standard_forms


def form(char, lang="ja"):
    return list(standard_forms(char, lang)[0].strokes)


def written(char, lang="ja", style=CAREFUL):
    return distort(form(char, lang), np.random.default_rng(ord(char)), style)


def best(strokes, lang="ja"):
    return Recognizer(lang=lang).recognize(strokes)[0]


def joined(strokes, first):
    return [*strokes[:first], np.vstack(strokes[first : first + 2]), *strokes[first + 2 :]]


def some(lang, level, count):
    chars = [c for c in dict.fromkeys(load_templates(lang).chars) if commonness(c, lang) == level]
    return chars[:: len(chars) // count][:count]


@pytest.mark.parametrize(
    ("lang", "level", "style", "least"),
    [
        ("ja", COMMON, CAREFUL, 0.98),
        ("zh", COMMON, ADULT, 0.9),
        ("ja", COMMON, Style(reorder=1, reverse=0.3, split=0.3), 0.95),
        ("zh", COMMON, Style(omit=0.1, retouch=0.1), 0.9),
        ("zh", UNCOMMON, CAREFUL, 0.95),
    ],
    ids=["careful", "adult", "scrambled", "missing and extra strokes", "uncommon"],
)
def test_imitated_handwriting_is_read(lang, level, style, least):
    chars = some(lang, level, 60)
    assert np.mean([best(written(c, lang, style), lang).char == c for c in chars]) >= least


@pytest.mark.parametrize("lang", ["all", "zh", "ja", "en"])
def test_digits_are_read_in_every_language(lang):
    assert "".join(best(written(digit), lang).char for digit in "23456789") == "23456789"
    assert best(written("0"), lang).char in ("0Oo" if lang == "en" else "0")
    assert best([[[0, 0], [0, 9]]], lang).char in ("1Il" if lang == "en" else "1")


def test_printed_letters_are_read():
    read = "".join(best(written(letter), "en").char for letter in "ABEGHKMRTabdefhkmnrty")
    assert read == "ABEGHKMRTabdefhkmnrty"


_ROUND = np.linspace(0, 2 * np.pi, 30)
SIGNS = {
    "〇": [np.column_stack((-np.sin(_ROUND), -np.cos(_ROUND)))],
    "，": [[[3, 0], [6, 4], [5, 10], [0, 17]]],
    "？": [
        [[0, 8], [4, 1], [12, 0], [17, 6], [14, 13], [9, 18], [9, 25]],
        [[9, 33], [10, 34]],
    ],
    "「": [[[20, 0], [0, 1], [1, 36]]],
    "！": [[[5, 0], [4, 30]], [[4, 39], [5, 40]]],
    "、": [[[0, 0], [4, 3], [7, 8]]],
    "。": [np.column_stack((-np.sin(_ROUND), np.cos(_ROUND)))],
}


@pytest.mark.parametrize("lang", ["all", "zh", "ja"])
def test_everyday_signs_are_among_the_candidates(lang):
    for sign, strokes in SIGNS.items():
        assert sign in [each.char for each in Recognizer(lang=lang).recognize(strokes)]


@pytest.mark.parametrize(("lang", "chars"), [("ja", "髙﨑𠮷"), ("zh", "咗喺哋啲冇佢")])
def test_name_variants_and_cantonese_are_read(lang, chars):
    for each in (lang, "all"):
        assert "".join(best(written(char, lang), each).char for char in chars) == chars


@pytest.mark.parametrize(
    ("char", "first"), [("さ", 1), ("き", 2), ("り", 0), ("ふ", 0), ("こ", 0), ("た", 2)]
)
def test_hiragana_are_read_with_the_joins_of_a_quick_hand(char, first):
    assert best(joined(written(char), first)).char == char


def test_specks_on_a_stroke_are_no_voicing_mark():
    (stroke,) = form("フ")
    corner = stroke[stroke[:, 0].argmax()]
    specks = [corner + np.array([[x, -0.01], [x + 0.01, 0.01]]) for x in (-0.02, 0)]
    read = best([stroke, *specks])
    assert (read.char, read.matches) == ("フ", ((0,), (), ()))
    assert best(form("ブ")).char == "ブ"


def test_the_common_one_of_two_like_shapes_wins():
    twins = {"ぁ": "あ", "ッ": "ツ", "ょ": "よ", "ー": "一", "亻": "イ", "丨": "1"}
    assert {char: best(written(char)).char for char in twins} == twins
    assert [log_prior(char, "ja") for char in "口曰们"] == [COMMON, UNCOMMON, RARE]
    assert [log_prior(char, "zh") for char in "们們働"] == [COMMON, COMMON, RARE]
    assert UNCOMMON < log_prior("冶", "zh") < log_prior("治", "zh") == COMMON


@pytest.mark.parametrize("char", "一二口力工八")
def test_a_kanji_beats_its_kana_look_alike_when_the_language_is_open(char):
    rng = np.random.default_rng(0)
    assert [best(distort(form(char), rng), "all").char for _ in range(10)].count(char) >= 7


@pytest.mark.parametrize("lang", ["zh", "ja"])
def test_regional_forms_are_accepted(lang):
    bar, *rest = form("花")
    left, right = np.linspace(bar[0], bar[-1], 12).reshape(2, 6, 2)
    assert best([rest[0], left, right, *rest[1:]], lang).char == "花"
    assert [best(joined(form(char), 0), lang).char for char in "子女"] == ["子", "女"]
    assert [best(each.strokes, lang).char for each in standard_forms("為")] == ["為", "為"]


def test_a_slanted_character_with_a_shrunken_part_is_read():
    strokes = form("和")
    strokes[5:] = [0.6 * stroke + np.array([0.3, 0.12]) for stroke in strokes[5:]]
    assert best([stroke @ [[1, 0], [-0.3, 1]] for stroke in strokes]).char == "和"


def test_matches_name_the_standard_strokes():
    a, b, c, d, e, f, g, h = written("明")
    assert best([a, b, c, d, e, f, g, h]).matches == tuple((n,) for n in range(8))
    odd = best([e, f[: len(f) // 2], f[len(f) // 2 :], h, g[::-1], a, b, np.vstack((c, d))])
    assert (odd.char, odd.matches) == ("明", ((4,), (5,), (5,), (7,), (6,), (0,), (1,), (2, 3)))


def test_matches_follow_the_standard_of_the_language():
    chinese = form("王", "zh")
    assert best(chinese, "zh").matches == best(chinese, "all").matches == ((0,), (1,), (2,), (3,))
    assert best(chinese, "ja").matches == ((0,), (2,), (1,), (3,))


def test_scribbles_score_low_and_clear_ink_high():
    rng = np.random.default_rng(0)
    scores = [best(rng.normal(size=(4, 9, 2)).cumsum(axis=1)).score for _ in range(20)]
    assert np.median(scores) < 0.1
    assert min(best(written(char)).score for char in "桜語あ") > 0.9


@pytest.mark.parametrize("char", "十口三上天語あ")
def test_upright_ink_has_the_least_misfit(char):
    misfits = [
        Recognizer().assess([turn_upright(stroke, turn) for stroke in written(char)])[1]
        for turn in (0, 90, 180, 270)
    ]
    assert misfits[0] < min(0, *misfits[1:])


def test_more_candidates_only_lengthen_the_list():
    recognizer, strokes = Recognizer(), written("待")
    many = recognizer.recognize(strokes, 100)
    assert many[:2] == recognizer.recognize(strokes, 2)
    assert len({each.char for each in many}) == 100
    scores = [each.score for each in many]
    assert scores == sorted(scores, reverse=True)
    assert sum(scores) <= 1


@settings(max_examples=30)
@given(st.integers(-60, 60), st.floats(-1e4, 1e4), st.floats(-1e4, 1e4))
def test_moving_and_scaling_change_nothing(power, x, y):
    strokes = written("待", style=ADULT)
    moved = best([(stroke + np.array([x, y])) * 10.0**power for stroke in strokes])
    assert (moved.char, moved.score) == ("待", pytest.approx(best(strokes).score, abs=1e-3))


@pytest.mark.parametrize(
    "strokes",
    [
        [[[5, 5]]],
        [[[5, 5]] * 9] * 3,
        [[[0, 0]], [[0, 1e-300]]],
        [[[-1e100, 0], [1e100, 1]]],
        [[[0, 0, 0.0], [9, 0, 0.1]], [[4, 4]]],
        np.random.default_rng(0).random((500, 200, 2)),
    ],
    ids=["dot", "repeats", "tiny", "huge", "some timed", "at the limits"],
)
def test_odd_ink_gets_an_answer(strokes):
    candidates = Recognizer().recognize(strokes)
    assert len(candidates) == 5
    assert all(0 <= each.score <= 1 and len(each.matches) == len(strokes) for each in candidates)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Recognizer(lang="ko"), "lang must be one of all, zh, ja, en"),
        (lambda: Recognizer(engine="best"), "engine must be one of default, klein"),
        (lambda: Recognizer(engine="klein", profile="mine"), "only the default engine"),
        (lambda: Recognizer().recognize([]), "no strokes"),
        (lambda: Recognizer().recognize([[[0, np.nan]]]), "NaN"),
        (lambda: Recognizer().recognize([[[0, 0]]], top=0), "top must be"),
    ],
)
def test_wrong_arguments_are_named(call, cause):
    with pytest.raises(InktraceError, match=cause):
        call()


def test_threads_may_share_a_recognizer():
    recognizer, inks = Recognizer(), [written(char) for char in some("ja", COMMON, 20)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(recognizer.recognize, inks)) == list(map(recognizer.recognize, inks))
