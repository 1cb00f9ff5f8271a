"""Writing W3C InkML: a group of traces for each character."""

from collections.abc import Iterator, Sequence

from inktrace.ink._document import is_ungrouped
from inktrace.ink._types import Character
from inktrace.ink.formats._inkml_trace import format_trace
from inktrace.ink.formats._json import FORMAT
from inktrace.ink.formats._markup import DECLARATION, escape

_CHANNELS = (
    '<channel name="X" type="decimal"/>',
    '<channel name="Y" type="decimal"/>',
    '<channel name="T" type="decimal" units="ms"/>',
)
_CONTEXTS = {2: "untimed", 3: "timed"}


def format_inkml(characters: Sequence[Character]) -> str:
    """Upright characters, with their times, labels, candidates and writers."""
    lines = [
        DECLARATION,
        '<ink xmlns="http://www.w3.org/2003/InkML">',
        "  " + _annotation("inktrace-format", str(FORMAT)),
        "  <definitions>",
    ]
    for width in sorted({stroke.shape[1] for each in characters for stroke in each.strokes}):
        lines += [f'    <context xml:id="{_CONTEXTS[width]}">', "      <traceFormat>"]
        lines += ["        " + channel for channel in _CHANNELS[:width]]
        lines += ["      </traceFormat>", "    </context>"]
    lines.append("  </definitions>")
    for number, character in enumerate(characters, 1):
        lines += [
            "  <traceGroup>",
            *("    " + each for each in _group(character, number)),
            "  </traceGroup>",
        ]
    return "\n".join([*lines, "</ink>", ""])


def _group(character: Character, number: int) -> Iterator[str]:
    if character.char or character.candidates:  # a blank one keeps a guess from becoming the label
        yield _annotation("truth", character.char or "")
    if character.writer:
        yield _annotation("writer", character.writer)
    if character.starts_line:
        yield _annotation("starts-line", "true")
    if character.starts_word:
        yield _annotation("starts-word", "true")
    if character.kind != "text":
        yield _annotation("kind", character.kind)
    if character.page > 1:
        yield _annotation("page", str(character.page))
    if character.on_page:
        yield _annotation("on-page", " ".join(str(float(each)) for each in character.on_page))
    if character.precedes:
        yield _annotation("precedes", str(character.precedes))
    if character.erased:
        yield _annotation("erased", "true")
    if is_ungrouped(character):
        yield _annotation("ungrouped", "true")
    if character.certainty:
        yield _annotation("certainty", " ".join(f"{each:.4g}" for each in character.certainty))
    if character.candidates:
        yield '<annotationXML><emma:emma xmlns:emma="http://www.w3.org/2003/04/emma" version="1.0">'
        yield f'  <emma:one-of id="guesses{number}" disjunction-type="recognition">'
        for rank, each in enumerate(character.candidates, 1):
            yield (
                f'    <emma:interpretation id="guess{number}-{rank}" '
                f'emma:confidence="{each.score:.6f}">'
                f"<emma:literal>{escape(each.char)}</emma:literal></emma:interpretation>"
            )
        yield "  </emma:one-of>"
        yield "</emma:emma></annotationXML>"
    for stroke in character.strokes:
        yield f'<trace contextRef="#{_CONTEXTS[stroke.shape[1]]}">{format_trace(stroke)}</trace>'


def _annotation(kind: str, text: str) -> str:
    return f'<annotation type="{kind}">{escape(text)}</annotation>'
