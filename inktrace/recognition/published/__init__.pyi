from ._engines import SEARCHES as SEARCHES, build as build
from ._searches import (
    Correspondence as Correspondence,
    bipartite as bipartite,
    cube as cube,
    cube_beam as cube_beam,
    deviation as deviation,
    direct as direct,
    individual as individual,
    klein as klein,
    radical as radical,
    stable_marriage as stable_marriage,
)
