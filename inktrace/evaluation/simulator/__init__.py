"""Simulated video of handwriting, with its labels.

A `Scene` says how things look and move. `_script` lays the text out, `_motion` times the pen,
`_desk`, `_paper`, `_hand` and `_camera` make the pictures, `_overlays` and `_editing` change them
afterwards, and `Film` joins them. Things on the desk are measured in millimetres, upright as the
writer sees them, from the middle of the camera's view.
"""

from inktrace.evaluation.simulator._film import Film
from inktrace.evaluation.simulator._presets import PRESETS, scene
from inktrace.evaluation.simulator._scene import Printout, Scene
from inktrace.evaluation.simulator._seal import untouched

__all__ = ["PRESETS", "Film", "Printout", "Scene", "scene", "untouched"]
