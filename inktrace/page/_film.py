"""The recent past of the page, steadied and levelled, kept as the tiles that changed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inktrace._jit import kernel
from inktrace._pixels import PAPER, Floats, Image, Indices, Mask, scaled
from inktrace.page._steady import sample

_TILE = 8  # cells along a tile
_CHANGED = 10  # grey levels of one cell; lower stores more noise
_AFTERGLOW = 0.1  # seconds until a tile is taken once more, when compression has caught up
_MOST_BYTES = 90_000_000  # beyond this the oldest frames lose their timing


@dataclass(frozen=True)
class _Frame:
    seconds: float
    pose: Floats
    places: Indices
    """Shape (tiles, 2): row and column."""
    tiles: Image
    solid: Image
    """The cells under something solid, eight to a byte."""

    @property
    def size(self) -> int:
        return self.tiles.nbytes + self.solid.nbytes


class Film:
    """Frames of `shape` cells of `cell` pixels, from which any window can be played back."""

    def __init__(self, shape: tuple[int, int], cell: int) -> None:
        self._shape, self._cell = shape, cell
        tiles = (-(-shape[0] // _TILE), -(-shape[1] // _TILE))
        self._canvas = np.full([count * _TILE * cell for count in tiles], PAPER, np.uint8)
        self._recorded = np.zeros(shape, np.uint8)
        self._due = np.full(tiles, -1e18)
        self._frames: list[_Frame] = []
        self._size = 0
        self.unsteady = False
        """Whether the camera or the paper has moved."""

    @property
    def now(self) -> Image:
        """The latest frame."""
        return self._canvas[: self._shape[0] * self._cell, : self._shape[1] * self._cell]

    @property
    def times(self) -> Floats:
        """The time of each frame kept."""
        return np.array([frame.seconds for frame in self._frames])

    def pose_at(self, seconds: float) -> Floats:
        """Where the page lay in the first frame from that time on."""
        return next(
            (each for each in self._frames if each.seconds >= seconds), self._frames[-1]
        ).pose

    def record(
        self,
        grey: Image,
        seconds: float,
        pose: Floats,
        levelling: Floats,
        light: Image,
        solid: Mask,
    ) -> None:
        """Add a frame. `levelling`, `light` and `solid` are by cell, and already steadied."""
        changed = np.zeros(self._due.shape, np.bool_)
        _find_changes(light, solid, self._recorded, self._due, seconds, changed)
        self.unsteady = self.unsteady or bool(pose[0, 2] or pose[1, 2])
        places = np.argwhere(changed).copy()
        side = _TILE * self._cell
        tiles = np.empty((len(places), side, side), np.uint8)
        _cut_tiles(grey, pose, levelling, places, tiles)
        _paste_tiles(places, tiles, 0, 0, self._canvas)
        self._frames.append(_Frame(seconds, pose, places, tiles, np.packbits(solid, axis=1)))
        self._size += self._frames[-1].size
        if self._size > _MOST_BYTES:
            self.forget(-np.inf, self._frames[len(self._frames) // 8].seconds)

    def cut(self, seconds: float) -> None:
        """Drop the frames after that time. Nothing more may be recorded."""
        self._frames[1:] = [frame for frame in self._frames[1:] if frame.seconds <= seconds]

    def forget(self, start: float, stop: float) -> None:
        """Of the frames from `start` to `stop` seconds, keep only the last."""
        times = self.times
        first, end = np.searchsorted(times, start), np.searchsorted(times, stop, side="right")
        if end - first < 2:
            return
        side = _TILE * self._cell
        merged = np.empty((*self._due.shape, side, side), np.uint8)
        present = np.zeros(self._due.shape, np.bool_)
        for frame in self._frames[first:end]:
            merged[frame.places[:, 0], frame.places[:, 1]] = frame.tiles
            present[frame.places[:, 0], frame.places[:, 1]] = True
        last = replace(frame, places=np.argwhere(present).copy(), tiles=merged[present])
        self._frames[first:end] = [last]
        self._size = sum(frame.size for frame in self._frames)

    def play(self, box: tuple[slice, slice]) -> Iterator[tuple[Image, Mask]]:
        """Each frame's pixels and solid cells within a box of cells. The pixels are reused."""
        rows, columns = box
        pixels = scaled(box, self._cell)
        window = np.empty(self._canvas[pixels].shape, np.uint8)
        for frame in self._frames:
            _paste_tiles(frame.places, frame.tiles, pixels[0].start, pixels[1].start, window)
            yield window, np.unpackbits(frame.solid[rows], axis=1)[:, columns].view(np.bool_)


@kernel
def _paste_tiles(places: Indices, tiles: Image, top: int, left: int, window: Image) -> None:
    """Copy what falls inside a window whose corner is at `top` and `left` on the page."""
    side = tiles.shape[1]
    for tile in range(len(places)):
        y, x = places[tile, 0] * side - top, places[tile, 1] * side - left
        first, stop = max(-x, 0), min(side, window.shape[1] - x)
        if first < stop:
            for v in range(max(-y, 0), min(side, window.shape[0] - y)):
                source, target = tiles[tile, v, first:stop], window[y + v, x + first : x + stop]
                for u in range(len(source)):
                    target[u] = source[u]


@kernel
def _find_changes(
    light: Image, solid: Mask, recorded: Image, due: Floats, seconds: float, changed: Mask
) -> None:
    """Mark the tiles to store. Inside the hand, a tile that already shows the hand will do."""
    height, width = light.shape
    differences, open_ = np.empty(width, np.uint8), np.empty(width, np.bool_)
    for row in range(changed.shape[0]):
        top, bottom = row * _TILE, min((row + 1) * _TILE, height)
        for x in range(width):
            differences[x], open_[x] = 0, False
        for y in range(top, bottom):  # whole rows at a time, which are vectorised
            new, old, solids = light[y], recorded[y], solid[y]
            for x in range(width):
                differences[x] = max(
                    differences[x], np.uint8(max(new[x], old[x]) - min(new[x], old[x]))
                )
                open_[x] |= not solids[x]
        for column in range(changed.shape[1]):
            left, right = column * _TILE, min((column + 1) * _TILE, width)
            difference, any_open = 0, False
            for x in range(left, right):
                difference, any_open = (
                    max(difference, int(differences[x])),
                    any_open | open_[x],
                )
            if difference > (_CHANGED if any_open else 6 * _CHANGED):
                due[row, column] = seconds + _AFTERGLOW if any_open else 1e18
            elif seconds >= due[row, column]:
                due[row, column] = 1e18
            else:
                continue
            changed[row, column] = True
            for y in range(top, bottom):
                for x in range(left, right):
                    recorded[y, x] = light[y, x]


@kernel
def _cut_tiles(grey: Image, pose: Floats, levelling: Floats, places: Indices, tiles: Image) -> None:
    side = tiles.shape[1]
    cell = side // _TILE
    at_rest = pose[0, 0] == 1 and pose[0, 1] == 0 and pose[0, 2] == 0 and pose[1, 2] == 0
    factors = np.empty(side, np.float32)
    for tile in range(len(places)):
        top, left = places[tile, 0] * side, places[tile, 1] * side
        inside = top + side <= grey.shape[0] and left + side <= grey.shape[1]
        for v in range(side):
            y = top + v
            if v % cell == 0:
                row = min(y // cell, levelling.shape[0] - 1)
                for part in range(_TILE):
                    factor = levelling[row, min(left // cell + part, levelling.shape[1] - 1)]
                    for u in range(part * cell, (part + 1) * cell):
                        factors[u] = factor
            target = tiles[tile, v]
            if at_rest and inside:
                source = grey[y, left : left + side]
                for u in range(side):
                    target[u] = np.int32(min(np.float32(source[u]) * factors[u], np.float32(255)))
                continue
            x0 = pose[0, 0] * left + pose[0, 1] * y + pose[0, 2]
            y0 = pose[1, 0] * left + pose[1, 1] * y + pose[1, 2]
            for u in range(side):
                value = sample(grey, x0 + pose[0, 0] * u, y0 + pose[1, 0] * u)
                target[u] = min(value * factors[u], 255.0)
