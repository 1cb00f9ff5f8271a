from ._batch import Batch as Batch, Listener as Listener
from ._head_start import head_start as head_start
from ._job import Job as Job, Outcome as Outcome
