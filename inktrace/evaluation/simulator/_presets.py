"""Named sets of settings, each for one condition."""

from typing import Any

from inktrace._errors import InktraceError
from inktrace.evaluation.simulator._scene import Scene

_PAGE = {"size": (1280, 720), "character_size": 0.17, "character_mm": 18.0}
_HANDHELD = {
    "sway": 0.05, "sway_roll": 3.0, "sway_tilt": 7.0, "sway_zoom": 0.07, "shake": 0.012,
    "shutter": 1 / 50, "desk": True, "fill": 0.66,
}  # fmt: skip

PRESETS: dict[str, dict[str, Any]] = {
    # Pens
    "gel": {},
    "ballpoint": {"tool": "ballpoint", "ink": (150, 62, 38), "line_mm": 0.38},
    "red-ink": {"tool": "ballpoint", "ink": (58, 44, 196), "line_mm": 0.4, "pen": (50, 40, 180)},
    "green-ink": {"tool": "ballpoint", "ink": (72, 128, 30), "line_mm": 0.4, "pen": (70, 130, 40)},
    "pencil": {"tool": "pencil", "ink": (98, 94, 92), "line_mm": 0.55, "pen": (40, 175, 225)},
    "marker": {"tool": "marker", "line_mm": 2.0, "character_mm": 36.0},
    "highlighter": {"tool": "marker", "ink": (70, 220, 240), "line_mm": 2.0, "character_mm": 36.0},
    "brush": {
        "tool": "brush", "line_mm": 7.0, "character_mm": 75.0, "character_size": 0.55,
        "ink": (22, 22, 22), "pen": (78, 138, 168), "paper": (140, 186, 204), "pen_angle": 68.0,
        "speed": 0.8, "hover": 0.2, "rest": 0.15,
    },
    "drips": {"drips": 3},
    "black-pen": {"pen": (20, 20, 20)},
    "white-pen": {"pen": (240, 240, 240)},
    "pale-pen": {"pale_pen": True, "shadow": 0.15},
    "chalk": {
        "tool": "chalk", "line_mm": 3.0, "character_mm": 70.0, "ink": (232, 238, 238),
        "pen": (232, 238, 238), "paper": (58, 68, 50), "speed": 2.5,
    },
    # Paper
    "ruled": {"ruling": "ruled"},
    "grid": {"ruling": "grid"},
    "grey-paper": {"paper": (165, 160, 160)},
    "brown-paper": {"paper": (112, 152, 184)},
    "printed": {"printed": True},
    "stains": {"stains": True},
    "earlier": {"earlier": "前", "character_size": 0.3},
    "desk": {"desk": True},
    "sliding": {"slide": 0.08},
    "buckling": {"buckle": 0.05},
    "model": {"model": (192, 190, 246)},
    "grey-model": {"model": (204, 204, 204)},
    "card": {
        "card": True, "clutter": True, "drift": 0.3, "holds_sheet": True, "fill": 0.45,
        "character_size": 0.17, "character_mm": 20.0, "line_mm": 0.65,
    },
    # Light
    "uneven": {"uneven": 0.55},
    "hard-shadow": {"shadow": 0.55, "shadow_blur_mm": 0.5, "shadow_angle": 150.0},
    "soft-shadow": {"shadow": 0.5, "shadow_blur_mm": 9.0, "shadow_angle": 150.0},
    "dim": {"brightness": 0.45, "noise": 4.0, "shutter": 1 / 40},
    "flicker": {"flicker": 0.08},
    # Writers
    "left": {"left_handed": True},
    "hidden-tip": {"hides_tip": True},
    "pale-skin": {"skin": (186, 202, 236)},
    "dark-skin": {"skin": (44, 60, 92)},
    "quick": {"speed": 7.0, "hover": 0.0},
    "hesitant": {"hover": 0.4, "rest": 0.3},
    "withdrawing": {"withdraw_mm": 35.0},
    "long-stop": {"stop": 4.0},
    "joined": {"joined": 0.35},
    "scrambled": {"scrambled": True},
    "in-view": {"starts_in_view": True},
    "brief-view": {"linger": 0.05},
    "hand-stays": {"ending": "stay"},
    "glimpse": {"glimpse": 0.2},
    # Cameras
    "tiny": {"character_size": 35 / 480, "character_mm": 7.0, "line_mm": 0.35},
    "small": {"character_size": 0.125, "character_mm": 11.0, "line_mm": 0.4},
    "large": {"character_size": 0.85, "character_mm": 40.0},
    "shake": {"shake": 0.015},
    "auto-exposure": {"auto_exposure": True},
    "hunting": {"focus_hunt": 0.018, "exposure_hunt": 0.2, "brightness": 0.82},
    "12fps": {"fps": 12.0},
    "15fps": {"fps": 15.0},
    "20fps": {"fps": 20.0},
    "60fps": {"fps": 60.0},
    "120fps": {"fps": 120.0, "shutter": 1 / 240},
    "720p": {"size": (1280, 720)},
    "1080p": {"size": (1920, 1080)},
    "4k": {"size": (3840, 2160)},
    "turned-90": {"rotation": 90},
    "turned-180": {"rotation": 180},
    "turned-270": {"rotation": 270},
    "mirrored": {"mirror": True},
    "slanted": {"slant": 30.0, "roll": 7.0},
    "steep": {"slant": 50.0, "fill": 0.72},
    "rolled": {"roll": 35.0, "fill": 0.6},
    "handheld": _HANDHELD,
    "zooming": {"zoom": 1.5},
    "jolt": {"jolt": 1.0, "shutter": 1 / 50, "fill": 0.66},
    # Pages
    "sentence": {
        "size": (960, 540), "character_size": 75 / 540, "character_mm": 12.0, "line_mm": 0.45,
        "pitch": 1.06, "speed": 5.0,
    },
    "page": _PAGE,
    "columns": {"columns": True},
    "sheet-moved": {"move_before": 1},
    # Editing
    "captions": {"captions": True, "fill": 0.72},
    "clock": {"clock": True, "fill": 0.76},
    "inset": {"inset": True, "fill": 0.58, "offset": (-0.12, 0.05)},
    "fade-in": {"fade_in": 0.8},
    "fade-out": {"fade_out": 0.8},
    "black-ends": {"black": 0.5},
    "cut": {"cut": True},
    "repeated": {"repeats": (2, 3)},
    # Nothing is written
    "room": _HANDHELD | {"room": True, "linger": 3.0},
    "shown": _HANDHELD | {"writer": False, "linger": 3.0},
    # Pictures that are not good enough
    "too-small": {"character_size": 0.045, "character_mm": 6.0, "line_mm": 0.3},
    "out-of-focus": {"defocus": 0.025},
    "too-dark": {"brightness": 0.12, "noise": 3.0},
    "cut-off": {"offset": (-0.44, 0.0)},
    "never-uncovered": {"ending": "cover"},
}  # fmt: skip


def scene(*presets: str, **settings: Any) -> Scene:
    """Presets applied in order, then single settings: ``scene("grid", "left", fps=24)``."""
    merged: dict[str, Any] = {}
    for name in presets:
        if name not in PRESETS:
            raise InktraceError(f"there is no scene {name!r}; choose from {', '.join(PRESETS)}")
        merged |= PRESETS[name]
    return Scene(**merged | settings)
