"""Which inktrace this is. Two installs of one version number may still differ."""

from functools import cache

import inktrace
from inktrace._digest import PACKAGE, digest_of


@cache
def build_name() -> str:
    """The version, and a digest of the code and models that is the same on every computer."""
    return f"{inktrace.__version__}+{digest_of(PACKAGE)}"
