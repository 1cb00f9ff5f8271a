from ._ink import read_ink as read_ink
from ._ink import split_ink as split_ink
from ._ink import split_ungrouped as split_ungrouped
from ._ink import transcriber_for as transcriber_for
from ._ink_reader import InkReader as InkReader, load_characters as load_characters
from ._options import Options as Options
from ._pace import Pace as Pace
from ._preview import InkPreview as InkPreview
from ._reader import Reader as Reader
from ._reader import read as read
