"""Learning a user's samples, and the file that keeps them."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inktrace import InktraceError, Recognizer
from inktrace.recognition import _profile
from inktrace.recognition._distort import distort
from inktrace.recognition._profile import MOST_SAMPLES, Sample, add_to_profile, load_profile
from inktrace.recognition._templates import standard_forms

STAR = [0.5 + 0.45 * np.array([[np.sin(a), -np.cos(a)] for a in np.arange(6) * 0.8 * np.pi])]


def written(strokes, seed):
    if isinstance(strokes, str):
        strokes = standard_forms(strokes)[0].strokes
    return distort(strokes, np.random.default_rng(seed))


@pytest.fixture(scope="module")
def starred(tmp_path_factory):
    path = tmp_path_factory.mktemp("profile") / "starred"
    add_to_profile(path, [Sample.of("star", written(STAR, 0))])
    return path


def altered(source, target, **changes):
    with np.load(source) as saved, target.open("wb") as file:
        np.savez(file, **dict(saved) | changes)
    return target


@pytest.mark.parametrize("lang", ["all", "zh", "ja"])
def test_one_sample_teaches_a_new_symbol_and_spoils_nothing(starred, lang):
    recognizer = Recognizer(lang=lang, profile=starred)
    for seed in range(1, 6):
        best = recognizer.recognize(written(STAR, seed))[0]
        assert (best.char, best.matches) == ("star", ((0,),))
        assert best.score > 0.8
    assert "".join(recognizer.recognize(written(c, 1))[0].char for c in "大女文") == "大女文"


def test_one_sample_teaches_a_personal_form(tmp_path):
    add_to_profile(tmp_path / "mine", [Sample.of("第", written("弔", 0)[::-1] + written("、", 0))])
    again = written("弔", 1)[::-1] + written("、", 1)
    assert Recognizer().recognize(again)[0].char != "第"
    assert Recognizer(profile=tmp_path / "mine").recognize(again)[0].char == "第"


def test_the_language_still_holds(tmp_path):
    add_to_profile(tmp_path / "mine", [Sample.of("あ", written("あ", 0))])
    candidates = Recognizer(lang="zh", profile=tmp_path / "mine").recognize(written("あ", 0))
    assert "あ" not in [each.char for each in candidates]


def test_the_same_ink_again_takes_the_new_label(tmp_path):
    for label in "ab":
        add_to_profile(tmp_path / "mine", [Sample.of(label, STAR)])
    assert [sample.label for sample in load_profile(tmp_path / "mine")] == ["b"]


def test_the_oldest_samples_make_room(tmp_path):
    samples = [Sample.of("a", written(STAR, seed)) for seed in range(MOST_SAMPLES + 2)]
    assert add_to_profile(tmp_path / "mine", samples) == (samples[2:], 2)


def test_a_crash_while_writing_loses_nothing(tmp_path, monkeypatch):
    add_to_profile(tmp_path / "mine", [Sample.of("a", STAR)])

    def crash(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", crash)
    with pytest.raises(KeyboardInterrupt):
        add_to_profile(tmp_path / "mine", [Sample.of("b", written(STAR, 0))])
    assert [sample.label for sample in load_profile(tmp_path / "mine")] == ["a"]
    assert {path.name for path in tmp_path.iterdir()} <= {"mine", ".mine.lock"}


def test_a_profile_outlives_the_model_that_made_it(starred, tmp_path):
    old = altered(starred, tmp_path / "old", model=1, vectors=np.zeros((1, 7)))
    assert np.allclose(load_profile(old)[0].vector, load_profile(starred)[0].vector, atol=1e-3)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"inktrace_profile": 2}, "version 2.*upgrade"),
        ({"labels": np.array([print], object)}, "damaged"),
        ({"point_counts": np.array([9999])}, "damaged"),
        ({"stroke_counts": np.array([0])}, "damaged"),
        ({"label_of": np.array([5])}, "damaged"),
        ({"vectors": np.full((1, 128), np.nan)}, "damaged"),
    ],
)
def test_a_profile_that_does_not_add_up_is_refused(starred, tmp_path, changes, cause):
    with pytest.raises(InktraceError, match=f"bad: .*{cause}"):
        Recognizer(profile=altered(starred, tmp_path / "bad", **changes))


@settings(max_examples=60)
@given(st.floats(0, 1, exclude_max=True), st.booleans())
def test_damage_is_refused_or_harmless(starred, place, cut):
    content = bytearray(starred.read_bytes())
    index = int(place * len(content))
    content[index] ^= 0xFF
    damaged = starred.with_name("damaged")
    damaged.write_bytes(content[:index] if cut else content)
    try:
        samples = load_profile(damaged)
    except InktraceError as error:
        assert str(error).startswith(f"{damaged}: ")
    else:
        assert np.array_equal(samples[0].points, load_profile(starred)[0].points)


def bar(label, slope):
    return Sample.of(label, [np.array([[0.0, 0], [1, slope]])])


def test_samples_that_are_added_at_once_are_all_kept(tmp_path, monkeypatch):
    def slowly(*arguments):
        time.sleep(0.05)  # without a lock, each has read the old file by now
        save(*arguments)

    save, path = _profile._save, tmp_path / "mine.npz"
    monkeypatch.setattr(_profile, "_save", slowly)
    samples = [[bar(label, slope)] for slope, label in enumerate("abcd")]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_to_profile, [path] * 4, samples))
    assert sorted(each.label for each in load_profile(path)) == list("abcd")


def test_a_sample_can_be_taken_out_again(tmp_path):
    path, first, second = tmp_path / "mine.npz", bar("a", 0), bar("b", 1)
    add_to_profile(path, [first, second])
    for sample in (bar("c", 0), second):
        _profile.remove_from_profile(path, sample)
    assert [each.label for each in load_profile(path)] == ["a"]
    _profile.remove_from_profile(path, first)
    assert not path.exists()
