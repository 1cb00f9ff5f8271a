"""The bodies of text that each language's model mixes, by name."""

import re
from collections.abc import Callable
from pathlib import Path
from random import Random

from training.language import open_gram, sources
from training.language.lines import drawer, set_in_lines, tidy, word_salad
from training.language.patterns import Patterns
from training.language.scripts import Scripts

Corpora = dict[str, list[str]]

_HAN = "\u4e00-\u9fff々"
_WEB_WORDS = {"web": 20_000_000, "web, traditional": 4_000_000}
_PATTERN_LINES = 120_000
_COUNTED = re.compile(
    "[年月日号点时分秒元块万亿个岁米天次名位条张件倍度楼层页届级期]|多$|公[里斤]|小时"
)
_STOCK_NAMES = {"zh": "汤姆|玛丽|Tom|Mary", "ja": "トム|メアリー|メアリ"}
"""Tatoeba's people, who would otherwise be among the commonest words."""


def _words(folder: Path, language: str, form: str) -> dict[str, float]:
    fits = re.compile(form).fullmatch
    return {w: f for w, f in sources.word_frequencies(folder, language).items() if fits(w)}


def _patterns(
    folder: Path, language: str, sentences: list[str], random: Random, **lists: Callable[[], str]
) -> Patterns:
    lower = drawer(
        {w: f for w, f in _words(folder, "en", "[a-z]+").items() if f > 1e-6}, random, 0.6
    )
    cases = str.lower, str.capitalize, str.capitalize, str.upper
    lists |= {
        "lower": lower,
        "english": lambda: random.choice(cases)(lower()),
        # Only a beginning, so that the sentences do not count twice.
        "clause": lambda: random.choice(sentences)[: 12 if language == "en" else 3].strip(),
    }
    return Patterns(language, lists, random)


def _renamed(sentences: list[str], language: str, name: Callable[[], str]) -> list[str]:
    return [re.sub(_STOCK_NAMES[language], lambda _: name(), each) for each in sentences]


def _some_english(folder: Path, random: Random) -> list[str]:
    sentences = [tidy(each, "en") for each in random.sample(sources.sentences(folder, "en"), 8000)]
    return [each if n % 2 else each.replace(" ", "") for n, each in enumerate(sentences)]


def _web(
    folder: Path, count: int, convert: Callable[[str], str], patterns: Patterns, random: Random
) -> list[str]:
    """open-gram's text. Where it had a word outside its dictionary, guess the kind, or break."""
    plain = open_gram.read_words(sources.read(folder, "sunpinyin", "pydict_sc.bin"))
    counted = [bool(_COUNTED.match(word)) and len(word) < 3 for word in plain]
    words = [convert(word) for word in plain]
    model = sources.read(folder, "sunpinyin", "lm_sc.t3g")
    parts, gap = [], False
    for word in open_gram.sample(model, count, random.getrandbits(32)).tolist():
        if word == open_gram.UNKNOWN:
            gap = True
            continue
        if gap and counted[word]:
            parts.append(patterns.write("n" if plain[word][0] in "月日号点时分" else "number"))
        elif gap:
            parts.append(patterns.write("latin") if random.random() < 0.04 else "\n")
        parts.append(words[word])
        gap = False
    text = re.sub("\n[，。；？！：、”…]+", "\n", "".join(parts))
    return re.sub("([。？！])(?=[^”]{3}[的了])", "\\1\n", text).split("\n")  # at some of the stops


def chinese(folder: Path, random: Random) -> Corpora:
    """Mandarin in both scripts, and Cantonese."""
    scripts = Scripts(folder)
    sentences = [scripts.simplified(tidy(each, "zh")) for each in sources.sentences(folder, "zh")]
    sentences = list(dict.fromkeys(sentences))
    words = _words(folder, "zh", f"[{_HAN}]+")
    patterns = _patterns(folder, "zh", sentences, random, word=drawer(words, random, 0.9))

    def person() -> str:
        return patterns.write("name") if random.random() < 0.3 else random.choice("他她我你")

    def traditional(text: str) -> str:
        text = scripts.traditional(text, "HK" if random.random() < 0.25 else "TW")
        return text.replace("“", "「").replace("”", "」")

    lines = set_in_lines(_renamed(sentences, "zh", person), random)
    notes = [patterns.write() for _ in range(_PATTERN_LINES)]
    salad = word_salad(drawer(words, random, 0.9), 400_000)
    cantonese = [tidy(each, "zh") for each in sources.sentences(folder, "yue")]
    return {
        "sentences": lines,
        "sentences, traditional": [traditional(line) for line in lines],
        "web": _web(folder, _WEB_WORDS["web"], str, patterns, random),
        "web, traditional": _web(
            folder, _WEB_WORDS["web, traditional"], traditional, patterns, random
        ),
        "cantonese": set_in_lines(cantonese, random),
        "words": salad + [traditional(line) for line in salad[::5]],
        "patterns": notes + [traditional(line) for line in notes[::4]],
        "english": _some_english(folder, random),
    }


def japanese(folder: Path, random: Random) -> Corpora:
    """Sentences, and the same with other nouns, since Tatoeba's vocabulary is small and dated."""
    sentences = [tidy(each, "ja") for each in sources.sentences(folder, "ja")]
    words = _words(folder, "ja", f"[{_HAN}ぁ-ゖァ-ヺー]+")
    noun_form = f"[{_HAN}]{{2,}}|[ァ-ヺ][ァ-ヺー]+"
    noun = drawer(_words(folder, "ja", noun_form), random, 0.85)
    family, given = (
        drawer({name: words.get(name, 1e-8) for name in names}, random, 0.6)
        for names in sources.japanese_names(folder)
    )
    patterns = _patterns(folder, "ja", sentences, random, word=noun, family=family, given=given)

    def person() -> str:
        return (
            patterns.write("name") if random.random() < 0.5 else random.choice(("彼", "私", "母"))
        )

    def other_noun(_: re.Match[str]) -> str:
        luck = random.random()
        return patterns.write("latin") if luck < 0.04 else noun() + (noun() if luck > 0.85 else "")

    sentences = _renamed(sentences, "ja", person)
    slot = re.compile(f"(?:{noun_form})(?=[はがをにのでとへも、]|し[たてま]|す[るれ]|から)")
    varied = [slot.sub(other_noun, each) for each in sentences * 2 if slot.search(each)]
    return {
        "sentences": set_in_lines(sentences, random),
        "varied": set_in_lines(varied, random),
        "words": word_salad(drawer(words, random, 0.85), 700_000),
        "patterns": [patterns.write() for _ in range(_PATTERN_LINES)],
        "english": _some_english(folder, random),
    }


def english(folder: Path, random: Random) -> Corpora:
    """Also in capitals, and without spaces, for lines whose word gaps cannot be seen."""
    sentences = [tidy(each, "en") for each in sources.sentences(folder, "en")]
    word = drawer(_words(folder, "en", "[a-z]+(?:'[a-z]+)?"), random, 0.85)
    patterns = _patterns(folder, "en", sentences, random, word=word)
    people = "He", "She", "Dad", "Mom"
    sentences = [re.sub("^Tom(?= )", lambda _: random.choice(people), each) for each in sentences]
    lines = set_in_lines(sentences, random, " ")
    cases = str.lower, str.lower, str.capitalize
    salad = word_salad(lambda: random.choice(cases)(word()), 300_000, " ")
    notes = [patterns.write() for _ in range(_PATTERN_LINES // 2)]
    some = lines[::5] + salad[::6] + notes[::6]
    return {
        "sentences": lines,
        "words": salad,
        "patterns": notes,
        "capitals": [line.upper() for line in some],
        "unspaced": [line.replace(" ", "") for line in some + lines[1::5]],
    }
