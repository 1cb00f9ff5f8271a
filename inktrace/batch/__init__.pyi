from ._batch import Batch as Batch, Listener as Listener
from ._job import Job as Job, Outcome as Outcome
