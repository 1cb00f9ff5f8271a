"""The names that options accept. Imports nothing heavy, so that ``--help`` can list them."""

from typing import Literal, TypeAlias

Lang: TypeAlias = Literal["all", "zh", "ja", "en"]
PaperSize: TypeAlias = Literal["a4", "letter"]
PAPERS = {
    "a3": (297.0, 420.0),
    "a4": (210.0, 297.0),
    "a5": (148.0, 210.0),
    "letter": (215.9, 279.4),
}
"""Widths and heights in millimetres."""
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
