"""The names that options accept. Imports nothing heavy, so that ``--help`` can list them."""

from typing import Literal, TypeAlias

Lang: TypeAlias = Literal["all", "zh", "ja", "en"]
PaperSize: TypeAlias = Literal["a4", "letter"]
Grid: TypeAlias = Literal["tian", "mi"]
TracerName: TypeAlias = Literal["default", "occupancy", "switch"]
EngineName: TypeAlias = Literal[
    "default",
    "klein",
    "direct",
    "cube",
    "cube-beam",
    "bipartite",
    "individual",
    "stable-marriage",
    "deviation",
    "radical",
    "multilayer",
    "hmm",
    "arg",
]
