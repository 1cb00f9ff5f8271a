from ._batch import Batch as Batch
from ._distort import Style as Style, distort_batch as distort_batch
from ._families import family_of as family_of
from ._features import CHANNELS as CHANNELS, direction_maps as direction_maps
from ._likeness import Likeness as Likeness
from ._network import (
    MODEL as MODEL,
    SHARPNESS as SHARPNESS,
    Floats as Floats,
    Layer as Layer,
    Matrix as Matrix,
    Network as Network,
    load_network as load_network,
    patches as patches,
    unit as unit,
)
from ._prior import RARE as RARE, USAGE as USAGE, commonness as commonness
from ._profile import (
    MOST_SAMPLES as MOST_SAMPLES,
    Sample as Sample,
    add_to_profile as add_to_profile,
    load_profile as load_profile,
    remove_from_profile as remove_from_profile,
)
from ._recognizer import Recognizer as Recognizer, check_top as check_top
from ._shapes import Glance as Glance, Shape as Shape, ShapeReader as ShapeReader
from ._templates import (
    DATA as DATA,
    GRID as GRID,
    OTHER_STANDARDS as OTHER_STANDARDS,
    PACK as PACK,
    PACK_VERSION as PACK_VERSION,
    Group as Group,
    Template as Template,
    load_pack as load_pack,
    other_standards as other_standards,
    standard_box as standard_box,
    standard_forms as standard_forms,
)
