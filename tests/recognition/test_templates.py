"""The shipped pack, and the parsers that build it."""

import json

import numpy as np
import pytest

from inktrace.ink._geometry import bounds, extent, simplify
from inktrace.recognition._network import load_network
from inktrace.recognition._templates import (
    DATA,
    OTHER_STANDARDS,
    Group,
    load_pack,
    load_templates,
    other_standards,
    standard_forms,
)
from training.recognition.audit_orders import against_peers
from training.recognition.build_templates import flatten_path, parse_hanzi, parse_kanjivg
from training.recognition.composed import RECIPES
from training.recognition.corrections import reordered
from training.recognition.drawn import draw
from training.recognition.regional import made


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


def starts(char, lang):
    return np.array([stroke[0] for stroke in standard_forms(char, lang)[0].strokes])


@pytest.mark.parametrize(
    ("char", "part", "like", "its_part"),
    [
        ("肠", slice(4, 7), "场", slice(3, 6)),
        ("翰", slice(10, 16), "翔", slice(6, 12)),
        ("衙", slice(10, 13), "街", slice(9, 12)),
        ("盖", slice(0, 6), "羔", slice(0, 6)),
    ],
)
def test_a_corrected_component_has_the_order_that_it_has_elsewhere(char, part, like, its_part):
    own, other = starts(char, "zh")[part], starts(like, "zh")[its_part]
    own, other = ((each - each.mean(axis=0)) / each.std(axis=0) for each in (own, other))
    nearest = np.linalg.norm(own[:, None] - other, axis=2).argmin(axis=1)
    assert nearest.tolist() == list(range(len(own)))


def test_the_audit_finds_a_component_that_is_out_of_order():
    forms = [standard_forms(char, "ja")[0] for char in "林村材松板柱校根"]
    assert list(against_peers(forms)) == []
    wrong = reordered(forms.pop(), [2, 1])
    assert [doubt[:2] for doubt in against_peers([*forms, wrong])] == [(wrong, [2, 1])]


def test_reordering_keeps_the_components_that_stay_whole():
    form = standard_forms("村", "ja")[0]
    moved = reordered(form, [5, 6, -7, 1, 2, 3, 4])
    assert {Group("木", 3, 7, 1), Group("寸", 0, 3, 1)} <= set(moved.groups)
    assert np.array_equal(moved.strokes[2], form.strokes[6][::-1])
    assert "木" not in [group.element for group in reordered(form, [5, 4]).groups]
    with pytest.raises(ValueError, match="no order"):
        reordered(form, [8, 1])


def test_strokes_are_cut_joined_and_turned_round():
    parts = [np.array([[0.0, 0], [10, 0]]), np.array([[10.0, 1], [10, 5]])]
    assert made("1<40", parts).tolist() == [[0, 0], [4, 0]]
    assert made("1>40", parts).tolist() == [[4, 0], [10, 0]]
    assert made("-2", parts).tolist() == [[10, 5], [10, 1]]
    assert len(made("1+2", parts)) == 4


def test_other_standards_belong_to_a_language():
    assert set(load_pack(OTHER_STANDARDS).codes) <= set(load_pack().codes)
    assert [len(form.strokes) for form in other_standards("為", "zh")] == [9]
    assert other_standards("花", "ja") == other_standards("十") == other_standards("😀") == []
