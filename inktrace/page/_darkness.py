"""Marks, freed of the lighting."""

from dataclasses import dataclass

from inktrace._opencv import cv2
from inktrace._pixels import Image, closing


@dataclass(frozen=True)
class InkLook:
    """How the writing shows on one page."""

    width: float
    """Of its line."""
    light: bool
    """Whether it is lighter than what it is written on."""
    channel: int | None
    """Of BGR, if it shows much better in one than in grey."""

    @property
    def radius(self) -> int:
        """That of its marks."""
        return mark_radius(self.width)

    def as_dark(self, picture: Image) -> Image:
        """The picture, or its negative if the ink is light."""
        return cv2.bitwise_not(picture) if self.light else picture


def mark_radius(width: float) -> int:
    """Half the width of the broadest blot that counts as a mark, where lines are so wide."""
    return round(2.2 * width) + 2


def darkness_of(grey: Image, radius: int) -> Image:
    """The share of the light, of 255, that thin dark marks take. Shadows and exposure drop out."""
    # Blurred first, or the brightest noise would pass for the paper.
    paper = closing(cv2.blur(grey, (3, 3)), radius)
    return cv2.divide(cv2.subtract(paper, grey), cv2.max(paper, 24), scale=255)  # type: ignore[call-overload]
