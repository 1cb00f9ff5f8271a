"""Weighing what the stages found, as log odds.

The weights are those of logistic regressions, rounded, on handwriting and on distorted templates.
"""

import math

from inktrace.recognition._fine import Fit
from inktrace.recognition._forms import Form

_INTRICATE = 200
"""Steps in the path of about the most intricate character."""


def rough_odds(form: Form, cosine: float, price: float, steps: int) -> float:
    """Of this form against others, given the `price` of a rough walk of so many `steps`."""
    return -4.0 * price / math.sqrt(steps) + 16.0 * cosine + 1.2 * form.prior


def odds(form: Form, cosine: float, fit: Fit, strokes: int) -> float:
    """Of this form against others, given its fit to ink of so many `strokes`."""
    ink_price, ink_rms, ink_worst, form_price, form_rms, _ = fit.flaws
    return (
        -1.2 * ink_price
        - 6.4 * ink_rms
        - 3.4 * ink_worst
        - 2.4 * form_price
        - 8.0 * form_rms
        + 7.0 * cosine
        + 1.4 * form.prior
        + 2.0 * (strokes == form.strokes)
        + 3.5 * _joining(form, strokes)
        + 1.0 * form.standard
    )


def junk_odds(form: Form, cosine: float, fit: Fit, strokes: int) -> float:
    """That the ink is no upright character at all, given the form that it fits best."""
    ink_price, ink_rms, _, form_price, form_rms, _ = fit.flaws
    return (
        11.9
        + 0.85 * (ink_price + form_price)
        + 4.4 * ink_rms
        + 3.0 * form_rms
        - 2.7 * cosine
        - 0.5 * form.prior
        # A simple shape fits something by chance; an intricate one seldom does.
        - 5.2 * math.log(min(fit.ink.shape[1], _INTRICATE))
        - 2.9 * _joining(form, strokes)
    )


def _joining(form: Form, strokes: int) -> float:
    """How much of the form was run together. Its walks paid for each join, and get some back."""
    return max(math.log(form.strokes / strokes), 0)
