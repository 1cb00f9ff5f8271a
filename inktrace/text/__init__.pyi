from ._glyphs import glyph_of as glyph_of
from ._judge import JUDGE as JUDGE
from ._passes import Before as Before
from ._piece import Piece as Piece, Transcription as Transcription
from ._running_text import RunningText as RunningText
from ._transcriber import Transcriber as Transcriber
from ._viewpoints import TURNS as TURNS, Draft as Draft
from ._viewpoints import READS_BADLY as READS_BADLY
