from ._glyphs import glyph_of as glyph_of
from ._piece import Piece as Piece, Transcription as Transcription
from ._running_text import TURNS as TURNS, Draft as Draft, RunningText as RunningText
from ._transcriber import Transcriber as Transcriber
