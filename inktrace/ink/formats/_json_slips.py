"""JSON as people type, edit and paste it, made into JSON as the standard has it.

Line breaks stay where they are, and nearly all columns, so that messages give the right place.
"""

import re

_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_SLIP = re.compile(
    rf"""(?P<plain>[-0-9.,\[\] ]++)
    | (?P<string>{_STRING})
    | '(?P<single>(?:[^'\\\n]|\\.)*+)'?
    | [“”＂](?P<curly>(?:[^“”＂"\\\n]|\\.|“[^“”"\\\n]*+”)*+)[“”＂"]?
    | (?P<comment>(?://|\#).*|/\*(?s:.*?)(?:\*/|\Z))
    | (?<![\w.])(?P<word>[A-Za-z_]\w*+)(?P<colon>[ \t]*+[:：])?
    | [｛｝［］：，\u3000\xa0\x1e]""",
    re.VERBOSE,
)
_LAST_COMMA = re.compile(r",(?=\s*+[]}])")
_STRING_OR_LAST_COMMA = re.compile(f"({_STRING})|{_LAST_COMMA.pattern}")
# A Chinese or Japanese keyboard types the first six; the last parts the records of json-seq.
_SIGNS = str.maketrans("｛｝［］：，\u3000\xa0\x1e", "{}[]:,   ")
_PYTHON_WORDS = {"True": "true", "False": "false", "None": "null"}
_QUOTE_OR_ESCAPE = re.compile(r'"|\\.')


def without_slips(text: str) -> str:
    """Mend comments, trailing commas, other kinds of quote, bare keys and full-width signs."""
    mended = _SLIP.sub(_mend, text)
    if not _LAST_COMMA.search(mended):
        return mended
    return _STRING_OR_LAST_COMMA.sub(lambda match: match[1] or " ", mended)


def _mend(match: re.Match[str]) -> str:
    if match["plain"]:  # matched only because that passes over points quickly
        return match[0]
    if match["string"]:
        return match["string"].replace("\t", r"\t")
    if match["comment"]:
        return re.sub(".", " ", match["comment"])
    if word := match["word"]:
        return f'"{word}":' if match["colon"] else _PYTHON_WORDS.get(word, word)
    if match.lastgroup is None:
        return match[0].translate(_SIGNS)
    quotes = {'"': r"\"", r"\'": "'"}
    inside = _QUOTE_OR_ESCAPE.sub(lambda each: quotes.get(each[0], each[0]), match[match.lastgroup])
    return f'"{inside}"'
