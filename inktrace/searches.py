"""The published searches for stroke correspondence, on a plain table of costs.

``costs[k][l]`` is the distance between input stroke k and reference stroke l: a square table of
finite numbers, as lists or an array. Anything else raises `inktrace.InktraceError`.

>>> from inktrace import searches
>>> searches.cube([[5, 1], [2, 9]])
Correspondence(order=(1, 0), distance=3.0)
"""

from inktrace.recognition.published import (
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

__all__ = [
    "Correspondence", "bipartite", "cube", "cube_beam", "deviation", "direct", "individual",
    "klein", "radical", "stable_marriage",
]  # fmt: skip
