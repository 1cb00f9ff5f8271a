"""The shipped pack, and the parsers that build it."""

import json

import numpy as np
import pytest

from inktrace.ink._geometry import bounds, extent, simplify
from inktrace.recognition._network import load_network
from inktrace.recognition._templates import DATA, Group, load_pack, load_templates, standard_forms
from training.recognition.build_templates import flatten_path, parse_hanzi, parse_kanjivg
from training.recognition.composed import RECIPES
from training.recognition.drawn import draw


def test_the_pack_holds_both_sources_whole():
    pack = load_pack()
    assert np.sum(pack.chinese) == 9574 + len(RECIPES["zh"])
    assert np.sum(~pack.chinese & ~pack.variant) > 6690
    assert 0 <= pack.points.min() < pack.points.max() <= 1


def test_the_model_has_a_prototype_for_each_character_of_the_pack():
    assert len(load_network().prototypes.scales) == len(set(load_templates("all").chars))


def test_the_licences_and_the_credits_ship():
    assert "CREATIVE COMMONS" in (DATA / "LICENSE-KanjiVG.txt").read_text("utf-8")
    assert "ARPHIC PUBLIC LICENSE" in (DATA / "LICENSE-Arphic.txt").read_text("utf-8")
    credits = (DATA / "CREDITS.txt").read_text("utf-8")
    assert all(name in credits for name in ("Ulrich Apel", "Alpaydin", "Brenden Lake", "wordfreq"))


@pytest.mark.parametrize(
    ("lang", "has", "lacks"),
    [
        ("ja", "あア働国7、。", "们A"),
        ("zh", "们們国7、。", "あ働A"),
        ("all", "あ们A", "😀"),
        ("en", "Aa7?", "あ国。"),
    ],
)
def test_each_language_has_its_own_characters(lang, has, lacks):
    chars = set(load_templates(lang).chars)
    assert chars >= set(has)
    assert chars.isdisjoint(lacks)


def test_the_standard_follows_the_language():
    assert [len(form.strokes) for form in standard_forms("為")] == [9, 12]
    assert [form.source for form in standard_forms("為", "zh")] == ["zh"]
    assert [form.source for form in standard_forms("あ", "zh")] == ["ja"]
    assert standard_forms("😀") == standard_forms("") == standard_forms("日本") == []


@pytest.mark.parametrize("form", standard_forms("十"))
def test_y_points_down_in_both_sources(form):
    across, down = (stroke[-1] - stroke[0] for stroke in form.strokes)
    assert across[0] > 0.6
    assert down[1] > 0.6


def test_small_signs_keep_their_size_and_place():
    (full,), (small,), (stop,) = map(standard_forms, "あぁ。")
    assert extent(small.strokes) < 0.85 * extent(full.strokes)
    low, high = bounds(stop.strokes)
    assert high[0] < 0.5 < low[1]


def test_components_are_ranges_of_strokes():
    groups = standard_forms("桜", "ja")[0].groups
    assert (groups[0], groups[-1]) == (Group("木", 0, 4, 1), Group("女", 7, 10, 2))


def test_a_smooth_curve_mirrors_the_handle_before_it():
    short = flatten_path("M1,1c0,2,2,2,2,0s2-2,2,0")
    assert np.allclose(short, flatten_path("M1 1 C1 3 3 3 3 1 C3 -1 5 -1 5 1"))
    assert np.allclose(short[[0, 6, 12, 18, 24]], [[1, 1], [2, 2.5], [3, 1], [4, -0.5], [5, 1]])


def test_simplifying_keeps_corners_and_retraced_ends():
    stroke = np.array([[0, 0], [1, 0.01], [2, 0], [2, 3], [2, 2]])
    assert simplify(stroke, 0.1).tolist() == [[0, 0], [2, 0], [2, 3], [2, 2]]


def test_a_drawn_stroke_turns_a_corner_at_a_comma():
    corner, bar = draw("00 90, 99 / 09 99")
    assert np.unique(corner, axis=0).tolist() == [[0, 0], [1, 0], [1, 1]]
    assert bar.tolist() == [[0, 1], [1, 1]]


def test_source_files_are_scaled_to_a_unit_cell():
    hanzi = parse_hanzi("丨", json.dumps({"medians": [[[512, 900], [512, -124]]]}).encode())
    svg = b"""<svg xmlns="s" xmlns:kvg="k"><g><g><g kvg:element="a">
        <path d="M54.5,0c0,9,0,99,0,109"/></g></g></g></svg>"""
    kanji = parse_kanjivg("04e28-Kaisho", svg)
    assert np.allclose([hanzi.strokes[0], kanji.strokes[0]], [[0.5, 0], [0.5, 1]])
    assert (kanji.char, kanji.variant, kanji.groups) == ("丨", True, (Group("a", 0, 1, 1),))
