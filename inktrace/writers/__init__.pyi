from ._habits import Choice as Choice, choices_in as choices_in
from ._lineup import Lineup as Lineup, Verdict as Verdict
