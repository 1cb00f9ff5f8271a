"""Loading and compiling everything before the first frame, which will not wait for it."""

from pathlib import Path

import numpy as np

from inktrace.capture import Video
from inktrace.feedback import check_character
from inktrace.reading import Options, Reader

_CLIP = Path(__file__).with_name("data") / "warm-up.mp4"
"""Two simulated seconds in which 十 is written. samples/make.sh makes it."""


def warm_up(options: Options, *, check: bool) -> None:
    """Read a short clip with these options, and throw the result away."""
    reader = Reader(**vars(options))
    with Video(_CLIP) as video:
        for frame, seconds in video:
            reader.push(frame, seconds)
    # A jolt, for the code that finds a sheet again.
    reader.push(np.roll(frame, 12, axis=1), seconds + 0.1)
    reader.finish()
    for character in reader.reading.characters if check else ():
        check_character(character, "十", lang=options.lang)
