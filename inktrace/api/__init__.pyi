from ._caller import Caller as Caller
from ._check import check as check
from ._evaluate import evaluate as evaluate, evaluate_inputs as evaluate_inputs
from ._files import load as load, save as save
