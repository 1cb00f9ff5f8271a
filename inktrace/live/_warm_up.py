"""Loading and compiling everything before the first frame, which will not wait for it."""

import numpy as np

from inktrace.batch import Options, head_start
from inktrace.evaluation.simulator import Film, scene
from inktrace.feedback import check_character
from inktrace.reading import Reader


@head_start()
def warm_up(options: Options, *, check: bool) -> None:
    """Read two simulated seconds with these options, and throw the result away."""
    reader = Reader(**vars(options))
    film = Film("十", scene("quick", "shake", size=(320, 240), fps=10))
    for frame, seconds in film:
        reader.push(frame, seconds)
    # A jolt, for the code that finds a sheet again.
    reader.push(np.roll(frame, 12, axis=1), seconds + 0.1)
    reader.finish()
    if check:
        check_character(film.characters[0], lang=options.lang)
