"""The frame of a self-contained page, and the replayable figure that its cards hold."""

from collections.abc import Iterable, Sequence
from importlib.resources import files

from inktrace import __version__
from inktrace.ink import Character, Stroke
from inktrace.ink.formats import escape
from inktrace.views import _svg_parts as parts
from inktrace.views._layout import CELL, Frame, lay_out

# The browser itself then sees to it that the page loads nothing.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_SHOWN_CANDIDATES = 10
_GUIDES = '<path class="guides" d="M50 0V100M0 50H100"/>'


def page(title: str, subtitle: str, body: Iterable[str], extra: str | None = None) -> str:
    """A whole page. The titles are text; the body is markup.

    `extra` names a style sheet and a script that it needs besides the report's.
    """

    def assets(ending: str) -> str:
        names = filter(None, ("_report", extra))
        return "".join((files("inktrace.views") / f"{n}{ending}").read_text("utf-8") for n in names)

    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<link rel="icon" href="data:,">',
            f"<title>{escape(title)} · inktrace</title>",
            f"<style>\n{assets('.css')}</style>",
            "</head>\n<body>",
            f"<header><h1>{escape(title)}</h1><p>{escape(subtitle)}</p></header>\n<main>",
            *body,
            f"</main>\n<footer>Made by inktrace {__version__}. Standard forms come from KanjiVG "
            "(CC BY-SA 3.0) and Make Me a Hanzi (Arphic Public License).</footer>",
            f"<script>\n{assets('.js')}</script>",
            "</body>\n</html>\n",
        ]
    )


def figure(
    strokes: Sequence[Stroke], frame: Frame, caption: str, colours: Sequence[str], photo: str = ""
) -> str:
    """Numbered strokes over a photograph or guide lines. The page's script replays them."""
    tracks = lay_out([frame.place(stroke) for stroke in strokes])
    lines, badges = [], []
    for number, (track, colour) in enumerate(zip(tracks, colours, strict=True), 1):
        lines.append(parts.timed(track, parts.line(track, colour) + parts.arrow(track, colour)))
        badges.append(parts.badge(track, number, colour))
    label = escape(f"{caption}, {count(len(strokes), 'stroke')}")
    return (
        f'<figure><svg viewBox="0 0 {CELL:g} {CELL:g}" role="img" aria-label="{label}" '
        f"{parts.TEXT_STYLE}>{photo or _GUIDES + parts.ghost(tracks)}{''.join(lines + badges)}"
        f"</svg><figcaption>{label}</figcaption></figure>"
    )


def candidates(character: Character) -> str:
    """The best guesses, each with a bar for its score."""
    # Rounded first as JSON is, so that a report that is opened and saved again stays the same.
    scores = ((e.char, float(f"{e.score:.4g}")) for e in character.candidates[:_SHOWN_CANDIDATES])
    items = "".join(
        f'<li style="--score:{score:.0%}"><b>{escape(char)}</b>{score:.0%}</li>'
        for char, score in scores
    )
    return f'<div class="candidates">Read as<ol>{items}</ol></div>' if items else ""


def sentence(text: str) -> str:
    """Advice as markup, with a capital and a full stop."""
    return escape(f"{text[0].upper()}{text[1:]}.")


def count(number: int, noun: str) -> str:
    """``1 stroke`` or ``4 strokes``."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
