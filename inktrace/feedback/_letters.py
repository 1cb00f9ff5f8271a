"""Text as people type or paste it, as the letters that a pen would write."""

from unicodedata import category, name, normalize

from inktrace.recognition import standard_forms

_VOICING = str.maketrans("゛゜ﾞﾟ", "\u3099\u309a" * 2)
_UNWRITTEN = ("Cc", "Cf", "Cs", "Zs", "Zl", "Zp")


def letters_of(text: str) -> list[str]:
    """Without what leaves no ink, and each in its usual code: が is one letter however typed."""
    plain = "".join(map(_usual, text.translate(_VOICING)))
    kept = (each for each in plain if category(each) not in _UNWRITTEN and not _selects(each))
    letters: list[str] = []
    for each in normalize("NFC", "".join(kept)):
        if letters and category(each).startswith("M"):
            letters[-1] += each
        else:
            letters.append(each)
    return letters


def letters_to_practise(text: str) -> list[str]:
    """Each letter once, without the punctuation."""
    return [each for each in dict.fromkeys(letters_of(text)) if not is_punctuation(each)]


def is_punctuation(char: str | None) -> bool:
    """Whether this is a sign that is taught in no stroke order, and that a writer may leave out."""
    return bool(char) and all(category(each)[0] == "P" or each in "~～" for each in char or "")


def _usual(char: str) -> str:
    """A twin such as ｱ, Ａ or the radical ⽇ gives way, unless it has a form of its own, as ，."""
    twin = normalize("NFKC", char)
    return char if twin == char or standard_forms(char) else twin


def _selects(char: str) -> bool:
    return "VARIATION SELECTOR" in name(char, "")
