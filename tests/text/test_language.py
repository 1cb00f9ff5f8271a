"""The shipped language models, and the training that makes them."""

from random import Random

import numpy as np
import pytest

from inktrace._errors import InktraceError
from inktrace.text.language import (
    DATA,
    LANGUAGES,
    STEP,
    Kind,
    LanguageModel,
    Tables,
    is_english,
    load_language,
    rarity,
)
from training.language.counting import choose_alphabet, code_points, count
from training.language.lines import tidy
from training.language.patterns import RULES, Patterns
from training.language.pruning import prune
from training.language.smoothing import DISCOUNTS, floor_of, mix


def codes(text):
    return np.array([ord(char) for char in text], np.int64)


def state_after(model, text):
    state = np.array([model.start])
    for code in codes(text):
        state = model.advance(state, np.array([code]))[1][0]
    return state


def tiny_tables(*corpora, order=3, size=1000):
    texts = [code_points(lines) for lines in corpora]
    alphabet = choose_alphabet(texts, least=1)
    levels = count(texts, alphabet, order)
    floor = floor_of(alphabet, dict.fromkeys(Kind, 1e-9))
    ones = [1] * len(texts)
    return prune(levels, mix(levels, ones, ones, floor), alphabet, size)


@pytest.mark.parametrize(
    ("language", "history"),
    [("zh", ""), ("zh", "我们的"), ("ja", "ありがと"), ("ja", "第3"), ("en", "the "), ("en", "☃")],
)
def test_probabilities_sum_to_one(language, history):
    model, every = load_language(language), np.arange(0x32400)
    scores, _ = model.advance(state_after(model, history), every)
    assert np.exp(scores).sum() == pytest.approx(1, abs=0.05)
    assert np.exp(model.alone(every)).sum() == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize(
    ("language", "text", "rivals"),
    [
        ("ja", "彼は努[力]した", "カ"),
        ("ja", "アメリ[カ]の", "力"),
        ("ja", "駅の入[口]で", "ロ"),
        ("ja", "プ[ロ]の選手", "口"),
        ("ja", "コ[ー]ヒー", "一"),
        ("ja", "もう[一]度", "ー"),
        ("ja", "テ[ニ]ス", "二"),
        ("ja", "[二]人で", "ニ"),
        ("ja", "学校[へ]行く", "ヘ"),
        ("ja", "[ヘ]リコプター", "へ"),
        ("ja", "待[っ]て", "つ"),
        ("ja", "い[つ]も", "っ"),
        ("ja", "そうです[。]", "0Oo〇."),
        ("ja", "はい[、]そうです", ",，"),
        ("ja", "本当ですか[？]", "?"),
        ("ja", "5[0]0円", "Oo〇。"),
        ("zh", "二[〇]二五年", "0Oo。"),
        ("zh", "好的[，]谢谢", ",、"),
        ("zh", "太好了[！]", "!1l"),
        ("zh", "下午4[:]15", "："),
        ("zh", "电话[：]1", ":"),
        ("zh", "2[.]5公斤", "。、"),
        ("zh", "[O]K", "0o〇"),
        ("zh", "这个问[题]", "題"),
        ("zh", "這個問[題]", "题"),
        ("zh", "佢[哋]去咗", "地他"),
        ("zh", "我食[咗]飯", "左"),
        ("en", "he[l]lo", "1I"),
        ("en", "[I] am", "1l"),
        ("en", "at [1]1:45", "lI"),
        ("en", "g[o]od", "0O"),
        ("en", "G[O]OD", "0o"),
        ("en", "thanky[o]u", "0O"),
        ("en", "Why[?]", "？"),
    ],
)
def test_context_separates_look_alikes(language, text, rivals):
    before, right, after = text.replace("]", "[").split("[")
    model = load_language(language)
    totals = {char: model.score(before + char + after).sum() for char in right + rivals}
    assert max(totals, key=totals.get) == right


def test_a_text_is_likeliest_in_its_own_language():
    for language, text in {"zh": "我不知道", "ja": "私は知らない", "en": "No idea"}.items():
        assert max(LANGUAGES, key=lambda each: load_language(each).score(text).sum()) == language


@pytest.mark.parametrize("language", LANGUAGES)
def test_any_number_is_a_possible_character(language):
    model = load_language(language)
    odd = np.array([-1, 0, 10, 0xD800, 0x1F600, 0x20BB7, 0x10FFFF, 1 << 40])
    scores, following = model.advance(np.array([model.start]), odd)
    for each in (scores, model.alone(odd)):
        assert each.dtype == np.float32 and ((each > -35) & (each < -8)).all()
    assert following.dtype == np.int64 and (model.end(following[0]) < 0).all()


def test_an_unseen_ideograph_is_likelier_than_a_foreign_script():
    rare, kana = load_language("zh").alone(codes("鿜ぬ"))
    assert -18 < rare < -15 and kana < rare
    assert load_language("en").alone(codes("的"))[0] < -20


def test_no_digit_is_favoured_and_all_lead_to_one_state():
    model = load_language("zh")
    scores, following = model.advance(state_after(model, "20"), codes("0123456789"))
    assert len(set(scores[0])) == len(set(following[0])) == 1


def test_states_forget_the_distant_past():
    model = load_language("ja")
    assert state_after(model, "私は学生でした") == state_after(model, "母も学生でした")
    assert state_after(model, "私は") != state_after(model, "私の")


def test_a_batch_equals_its_pairs_and_may_be_empty():
    model, chars = load_language("en"), codes("e t.")
    states = np.concatenate([state_after(model, text) for text in ("", "th", "a ca")])
    scores, following = model.advance(states, chars)
    for row, column in np.ndindex(3, 4):
        score, state = model.advance(states[[row]], chars[[column]])
        assert (score[0, 0], state[0, 0]) == (scores[row, column], following[row, column])
    assert model.advance(states[:0], chars)[0].shape == (0, 4)
    assert model.advance(states, chars[:0])[1].shape == (3, 0)


def test_a_line_may_end_anywhere_but_rather_at_a_stop():
    model = load_language("ja")
    inside, whole, stopped = (
        model.end(state_after(model, text))[0] for text in ("行きまし", "行きました", "行った。")
    )
    assert -3.1 < inside < whole < stopped < 0


@pytest.mark.parametrize("state", [-1, 1 << 40])
def test_a_foreign_state_is_refused(state):
    with pytest.raises(ValueError, match="state"):
        load_language("en").advance(np.array([state]), codes("a"))


def test_an_unknown_language_is_refused():
    with pytest.raises(InktraceError, match="zh, ja, en"):
        load_language("ko")


def test_a_damaged_or_newer_file_is_refused(tmp_path):
    path = tmp_path / "model.npz"
    tiny_tables(["ab"]).save(path)
    assert Tables.load(path).codes.tolist() == [97, 98]
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InktraceError, match="damaged"):
        Tables.load(path)
    np.savez(path, version=99)
    with pytest.raises(InktraceError, match="format 99"):
        Tables.load(path)


def test_the_models_fit_their_share_of_the_wheel():
    assert sum(path.stat().st_size for path in DATA.iterdir()) <= 16e6


def test_a_corpus_worked_by_hand():
    model = LanguageModel(tiny_tables(["ab", "ab", "ac"], order=2))
    # Alone, a, b and c have 3/6, 2/6 and 1/6. After a come b twice and c once.
    _, once, twice, _ = DISCOUNTS
    spare = (once + twice) / 3
    expected = [spare * 3 / 6, (2 - twice) / 3 + spare * 2 / 6, (1 - once) / 3 + spare / 6]
    scores, _ = model.advance(state_after(model, "a"), codes("abc"))
    assert scores[0] == pytest.approx(np.log(expected), abs=STEP)


@pytest.mark.parametrize("size", [12, 20, 40, 1000])
def test_pruning_keeps_every_context_normalised(size):
    tables = tiny_tables(["abcabd", "bcd", "dabca"] * 3, ["ddcc", "cab"], order=4, size=size)
    assert len(tables.symbols) <= size + 4
    scores, _ = LanguageModel(tables).advance(np.arange(len(tables.fanouts)), codes("abcd"))
    assert np.exp(scores).sum(axis=1) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("zh", '他说:"好, ３．５元?"', "他说：“好，3.5元？”"),
        ("ja", "１０：３０に，New York へ．", "10:30に、New Yorkへ。"),
        ("en", "It’s “fine”！", 'It\'s "fine"!'),
    ],
)
def test_each_language_has_one_form_of_a_sign(language, text, expected):
    assert tidy(text, language) == expected


@pytest.mark.parametrize("language", RULES)
def test_patterns_fill_every_slot(language):
    names = "word", "clause", "english", "lower", "family", "given"
    patterns = Patterns(language, dict.fromkeys(names, lambda: "x"), Random(0))
    assert not any("<" in patterns.write() for _ in range(1000))


@pytest.mark.parametrize(
    ("letters", "is_word", "begins_one"),
    [("Lovely", True, True), ("DON'T", True, True), ("undergoi", False, True),
     ("", False, True), ("zzzz", False, False), ("明", False, False)],
)  # fmt: skip
def test_listed_words_and_their_beginnings(letters, is_word, begins_one):
    assert (is_english(letters), rarity(letters, goes_on=True) < np.inf) == (is_word, begins_one)


def test_a_common_word_is_likelier_than_a_short_name_and_less_so_than_its_beginning():
    assert rarity("hou", goes_on=True) < rarity("house") < rarity("Hugo") < np.inf
