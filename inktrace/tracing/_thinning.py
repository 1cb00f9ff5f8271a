"""scikit-image's `skeletonize`, without the rest of its package.

`skimage.morphology` imports five packages of SciPy: 0.3 s and 27 MB, none of which thinning uses.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

from inktrace._pixels import Mask

_EXTENSION = "skimage.morphology._skeletonize_various_cy"


def skeletonize(ink: Mask) -> Mask:
    """By the method of Zhang and Suen."""
    return _thinning()(ink.astype(bool, order="C", copy=False))


@cache
def _thinning() -> Callable[[Mask], Mask]:
    import skimage

    spec = PathFinder.find_spec(_EXTENSION, [str(Path(skimage.__file__).with_name("morphology"))])
    if spec and spec.loader:  # it is private, so a later release may have moved it
        with suppress(ImportError, AttributeError):
            spec.loader.exec_module(extension := module_from_spec(spec))
            return extension._fast_skeletonize
    from skimage.morphology import skeletonize as public

    return public
