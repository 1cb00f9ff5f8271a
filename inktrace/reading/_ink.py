"""A line or a page of tablet ink to text."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from inktrace._blas import one_blas_thread
from inktrace._choices import EngineName, Lang
from inktrace.arranging import PageTranscriber, arrange
from inktrace.ink import Character, Reading, as_strokes, in_page_order, is_ungrouped, pen_strokes
from inktrace.recognition import Recognizer, check_top
from inktrace.text import Transcriber


def read_ink(
    strokes: Sequence[ArrayLike],
    *,
    lang: Lang = "all",
    top: int = 5,
    engine: EngineName = "default",
    profile: str | PathLike[str] | None = None,
    context: bool = True,
) -> Reading:
    """Read a line or a page of upright ink. Every stroke ends up in exactly one character.

    The strokes are in writing order, each as for `Recognizer.recognize`. The options are those of
    `Reader`. Ink that cannot be used raises `InktraceError`.
    """
    check_top(top)
    recognizer = Recognizer(lang=lang, engine=engine, profile=profile)
    transcriber = transcriber_for(recognizer, lang, top, context)
    return Reading("", split_ink(Character(as_strokes(strokes, page=True)), transcriber))


@one_blas_thread()
def split_ink(ink: Character, transcriber: Transcriber) -> tuple[Character, ...]:
    """The characters and drawings in a record that holds more than one character's strokes."""
    if not ink.strokes:
        return ()
    upright, characters = ink.upright(), []
    wholes = pen_strokes(upright)
    strokes = [np.vstack([upright[index] for index in each]) for each in wholes]
    pieces = transcriber.transcribe(strokes).pieces
    for piece in pieces:
        held = [index for each in piece.strokes for index in wholes[each]]
        own = Character(
            tuple(ink.strokes[index] for index in held),
            writer=ink.writer,
            rotation=ink.rotation,
            mirror=ink.mirror,
            certainty=tuple(ink.certainty[index] for index in held if ink.certainty),
            rectification=ink.rectification,
            page=ink.page,
            on_page=ink.on_page,
        )
        characters.append(transcriber.finish(piece, strokes, len(pieces) == 1).label(own))
    arranged = arrange(characters, edits=isinstance(transcriber, PageTranscriber))
    first = next((each for each in in_page_order(arranged) if each.is_text), None)
    return tuple(
        replace(each, starts_line=ink.starts_line, starts_word=ink.starts_word)
        if each is first
        else each
        for each in arranged
    )


def transcriber_for(recognizer: Recognizer, lang: Lang, top: int, context: bool) -> Transcriber:
    """Without `context`, all ink is writing: none is a drawing or a mark of editing."""
    return (PageTranscriber if context else Transcriber)(recognizer, lang, top, context)


def split_ungrouped(reading: Reading, transcriber: Transcriber) -> Reading:
    """The reading, with the ink that its file did not group by character split and read.

    A label that has a letter for each character found outranks what they were read as.
    """
    characters: list[Character] = []
    for ink in reading.characters:
        found = split_ink(ink, transcriber) if is_ungrouped(ink) else ()
        written = [each for each in in_page_order(found) if each.char]
        if len(found) == len(written) <= 1:
            characters.append(ink)
            continue
        letters = "".join((ink.char or "").split())
        labels = dict(zip(written, letters, strict=True)) if len(letters) == len(written) else {}
        characters += [replace(each, char=labels.get(each, each.char)) for each in found]
    return replace(reading, characters=tuple(characters))
