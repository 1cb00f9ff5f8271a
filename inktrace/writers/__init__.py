"""Who wrote a sample, by habits of stroke order: Cai's thesis, 4.6."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.writers._habits import Choice, choices_in
    from inktrace.writers._lineup import Lineup, Verdict
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = ["Choice", "Lineup", "Verdict", "choices_in"]
