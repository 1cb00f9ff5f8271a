"""The recognisers of the papers, one file each. docs/results.md compares them."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.recognition.published._engines import SEARCHES, build
    from inktrace.recognition.published._searches import (
        Correspondence,
        bipartite,
        cube,
        cube_beam,
        deviation,
        direct,
        individual,
        klein,
        radical,
        stable_marriage,
    )
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "SEARCHES",
    "Correspondence",
    "bipartite",
    "build",
    "cube",
    "cube_beam",
    "deviation",
    "direct",
    "individual",
    "klein",
    "radical",
    "stable_marriage",
]
