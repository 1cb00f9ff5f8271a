"""Weighing what the stages found, as log odds.

The weights are those of logistic regressions, rounded, on handwriting and on distorted templates.
"""

import math

from inktrace.recognition._fine import Fit
from inktrace.recognition._forms import Form
from inktrace.recognition._path import Path, stroke_count

_INTRICATE = 200
"""Steps in the path of about the most intricate character."""


def rough_odds(form: Form, cosine: float, price: float, ink: Path) -> float:
    """Of this form against others, given the `price` of the ink's rough walk along it."""
    return (
        -3.1 * price / math.sqrt(ink.shape[1])
        + 24.0 * cosine
        + 1.3 * form.prior
        + 2.0 * (stroke_count(ink) == stroke_count(form.path))
    )


def odds(form: Form, cosine: float, fit: Fit) -> float:
    """Of this form against others, given its fit to the ink."""
    ink_price, ink_rms, ink_worst, form_price, _, form_worst = fit.flaws
    joining = _joining(fit)
    return (
        -1.1 * ink_price
        - 3.4 * ink_rms
        - 1.0 * ink_worst
        - 1.5 * form_price
        - 0.6 * form_worst
        + 16.0 * cosine
        + 1.8 * form.prior
        + 1.3 * form.standard
        + 1.6 * (joining == 0)
        # The walks pay for every join and break, but a hand that makes one tends to make many.
        + 1.8 * abs(joining)
    )


def junk_odds(form: Form, cosine: float, fit: Fit) -> float:
    """That the ink is no upright character at all, given the form that it fits best."""
    ink_price, ink_rms, _, form_price, _, _ = fit.flaws
    return (
        15.7
        + 0.8 * (ink_price + form_price)
        + 4.1 * ink_rms
        - 8.6 * cosine
        - 0.6 * form.prior
        # A simple shape fits something by chance; an intricate one seldom does.
        - 4.6 * math.log(min(fit.ink.shape[1], _INTRICATE))
        - 2.7 * max(_joining(fit), 0)
    )


def _joining(fit: Fit) -> float:
    """Positive if the ink has fewer strokes than the form, negative if it has more."""
    return math.log(stroke_count(fit.form) / stroke_count(fit.ink))
