"""The published recognisers by name."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from inktrace.recognition._engine import Engine, Shortlist
    from inktrace.recognition._templates import Templates

SEARCHES = (
    "direct", "individual", "stable-marriage", "deviation", "bipartite", "cube", "cube-beam",
)  # fmt: skip
"""The engines that differ only in how they search one table of stroke distances."""


def build(name: str, templates: "Templates", shortlist: "Shortlist") -> "Engine":
    """The engine of that name. Only its own code is loaded, and compiled."""
    method = import_module(f"{__package__}._{name.replace('-', '_')}")
    if name in SEARCHES:
        from inktrace.recognition.published._one_to_one import OneToOne

        return OneToOne(templates, shortlist, method.search)
    return method.build(templates, shortlist)
