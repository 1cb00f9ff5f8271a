from ._piece import Piece as Piece
from ._running_text import TURNS as TURNS, Draft as Draft, RunningText as RunningText
from ._transcriber import Transcriber as Transcriber
