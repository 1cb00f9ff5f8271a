"""Simulated video that is quick to read: the cost goes by the pixels and the frames."""

from inktrace.evaluation.simulator import PRESETS, Film, scene

_SMALL = {"size": (320, 240), "character_size": 0.5, "fps": 20}


def small_scene(*presets, **settings):
    """A quarter of the usual picture, at 20 frames a second, unless it is told otherwise."""
    chosen = {name for preset in presets for name in PRESETS[preset]}
    usual = {name: value for name, value in _SMALL.items() if name not in chosen}
    return scene(*presets, **usual | settings)


def small_film(writing, *presets, seed=0, **settings):
    return Film(writing, small_scene(*presets, **settings), seed=seed)
