"""Every published engine, through `Recognizer`, on distorted templates and on odd ink."""

import json
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from inktrace import Recognizer
from inktrace._choices import EngineName
from inktrace.recognition._distort import distort
from inktrace.recognition._templates import Templates, load_pack, offsets, standard_forms
from inktrace.recognition.published import SEARCHES, _arg, build

ENGINES = [name for name in get_args(EngineName) if name != "default"]
EQUAL_COUNTS = [*SEARCHES, "radical"]
ORDER_FREE = ["klein", "cube", "cube-beam", "bipartite", "individual", "stable-marriage", "arg"]


def written(char):
    return distort(standard_forms(char, "ja")[0].strokes, np.random.default_rng(ord(char)))


def read(engine, strokes, top=5):
    return Recognizer(lang="ja", engine=engine).recognize(strokes, top)


def record(char, strokes):
    return json.dumps({"char": char, "strokes": [stroke.tolist() for stroke in strokes]}) + "\n"


@pytest.mark.parametrize("engine", ENGINES)
def test_careful_writing_is_read_in_any_scale(engine):
    for char, scale in zip("永桜あ語", (1, 1e-6, 300, 1e9), strict=True):
        found = read(engine, [(stroke + 5) * scale for stroke in written(char)])
        scores = [each.score for each in found]
        assert found[0].char == char
        assert len({each.char for each in found}) == 5
        assert scores == sorted(scores, reverse=True)
        assert scores[0] > 0.5 and scores[-1] >= 0 and sum(scores) <= 1


@pytest.mark.parametrize("engine", ENGINES)
def test_latin_letters_are_read(engine):
    assert Recognizer(lang="en", engine=engine).recognize(written("K"))[0].char in "Kk"


@pytest.mark.parametrize("engine", ORDER_FREE)
def test_any_stroke_order_is_read(engine):
    order = [9, 2, 5, 0, 7, 3, 8, 1, 4, 6]
    best = read(engine, [written("桜")[stroke] for stroke in order])[0]
    assert best.char == "桜"
    assert best.matches == (() if engine == "arg" else tuple((stroke,) for stroke in order))


@pytest.mark.parametrize("engine", ["radical", "multilayer"])
def test_radicals_may_come_in_any_order(engine):
    order = [7, 9, 8, 1, 0, 2, 3, 4, 5, 6]
    best = read(engine, [written("桜")[stroke] for stroke in order])[0]
    assert (best.char, best.matches) == ("桜", tuple((stroke,) for stroke in order))


def test_multilayer_reads_four_joins_and_radical_cannot():
    runs = ((0, 1), (2,), (3,), (4, 5, 6), (7, 8), (9,))
    strokes = [np.concatenate([written("桜")[stroke] for stroke in run]) for run in runs]
    best = read("multilayer", strokes)[0]
    assert (best.char, best.matches) == ("桜", runs)
    assert "桜" not in [each.char for each in read("radical", strokes)]


def test_klein_reads_a_join_and_a_split():
    first, second, *rest = written("校")
    joined = read("klein", [first, second, *rest[:2], np.concatenate(rest[2:4]), *rest[4:]])[0]
    split = read("klein", [first, second[:10], second[10:], *rest])[0]
    assert (joined.char, joined.matches[4]) == ("校", (4, 5))
    assert (split.char, split.matches[1:3]) == ("校", ((1,), (1,)))


def test_hmm_reads_one_unbroken_line_and_rejects_a_scribble():
    assert read("hmm", [np.concatenate(written("桜"))])[0].char == "桜"
    assert read("hmm", [np.random.default_rng(0).random((40, 2))]) == []


@pytest.mark.filterwarnings("ignore:.*beam")
@pytest.mark.parametrize("engine", ENGINES)
def test_odd_ink_is_no_error(engine):
    rng = np.random.default_rng(0)
    many = rng.random((60, 2, 2))
    for strokes in ([[[3, 3]]], [[[3, 3]]] * 4, many[:30], many, [rng.random((3000, 2))]):
        assert all(0 <= each.score < 0.9 or len(strokes) == 1 for each in read(engine, strokes))
    assert engine not in EQUAL_COUNTS or read(engine, many) == []


@pytest.mark.parametrize("engine", ["klein", "cube", "multilayer", "hmm", "arg"])
def test_chinese_is_read(engine):
    assert Recognizer(lang="zh", engine=engine).recognize(written("说"))[0].char == "说"


def test_a_star_says_when_the_beam_may_have_changed_the_winner(monkeypatch):
    monkeypatch.setattr(_arg, "WIDTH", 1)
    with pytest.warns(RuntimeWarning, match="beam"):
        read("arg", np.random.default_rng(0).random((12, 3, 2)))


def test_compare_measures_engines_past_a_bad_file_and_mentions_the_beam_once(call, tmp_path):
    ink, missing = tmp_path / "ink.jsonl", tmp_path / "missing.jsonl"
    shuffled = record("桜", written("桜")[::-1])
    ink.write_text(record("鬱", written("鬱")) * 2 + shuffled + record("十", [np.eye(2)] * 40))
    done = call("compare", missing, ink, "--engine", "direct", "--engine", "cube", "--json")
    direct, cube = map(json.loads, done.stdout.splitlines())
    assert (direct["engine"], direct["top1"], direct["no_candidates"]) == ("direct", 0.5, 0.25)
    assert (cube["engine"], cube["top1"], cube["samples"]) == ("cube", 0.75, 4)
    messages = [line for line in done.stderr.splitlines() if "compiling" not in line]
    assert (done.returncode, len(messages)) == (1, 2)
    assert "missing.jsonl" in messages[0]
    assert messages[1].startswith("inktrace: cube search is exact up to 18 strokes; a beam")


def test_compare_prints_a_table(call, tmp_path):
    (tmp_path / "ink.jsonl").write_text(record("永", written("永")))
    done = call("compare", "ink.jsonl", "--engine", "direct", "--lang", "ja")
    assert done.stdout.splitlines()[2].split()[:5] == ["direct", *["100.0%"] * 3, "0.0%"]


def test_compare_refuses_an_unknown_engine(call):
    assert call("compare", "ink.jsonl", "--engine", "cubic").returncode == 2


@pytest.mark.filterwarnings("ignore:.*beam")
@pytest.mark.parametrize("engine", ["klein", "cube", "radical", "multilayer", "hmm", "arg"])
def test_any_ink_can_serve_as_templates(engine):
    rng = np.random.default_rng(0)
    own = {"a": [np.ones((1, 2))], "b": written("永"), "c": list(rng.random((60, 2, 2)))}
    strokes = [stroke for each in own.values() for stroke in each]
    pack = replace(
        load_pack(),
        points=np.concatenate(strokes).astype(np.float32),
        first_point=offsets([len(stroke) for stroke in strokes]),
        first_stroke=offsets([len(each) for each in own.values()]),
        codes=np.array([ord(char) for char in own]),
        first_group=offsets([0] * len(own)),
    )
    templates = Templates("all", pack, np.arange(len(own)))
    rank = build(engine, templates, lambda strokes, count, among: np.flatnonzero(among)).rank
    assert rank(own["b"], 1)[0].char == "b"
    # Seventy codes are too few to describe sixty strokes, so the HMM may reject them.
    assert engine == "hmm" or rank(own["c"], 1)[0].char == "c"
