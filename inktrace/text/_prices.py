"""What each choice in reading a line costs. The text is the path whose sum is least.

Costs are roughly minus log odds.
"""

from typing import NamedTuple

GAPS = (-2.0, -0.6, -0.3, -0.1, 0.05, 0.2, 0.4, 0.7, 2.0, 6.0)
"""Ems between two characters, at which the tables of `Prices` are given."""


class Prices(NamedTuple):
    """A named tuple, which a kernel can take whole."""

    # The shape of a run of strokes.
    likeness: float = 0.85
    """The weight of the recogniser's odds between characters."""
    clarity: float = 0.06
    """What that gains for each unit of misfit less, so that context cannot overrule clear ink."""
    misfit: float = 1.5
    plain_fit: float = -5.1
    """The misfit below which one fit is about as good as another."""
    junk: float = 1.25
    plain_junk: float = -2.1
    """The same pair, for the network's odds of junk."""
    growth: float = 0.5
    """The power of its number of strokes by which both grow."""
    hopeless: float = 4.5
    tangle: float = 0.7
    """For each stroke, and each unit of misfit past that. Else any drawing is one character."""
    intrusion: float = 11.5
    """For as much other ink in its box as it has itself."""
    pause: float = 2.1
    """To start a character in a hurry; a long pause earns as much."""
    character: float = -8.7
    """It makes up for what context charges. Lower cuts more."""
    dot: float = 4.5
    """To be a mere touch of the pen, whatever its shape."""
    unfinished: float = 0.5
    unfinished_stroke: float = 0.3
    """To be the start of a character, and for each stroke of that. Lower waits longer."""

    # Its size and place. The first three weigh a squared error.
    size: float = 0.8
    aspect: float = 0.8
    place: float = 0.9
    tails: float = 6.0
    """Student's degrees of freedom. Lower forgives a large error sooner."""
    tight: tuple[float, ...] = (25.0, 11.0, 5.0, 4.0, -0.5, -2.3, -1.7, -0.7, 2.0, 7.0)
    """By the gap before it, within a word."""
    spaced: tuple[float, ...] = (25.0, 20.0, 15.0, 10.0, 7.0, 3.0, -2.0, -4.0, -2.0, 5.0)
    """The same, between words in Latin letters."""
    broken: tuple[float, ...] = (30.0, 20.0, 16.0, 13.0, 11.5, 10.0, 8.5, 7.0, 5.0, 5.0)
    """The same, between lines."""
    column: float = 2.3
    """To write in columns."""

    # Its context.
    language: float = 0.85
    """The weight of the language model."""
    surprise: float = 3.7
    """The most that a character costs in a sentence beyond what it costs in a list."""
    listing: float = 2.2
    """To be a list of unrelated characters, and no language."""
    ending: float = 0.5
    """The weight of how likely the text is to stop there."""
    switch: float = 9.0
    """To change language within a line."""
    fresh_start: float = 1.5
    """To begin a new text with a new line, in any language."""

    # No text at all. Lower finds more drawings.
    drawing: float = 3.3
    """To be one."""
    mixing: float = 2.3
    """To go on from text to one, or back. Most drawings hold a shape that would pass for text."""
    drawn_stroke: float = 2.5


PRICES = Prices()
