"""Edits of the text: the label of one character, or all of it at once."""

import re
from collections.abc import Sequence
from dataclasses import replace

from inktrace.ink import Kind, composed
from inktrace.web.label._draft import Draft, Group, Mark

_WORD = re.compile(r"[A-Za-zÀ-ɏ][A-Za-zÀ-ɏ'’-]+")
_LETTER = re.compile(r"(\s*)(\S)")
_WORD_OR_LETTER = re.compile(rf"(\s*)({_WORD.pattern}|\S)")


def name(draft: Draft, mark: Mark, char: str) -> Draft:
    """Label the character of a stroke. Without a label it is ink that is no text."""
    own = draft.group_of(mark)
    return _changed(draft, {own: _named(own, composed(char).strip())})


def classify(draft: Draft, mark: Mark, kind: Kind) -> Draft:
    """Call the character of a stroke text, a drawing, or deleted writing."""
    own = draft.group_of(mark)
    new = _named(own, own.about.char or "") if kind == "text" else own.labelled("", kind)
    return _changed(draft, {own: new})


def state_text(draft: Draft, text: str) -> Draft:
    """Say what was written."""
    return spread_text(replace(draft, stated=composed(text).strip()))


def spread_text(draft: Draft) -> Draft:
    """Label the characters from the text that was typed, if it has a letter or word for each."""
    if draft.stated is None:
        return draft
    standing = sorted((e for e in draft.groups if e.about.kind != "deleted"), key=lambda e: e.place)
    texts = [each for each in standing if each.about.is_text]
    if not draft.stated:
        return _changed(draft, {each: _named(each, "") for each in texts})
    # What was read as a drawing becomes text only if the text does not fit without it.
    for groups in texts, standing:
        if pieces := _pieces(draft.stated, groups):
            labelled = {
                each: _named(each, char).told(
                    starts_line="\n" in gap or "\f" in gap,
                    starts_word=not gap.strip(" ") and bool(gap),
                )
                for each, (gap, char) in zip(groups, pieces, strict=True)
            }
            return _changed(draft, labelled)
    return _changed(draft, {})


def _pieces(text: str, groups: Sequence[Group]) -> list[tuple[str, str]]:
    """For each group the white space before it and its label; nothing if the text does not fit."""
    for all_joined in False, True:
        pieces, rest = [], text
        for each in groups:
            pattern = _WORD_OR_LETTER if all_joined or each.about.kind == "word" else _LETTER
            if found := pattern.match(rest):
                pieces.append((found[1], found[2]))
                rest = rest[found.end() :]
        if len(pieces) == len(groups) and not rest:
            return pieces
    return []


def _named(group: Group, char: str) -> Group:
    return group.labelled(char or None, "word" if _WORD.fullmatch(char) else "text")


def _changed(draft: Draft, changes: dict[Group, Group]) -> Draft:
    """A typed text is let go once the characters spell it, and then follows them."""
    draft = replace(draft, groups=tuple(changes.get(each, each) for each in draft.groups))
    return replace(draft, stated=None) if draft.stated == draft.spelt else draft
