"""What is where in a frame: paper, the hand with its pen, and clutter.

A small U-Net says so, from the picture and the same place a moment earlier: what has moved is the
pen. It was fitted to painted pictures alone: see training/pen.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, dilate, points_of, touching
from inktrace.ink import project
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid
from inktrace.page._network import run_network

_MODEL = Path(__file__).with_name("data") / "segmenter.onnx"
_SIDE_MULTIPLE = 16
_LOGS = 2 * np.log(np.arange(256, dtype=np.float32) + 16)
_MOST_TIPS, _LEAST_CHANCE = 3, 0.02
_LIKELY, _AROUND_TIP = 0.25, 0.012  # a chance, and a share of the picture's longer side
_MAY_BE_HAND = 0.15  # a share through which a pen still counts as joined to its hand
_OFF_THE_SHEET = 0.4  # the worth of a landmark on the desk, which the sheet may slide over
_NOT_BARE, _ON_BARE_PAPER = 0.12, 0.1  # a share; and the worth where all detail may be a shadow


@dataclass(frozen=True)
class Segmentation:
    """The maps hold shares from 0 to 1."""

    hand: Floats
    """With the pen, or whatever else holds it."""
    clutter: Floats
    marks: Floats
    """Ink, print and ruling."""
    tips: Floats
    """Rows of x and y in the frame, and the chance that a tip is there. Only a hint of where to
    look for writing: no ink is taken or left because of one."""
    to_frame: Floats
    """From the pixels of the maps."""

    @cached_property
    def moving(self) -> Floats:
        """The `hand`, and all around each likely tip, as it often lacks a fine pen."""
        moving, radius = self.hand.copy(), round(_AROUND_TIP * max(self.hand.shape))
        likely = self.tips[self.tips[:, 2] > _LIKELY, :2]
        for place in project(np.linalg.inv(self.to_frame), likely):
            cv2.circle(moving, np.rint(place).astype(int).tolist(), radius, 1, cv2.FILLED)
        return moving

    def at(self, shares: Floats, points: Floats) -> Floats:
        """A map, at points of the frame."""
        x, y = np.rint(project(np.linalg.inv(self.to_frame), points)).T
        height, width = shares.shape
        return shares[y.clip(0, height - 1).astype(int), x.clip(0, width - 1).astype(int)]

    def worth(self, point: Floats) -> Floats:
        """A map of how surely things move with the sheet that lies at a point of the frame."""
        _, sheets = cv2.connectedComponents((self.clutter < 0.5).view(np.uint8))
        on_sheet = dilate((sheets == self.at(sheets, point[None])) & (self.hand < 0.5), 2)
        is_bare = dilate(self.marks + self.clutter, 2) < _NOT_BARE
        worth = np.where(is_bare, _ON_BARE_PAPER, np.where(on_sheet, 1, _OFF_THE_SHEET))
        return (worth * (self.moving < 0.3)).astype(np.float32)


def segment(now: Posed, earlier: Posed, side: float) -> Segmentation:
    """Segment a frame, reduced until its longer side is at most `side`.

    The `earlier` one may be the same, at some cost in accuracy.
    """
    step = max(max(now.frame.size) / side, 1.0)
    cells = np.ceil(np.divide(now.frame.size, step * _SIDE_MULTIPLE) - 1e-6).astype(int)
    width, height = (_SIDE_MULTIPLE * cells).tolist()
    window = np.linalg.solve(now.pose, grid((0, 0), step))
    pictures = (each.cut(window, (width, height), colour=True) for each in (now, earlier))
    logits = run_network(_MODEL, _planes(*pictures))[0].clip(-40, 40)
    paper, marks, hand, clutter, tip = np.exp(logits)
    total = paper + marks + hand + clutter
    hand, clutter, to_frame = hand / total, clutter / total, grid((0, 0), 2 * step)
    # A hand comes from outside the picture. What only looks like a pen is a broad stroke.
    rim = np.ones(hand.shape, np.bool_)
    rim[1:-1, 1:-1] = False
    hand *= touching(dilate(hand + clutter > _MAY_BE_HAND, 1), rim)
    return Segmentation(hand, clutter, marks / total, _tips(tip / (1 + tip), to_frame), to_frame)


def _planes(picture: Image, earlier: Image) -> Floats:
    """The logs of the picture, and their change. Neither changes with the exposure."""
    planes = np.empty((6, *picture.shape[:2]), np.float32)
    for plane, channel in zip(planes, (*cv2.split(picture), *cv2.split(earlier)), strict=True):
        cv2.LUT(channel, _LOGS, plane)
    now, change = planes[:3], planes[3:]
    np.subtract(now, change, out=change)
    change -= np.median(change[1, ::8, ::8])
    change *= 2
    now -= now[:, ::4, ::4].mean()
    return planes[None]


def _tips(chance: Floats, to_frame: Floats) -> Floats:
    """The chance of a tip is spread over a few cells."""
    summed = cv2.GaussianBlur(chance, (5, 5), 2) * 20
    places = points_of((summed >= dilate(summed, 2)) & (summed > _LEAST_CHANCE))
    chances = summed[places[:, 1], places[:, 0]]
    tips = np.column_stack((project(to_frame, places), np.minimum(chances, 1)))
    return tips[np.argsort(-chances)[:_MOST_TIPS]]
