"""Strokes to candidate characters. Knows no pixels and never imports OpenCV."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.recognition._batch import Batch
    from inktrace.recognition._distort import Style, distort_batch
    from inktrace.recognition._families import family_of
    from inktrace.recognition._features import CHANNELS, direction_maps
    from inktrace.recognition._likeness import Likeness
    from inktrace.recognition._network import (
        MODEL,
        SHARPNESS,
        Floats,
        Layer,
        Matrix,
        Network,
        patches,
        unit,
    )
    from inktrace.recognition._prior import RARE, USAGE, commonness
    from inktrace.recognition._profile import (
        MOST_SAMPLES,
        Sample,
        add_to_profile,
        load_profile,
        remove_from_profile,
    )
    from inktrace.recognition._recognizer import Recognizer, check_top
    from inktrace.recognition._shapes import Shape, ShapeReader
    from inktrace.recognition._templates import (
        DATA,
        GRID,
        OTHER_STANDARDS,
        PACK,
        PACK_VERSION,
        Group,
        Template,
        load_pack,
        other_standards,
        standard_forms,
    )
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "CHANNELS",
    "DATA",
    "GRID",
    "MODEL",
    "MOST_SAMPLES",
    "OTHER_STANDARDS",
    "PACK",
    "PACK_VERSION",
    "RARE",
    "SHARPNESS",
    "USAGE",
    "Batch",
    "Floats",
    "Group",
    "Layer",
    "Likeness",
    "Matrix",
    "Network",
    "Recognizer",
    "Sample",
    "Shape",
    "ShapeReader",
    "Style",
    "Template",
    "add_to_profile",
    "check_top",
    "commonness",
    "direction_maps",
    "distort_batch",
    "family_of",
    "load_pack",
    "load_profile",
    "other_standards",
    "patches",
    "remove_from_profile",
    "standard_forms",
    "unit",
]
