"""The HTML report of ``read`` and ``check``: the text, the page, and a card for each character."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from inktrace.feedback import Fault, Feedback
from inktrace.ink import Character, Reading, gaps_before, in_page_order
from inktrace.ink.formats import escape, report_data
from inktrace.measuring import Pen, pen_of
from inktrace.views import _svg_parts as parts
from inktrace.views._html import candidates, count, figure, page, sentence
from inktrace.views._layout import Frame
from inktrace.views._report_page import MOST_CHARACTERS, page_replay
from inktrace.views._report_speed import speed_plot

_STANDARD_FRAME = Frame(np.array([0.5, 0.5]), 0.82)
_PAGE_WIDTH, _CARD_WIDTH = 1000, 260  # pixels, of a plot
_GAPS = {"": "", " ": " ", "\n": "<br>", "\f": "<br><br>"}
_SIGNS = {"drawing": "✎", "deleted": "⌫"}
_LEGEND = (
    '<p class="legend">Strokes to practise are <b class="wrong">red</b> as written and '
    '<b class="right">green</b> in the standard form, whose numbers the advice uses.</p>'
)


def format_report(
    readings: Sequence[Reading],
    feedback: Mapping[Character, Feedback],
    pens: Mapping[Reading, Pen] | None = None,
) -> str:
    """The page. With `feedback`, each card has the faults beside the standard form.

    Without, the pen's speed is plotted: as `pens` have measured it, or else in pixels. The page
    carries the readings, so that it opens again as ink.
    """
    characters = [each for reading in readings for each in reading.characters]
    drawings = sum(each.kind == "drawing" for each in characters)
    summary = count(sum(each.is_text for each in characters), "character")
    summary += f", {count(drawings, 'drawing')}" * bool(drawings)
    body = [*guidance(feedback)]
    if feedback:
        faulty = sum(bool(each.faults) for each in feedback.values())
        unchecked = sum(bool(each.unchecked) for each in feedback.values())
        summary += f": {len(feedback) - faulty - unchecked} without a fault, {faulty} to practise"
        summary += f", {unchecked} not checked" if unchecked else ""
    else:
        summary += ", " + count(sum(len(each.strokes) for each in characters), "stroke")
    cards: dict[Character, str] = {}
    for number, reading in enumerate(readings, 1):
        pen = None if feedback else pens[reading] if pens else pen_of(reading)
        body.extend(section(reading, number, feedback, pen))
        cards |= anchors(reading, number)
    body.append(report_data(readings, cards))
    return page(
        "Stroke order check" if feedback else "Handwriting, stroke by stroke", summary, body
    )


def guidance(feedback: Mapping[Character, Feedback]) -> Iterator[str]:
    """What the colours mean, and the filter, as far as there are faults to need them."""
    faulty = sum(bool(each.faults) for each in feedback.values())
    if faulty:
        yield _LEGEND
    if 0 < faulty < len(feedback):
        yield (
            '<label class="filter"><input type="checkbox" id="only-faults"> '
            "Show only the characters to practise</label>"
        )


def anchors(reading: Reading, number: int) -> dict[Character, str]:
    """The id of each card in the section of this number."""
    return {each: f"c{number}-{place}" for place, each in enumerate(reading.characters, 1)}


def lang_of(text: str) -> str:
    """The attribute that picks the font, and with it the regional shapes of the characters."""
    return 'lang="ja"' if any("\u3041" <= each <= "\u30ff" for each in text) else 'lang=""'


def standard_figure(verdict: Feedback, faults: Sequence[Fault]) -> str:
    """The standard form, with the strokes of these faults in green."""
    marked = [each.stroke - 1 for each in faults if each.kind != "extra"]
    colours = parts.colours(len(verdict.standard), marked, parts.MODEL, parts.MUTED)
    return figure(verdict.standard, _STANDARD_FRAME, "Standard", colours)


def section(
    reading: Reading, number: int, feedback: Mapping[Character, Feedback], pen: Pen | None = None
) -> Iterator[str]:
    """One input: its text, its page replayed, the speed of its `pen`, and its cards."""
    ids = anchors(reading, number)
    cards = [(ids[each], each, feedback.get(each)) for each in reading.characters]
    yield f"<section><h2>{escape(reading.source)}</h2>"
    if len(cards) > 1:
        shown = [each for each in in_page_order(reading.characters) if each.kind != "deleted"]
        links = (
            _GAPS[gap] * (index > 0)
            + f'<a href="#{ids[each]}" class="{_state(feedback.get(each))}">{_char(each)}</a>'
            for index, (gap, each) in enumerate(zip(gaps_before(shown), shown, strict=True))
        )
        yield f'<p class="text" {lang_of(reading.text)}>{"".join(links)}</p>'
    elif not cards and not reading.notes:
        yield '<p class="note">Nothing was written.</p>'
    yield from (f'<p class="note">{escape(note)}</p>' for note in reading.notes)
    yield page_replay(reading, feedback)
    plots = {}
    if pen and len(pen.runs) == 1:
        yield speed_plot(pen.runs[0], pen.unit, _PAGE_WIDTH)
    elif pen and len(cards) <= MOST_CHARACTERS:  # each character has a clock of its own
        whole = (each for each in pen.runs if len(each) == len(each[0].character.strokes))
        plots = {each[0].character: speed_plot(each, pen.unit, _CARD_WIDTH) for each in whole}
    yield f'<div class="cards{" pairs" if feedback else ""}">'
    yield from (_card(*card, plots.get(card[1], "")) for card in cards)
    yield "</div></section>"


def _card(anchor: str, character: Character, verdict: Feedback | None, plot: str) -> str:
    strokes = character.upright()
    frame = Frame.around(strokes)
    faulty = verdict.faulty_strokes if verdict else None
    photo = parts.photograph(character, frame)
    figures = figure(strokes, frame, "As written", parts.colours(len(strokes), faulty), photo)
    if verdict and verdict.standard:
        figures += standard_figure(verdict, verdict.faults)
    return (
        f'<article id="{anchor}" class="{_state(verdict)}">'
        f"<h3><b>{_char(character)}</b><span>{_headline(character, verdict)}</span></h3>"
        f'<div class="figures">{figures}</div>{plot}'
        f"{_advice(verdict) if verdict else ''}{candidates(character)}</article>"
    )


def _char(character: Character) -> str:
    return _SIGNS.get(character.kind) or escape(character.char or "?")


def _state(verdict: Feedback | None) -> str:
    if verdict is None or verdict.unchecked:
        return "plain"
    return "faulty" if verdict.faults else "sound"


def _headline(character: Character, verdict: Feedback | None) -> str:
    if verdict is None:
        return escape(character.writer or "") if character.is_text else character.kind.title()
    if verdict.unchecked:
        return "Not checked"
    if verdict.is_other_character:
        return "Another character"
    return count(len(verdict.sentences), "fault") if verdict.faults else "✓ No fault"


def _advice(verdict: Feedback) -> str:
    items = [f"<li>{sentence(each)}</li>" for each in verdict.sentences]
    if verdict.caveat:
        items.append(f'<li class="caveat">{sentence(verdict.caveat)}</li>')
    return f'<ul class="advice">{"".join(items)}</ul>' if items else ""
