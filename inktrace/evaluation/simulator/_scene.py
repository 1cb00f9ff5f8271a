"""Everything that can be set about a simulated video, and named sets of those settings."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from inktrace._errors import InktraceError

Colour: TypeAlias = tuple[int, int, int]
"""Blue, green, red, as in OpenCV."""


@dataclass(frozen=True)
class Scene:
    """The defaults are a right hand and a gel pen, on white paper in soft light."""

    # The camera
    size: tuple[int, int] = (640, 480)
    """Width and height of the frame."""
    fps: float = 30.0
    rotation: int = 0
    """The clockwise turn that makes the picture upright."""
    mirror: bool = False
    slant: float = 0.0
    """Degrees from looking straight down."""
    roll: float = 0.0
    """Degrees by which the camera is askew, on top of `rotation`."""
    shake: float = 0.0
    """Typical displacement, in character sizes."""
    defocus: float = 0.0
    """Deviation of the blur, in character sizes."""
    shutter: float = 1 / 100
    """Seconds of motion that blur each frame."""
    noise: float = 2.0
    """Deviation in grey levels."""
    auto_exposure: bool = False

    # The light
    brightness: float = 0.9
    uneven: float = 0.15
    """The share of the light that is lost from one corner to the other."""
    flicker: float = 0.0
    """The depth of the rolling bands that mains light leaves."""
    shadow: float = 0.25
    """The share of the light that the hand takes away."""
    shadow_blur_mm: float = 5.0
    shadow_angle: float = 110.0
    """Where shadows fall, in degrees clockwise from a right-hander's right."""

    # The paper
    paper: Colour = (232, 236, 238)
    ruling: Literal["plain", "ruled", "grid"] = "plain"
    """grid is 田字格: a box for each character, with dashed middle lines."""
    printed: bool = False
    stains: bool = False
    desk: bool = False
    """Whether the paper ends inside the frame, with things lying beside it."""
    earlier: str = ""
    """Text that is on the first sheet already. The new text follows it."""
    slide: float = 0.0
    """How far the hand drags the sheet while writing, in character sizes."""
    buckle: float = 0.0
    """How far wet paper has lifted by the end of a sheet, in character sizes."""
    move_before: int | None = None
    """The writer pushes the sheet to a new place before this character, counted from 0."""

    # The pen
    tool: Literal["gel", "ballpoint", "pencil", "marker", "brush"] = "gel"
    ink: Colour = (32, 26, 24)
    line_mm: float = 0.55
    pen: Colour = (70, 45, 35)
    drips: int = 0
    """Blots that fall from the pen between strokes. They are not in the labels."""

    # The writer
    left_handed: bool = False
    skin: Colour = (128, 152, 202)
    pen_angle: float = 38.0
    """Where the pen's barrel points, in degrees clockwise from a right-hander's right."""
    speed: float = 3.5
    """Of the pen in a long stroke, in character sizes a second."""
    hover: float = 0.05
    """Typical seconds spent above the start of a stroke."""
    rest: float = 0.0
    """Typical seconds spent still at a corner, with the pen down."""
    withdraw_mm: float = 0.0
    """How far the hand draws back between strokes."""
    stop: float = 0.0
    """Seconds of thought, hand drawn back, in the middle of each character."""
    wobble: float = 0.012
    """How far template strokes stray, in character sizes. Given strokes are left as they are."""
    joined: float = 0.0
    """The share of pen lifts that are inked over, making two strokes one."""
    scrambled: bool = False
    """Strokes in a random order, and a third of them backwards."""
    starts_in_view: bool = False
    ending: Literal["leave", "stay", "cover"] = "leave"
    """The hand leaves the picture, stays beside the last character, or lies on top of it."""
    linger: float = 0.4
    """Seconds filmed after the hand's last move."""

    # The page
    character_size: float = 0.4
    """As a share of the frame's shorter side. Longer texts are written smaller, and then wrap."""
    character_mm: float = 22.0
    """With `character_size`, this sets how large the hand and the pen appear."""
    pitch: float = 1.3
    """From one character to the next, in character sizes."""
    columns: bool = False
    """Top to bottom and right to left, in place of lines."""
    offset: tuple[float, float] = (0.0, 0.0)
    """Of the text from the middle of the view, as a share of the view's width and height."""


_PAGE = {"size": (1280, 720), "character_size": 0.17, "character_mm": 18.0}

PRESETS: dict[str, dict[str, Any]] = {
    # Pens
    "gel": {},
    "ballpoint": {"tool": "ballpoint", "ink": (150, 62, 38), "line_mm": 0.38},
    "red-ink": {"tool": "ballpoint", "ink": (58, 44, 196), "line_mm": 0.4, "pen": (50, 40, 180)},
    "green-ink": {"tool": "ballpoint", "ink": (72, 128, 30), "line_mm": 0.4, "pen": (70, 130, 40)},
    "pencil": {"tool": "pencil", "ink": (98, 94, 92), "line_mm": 0.55, "pen": (40, 175, 225)},
    "marker": {"tool": "marker", "line_mm": 2.0, "character_mm": 36.0},
    "brush": {
        "tool": "brush", "line_mm": 7.0, "character_mm": 75.0, "character_size": 0.55,
        "ink": (22, 22, 22), "pen": (78, 138, 168), "paper": (140, 186, 204), "pen_angle": 68.0,
        "speed": 0.8, "hover": 0.2, "rest": 0.15,
    },
    "drips": {"drips": 3},
    "black-pen": {"pen": (20, 20, 20)},
    "white-pen": {"pen": (240, 240, 240)},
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
    # Light
    "uneven": {"uneven": 0.55},
    "hard-shadow": {"shadow": 0.55, "shadow_blur_mm": 0.5, "shadow_angle": 150.0},
    "soft-shadow": {"shadow": 0.5, "shadow_blur_mm": 9.0, "shadow_angle": 150.0},
    "dim": {"brightness": 0.45, "noise": 4.0, "shutter": 1 / 40},
    "flicker": {"flicker": 0.08},
    # Writers
    "left": {"left_handed": True},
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
    # Cameras
    "small": {"character_size": 0.125, "character_mm": 11.0, "line_mm": 0.4},
    "large": {"character_size": 0.85, "character_mm": 40.0},
    "shake": {"shake": 0.015},
    "auto-exposure": {"auto_exposure": True},
    "15fps": {"fps": 15.0},
    "60fps": {"fps": 60.0},
    "720p": {"size": (1280, 720)},
    "1080p": {"size": (1920, 1080)},
    "4k": {"size": (3840, 2160)},
    "turned-90": {"rotation": 90},
    "turned-180": {"rotation": 180},
    "turned-270": {"rotation": 270},
    "mirrored": {"mirror": True},
    "slanted": {"slant": 30.0, "roll": 7.0},
    # Pages
    "page": _PAGE,
    "columns": {"columns": True},
    "sheet-moved": {"move_before": 1},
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
