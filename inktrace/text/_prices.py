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
    surprise: float = 4.7
    """The most that a character costs in a sentence beyond what it costs in a list."""
    practice: float = 0.5
    """The most that it costs if it is the same as the last two of its line."""
    listing: float = 3.0
    """To be a list of unrelated characters, and no language."""
    ending: float = 0.5
    """The weight of how likely the text is to stop there."""
    switch: float = 9.0
    """To change language within a line."""
    fresh_start: float = 1.5
    """To begin a new text with a new line, in any language."""

    # The picture reader's evidence.
    picture: float = 0.7
    """Its weight."""
    unseen: float = 4.0
    unseen_hanzi: float = 7.0
    """The most that it holds against a character by guessing another. Lower trusts it less."""
    messy: float = 0.4
    """The share of those that is lost in a row where it is sure of nothing."""
    clear_ink: float = 0.3
    """The share that is lost for each unit of misfit by which the strokes are better than clear."""
    missed: float = 5.0
    missed_mark: float = 0.4
    """The same for its seeing none there, and the share of that which punctuation pays."""
    spurious: float = 3.0
    """The same for its seeing one too many."""
    sure_guess: float = 4.5
    """What it says against a drawing by being sure of a character."""
    untraced: float = 25.0
    """For a character that was not seen, times the share of its ink that was not traced."""

    # What only the picture reader can read.
    blind: float = 7.0
    """To be what was seen, whatever the strokes say."""
    explained: float = 1.7
    """What each of those then costs less than in a drawing, if the guess is sure."""
    exact: float = 4.0
    """What more that costs on a tablet, whose strokes are never traced wrongly."""
    blind_doubt: float = 7.0
    """The weight that the guess's chance then gains."""
    parting: float = 2.0
    """For each height of line that lies over the next character."""
    word: float = 6.0
    letter: float = 5.0
    """What a joined-up word earns if its letters are sure, and what each of those earns."""
    doubt: float = 0.7
    """The power of the mean chance of a letter by which both shrink."""
    spelling: float = 1.0
    """The weight of the chances of its letters."""
    spacing: float = 1.5
    """The weight of the odds of a space."""
    seen_break: float = 5.0
    """For or against a space or a new line that was seen before a word, whose loops hide gaps."""
    foreign: float = 4.0
    """To be an English word in a line of another language."""

    # No text at all. Lower finds more drawings.
    drawing: float = 3.3
    """To be one."""
    mixing: float = 2.3
    """To go on from text to one, or back. Most drawings hold a shape that would pass for text."""
    drawn_stroke: float = 2.5


PRICES = Prices()
