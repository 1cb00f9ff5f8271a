from ._caller import Caller as Caller
from ._check import check as check
from ._checker import Checker as Checker
from ._data_set import examine as examine
from ._evaluate import evaluate as evaluate, evaluate_inputs as evaluate_inputs
from ._files import load as load, save as save
from ._learning import learn_from as learn_from
from ._measure import (
    Measuring as Measuring,
    find_inputs as find_inputs,
    measure as measure,
    measure_inputs as measure_inputs,
)
from ._measurements import ENDINGS as ENDINGS, Measurements as Measurements
