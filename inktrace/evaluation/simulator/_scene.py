"""Everything that can be set about a simulated video."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Colour: TypeAlias = tuple[int, int, int]
"""Blue, green, red, as in OpenCV."""


@dataclass(frozen=True, eq=False)
class Printout:
    """A printed page to write on, such as a worksheet."""

    picture: NDArray[np.uint8]
    """BGR, and white where the paper is bare."""
    pixels_per_mm: float
    start: tuple[float, float]
    """The middle of the first character, in millimetres from the page's top left corner."""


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
    sway: float = 0.0
    """How far a hand-held camera wanders, as a share of the frame's shorter side."""
    sway_roll: float = 0.0
    """Degrees by which it turns to and fro."""
    sway_tilt: float = 0.0
    """Degrees by which it leans to and fro, which changes the perspective."""
    sway_zoom: float = 0.0
    """The share by which the picture slowly grows and shrinks."""
    zoom: float = 1.0
    """How many times the picture grows during the first strokes, to end at `character_size`."""
    jolt: float = 0.0
    """One fast knock halfway through the first sheet, in character sizes."""
    defocus: float = 0.0
    """Deviation of the blur, in character sizes."""
    focus_hunt: float = 0.0
    """The same, at the worst of a blur that comes and goes. The film ends in focus."""
    exposure_hunt: float = 0.0
    """The share by which the brightness swings."""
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
    printout: Printout | None = None
    stains: bool = False
    desk: bool = False
    """Whether the paper ends inside the frame, with things lying beside it."""
    card: bool = False
    """Whether the sheet is only a little larger than the text."""
    clutter: bool = False
    """Written notes, cables and other things on the desk. It takes `card` or `desk` to see them."""
    room: bool = False
    """No desk, sheet or writer: the camera is carried through a room."""
    model: Colour | None = None
    """The colour of printed copies of the characters, which the writer goes over (描红)."""
    drift: float = 0.0
    """How far the sheet wanders and turns on the desk all the while, in character sizes."""
    earlier: str = ""
    """Text that is on the first sheet already. The new text follows it."""
    slide: float = 0.0
    """How far the hand drags the sheet while writing, in character sizes."""
    buckle: float = 0.0
    """How far wet paper has lifted by the end of a sheet, in character sizes."""
    move_before: int | None = None
    """The writer pushes the sheet to a new place before this character, counted from 0."""

    # The pen
    tool: Literal["gel", "ballpoint", "pencil", "marker", "brush", "chalk"] = "gel"
    ink: Colour = (32, 26, 24)
    line_mm: float = 0.55
    pen: Colour = (70, 45, 35)
    pale_pen: bool = False
    """The whole pen, tip and all, is matt and of the paper's colour."""
    drips: int = 0
    """Blots that fall from the pen between strokes. They are not in the labels."""

    # The writer
    writer: bool = True
    """Without one, the first sheet's text is there from the start, and is not in the labels."""
    holds_sheet: bool = False
    """Whether the other hand lies on the sheet's edge, beside the text."""
    hides_tip: bool = False
    """Whether the fingers are between the camera and the pen's tip."""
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
    glimpse: float | None = None
    """In place of `linger`: seconds filmed after the leaving pen has passed the last of the ink."""

    # The page
    character_size: float = 0.4
    """As a share of the frame's shorter side. Longer texts are written smaller, and then wrap."""
    character_mm: float = 22.0
    """With `character_size`, this sets how large the hand and the pen appear."""
    pitch: float = 1.3
    """From one character to the next, in character sizes."""
    line_pitch: float | None = None
    """The same for lines. Without it, a little more than `pitch`."""
    fill: float = 0.84
    """The share of the view's width and height that text may fill."""
    columns: bool = False
    """Top to bottom and right to left, in place of lines."""
    as_placed: bool = False
    """Given characters keep their places, which are in character sizes, and fill the view."""
    offset: tuple[float, float] = (0.0, 0.0)
    """Of the text from the middle of the view, as a share of the view's width and height."""

    # The editing
    captions: bool = False
    clock: bool = False
    inset: bool = False
    """A small picture in a corner, in which strokes draw themselves."""
    fade_in: float = 0.0
    """Seconds."""
    fade_out: float = 0.0
    """Seconds, added to the end."""
    black: float = 0.0
    """Seconds of black, added to each end."""
    cut: bool = False
    """A new sheet comes by a hard cut, and is not pushed in."""
    repeats: tuple[int, ...] = (1,)
    """How many times a frame may be shown. One of these is drawn for each."""

    @property
    def camera_roams(self) -> bool:
        """Whether the camera does more than `shake`, so that the desk moves and frames blur."""
        swaying = (self.sway, self.sway_roll, self.sway_tilt, self.sway_zoom)
        return any(swaying) or self.zoom != 1 or bool(self.jolt) or self.room

    @property
    def has_writer(self) -> bool:
        """Whether anything is written while the camera runs."""
        return self.writer and not self.room
