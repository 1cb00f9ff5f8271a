"""The colour of bare paper across the picture, and each frame measured against it."""

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import PAPER, Floats, Image, Mask, closing, spread

_BLACK = 6.0  # added to every level, so that noise in the dark has no colour
_SAME_HUE = 0.05  # log units; higher takes more of the desk and the hand for paper
_WHITER = 0.18  # log units in the weakest channel; lower takes a pale hand for a new sheet
_SUDDEN_TINT = 1.12  # a change of colour between frames that is a hand, not the white balance
_TINTED = 0.17  # spread of the channels over their mean; lower calls more shadows solid
_DARKEST_SHADOW = (
    0.68,
    0.3,
)  # of lit paper, in grey video and in colour; higher calls more shadows solid
_LUMA = np.array([0.114, 0.587, 0.299], np.float32)


class Paper:
    """Paper as a smooth surface of colour, times a gain that follows the exposure."""

    def __init__(self, cells: Image) -> None:
        colour = _fit_surface(cells)
        self._inverse = np.ascontiguousarray(1 / colour.transpose(0, 2, 1))  # row, channel, column
        self._luma = colour @ _LUMA
        self._middle = colour[len(colour) // 2, colour.shape[1] // 2]
        self._mean_luma = float(self._luma.mean())
        self._in_colour = False
        self._gain = np.ones(3, np.float32)
        self._bands = np.ones(len(cells), np.float32)

    @property
    def brightness(self) -> float:
        """The camera's grey level for the paper, from 0 to 255."""
        return self._mean_luma * float(self._gain @ _LUMA) - _BLACK

    def outshone_by(self, other: "Paper") -> bool:
        """Whether another fit is plainly whiter, as a sheet is beside the desk under it."""
        own = self._middle * self._gain
        return bool(np.log(other._middle.min() / own.min()) > _WHITER)

    def follow_exposure(self, cells: Image, bare: Mask) -> None:
        """Measure auto exposure, white balance and flicker on cells lately seen as lit paper."""
        _measure_gain(cells, self._inverse, bare, self._gain, self._bands)

    def compare(self, cells: Image) -> tuple[Image, Mask, Floats]:
        """For each cell: its levelled brightness; whether no shadow could explain its colour;
        and the factor that brings the grey level of lit paper there to PAPER."""
        light, solid = np.empty(cells.shape[:2], np.uint8), np.empty(cells.shape[:2], np.bool_)
        levelling = np.empty_like(self._luma)
        # Without colour only darkness tells a hand from a shadow, and deep shadows count as cover.
        self._in_colour = self._in_colour or bool(np.ptp(cells[::9, ::9], axis=2).max() > 3)
        darkest = _DARKEST_SHADOW[self._in_colour]
        _compare(
            cells,
            self._inverse,
            self._luma,
            self._gain,
            self._bands,
            darkest,
            light,
            solid,
            levelling,
        )
        return light, solid, levelling


def _fit_surface(cells: Image) -> Floats:
    """Fit a quadratic to the log colour of the largest bright, smooth, central area."""
    height, width = cells.shape[:2]
    size = (max(width * 48 // max(height, width), 4), max(height * 48 // max(height, width), 4))
    small = cv2.resize(closing(cells, 2), size, interpolation=cv2.INTER_AREA)
    logs = np.log(small.astype(np.float32) + _BLACK)
    flat = 1 / (1 + (spread(logs.mean(axis=2), 1).ravel() / 0.07) ** 2)  # a hand is round
    colours, terms = logs.reshape(-1, 3), _quadratic_terms(size[1], size[0])
    weight = np.exp(-1.2 * (terms[:, 1] ** 2 + terms[:, 2] ** 2)) * flat

    seeds = colours[:: max(len(colours) // 97, 1)]
    support = _alike(colours[None] - seeds[:, None], 0.2, 0.2)
    whiteness = np.exp(2.5 * seeds.mean(axis=1) - np.ptp(seeds, axis=1))
    inliers = support[np.argmax((support @ weight) * whiteness)]
    stiffness = np.diag([0, 0.3, 0.3, 1, 1, 1])  # keeps the surface tame where no paper shows
    for _ in range(8):
        chosen = terms * (inliers * flat)[:, None]
        surface = np.linalg.solve(chosen.T @ terms + stiffness, chosen.T @ colours)
        # Shadows only darken, so the fit leans to the bright side.
        near = _alike(colours - terms @ surface, 0.08, 0.16)
        inliers = near if near.any() else inliers
    coarse = np.exp(terms @ surface).reshape(*size[::-1], 3).astype(np.float32)
    return cv2.resize(coarse, (width, height), interpolation=cv2.INTER_LINEAR)


def _quadratic_terms(height: int, width: int) -> Floats:
    y, x = (np.indices((height, width)).reshape(2, -1) + 0.5) / [[height / 2], [width / 2]] - 1
    return np.column_stack((np.ones_like(x), x, y, x * x, x * y, y * y))


def _alike(difference: Floats, darker: float, lighter: float) -> Mask:
    channels = np.moveaxis(difference, -1, 0).copy()
    level = channels.mean(axis=0)
    hue = np.abs(channels - level).max(axis=0)
    return (hue < _SAME_HUE) & (level > -darker) & (level < lighter)


@kernel
def _measure_gain(cells: Image, inverse: Floats, bare: Mask, gain: Floats, bands: Floats) -> None:
    height, width = bare.shape
    # The median, from a histogram: the hand may have moved onto some of the cells since.
    counts, total = np.zeros((3, 1024), np.int32), 0
    for y in range(0, height, 7):
        for x in range(y % 7, width, 11):
            if bare[y, x]:
                total += 1
                for channel in range(3):
                    ratio = (cells[y, x, channel] + _BLACK) * inverse[y, channel, x]
                    counts[channel, min(int(ratio * 256), 1023)] += 1
    if total >= 12:
        medians, least, most = np.empty(3), 1e9, 0.0
        for channel in range(3):
            level, below = 0, counts[channel, 0]
            while 2 * below < total:
                level += 1
                below += counts[channel, level]
            medians[channel] = (level + 0.5) / 256
            change = medians[channel] / gain[channel]
            least, most = min(least, change), max(most, change)
        if most < _SUDDEN_TINT * least:
            for channel in range(3):
                gain[channel] = medians[channel]
    # Under mains light a rolling shutter gives each row its own exposure.
    sums, weights, to_green = np.zeros(height), np.zeros(height), 1 / gain[1]
    for y in range(height):
        for x in range(y % 8, width, 12):
            ratio = (cells[y, x, 1] + _BLACK) * inverse[y, 1, x] * to_green
            if bare[y, x] and 0.88 < ratio < 1.12:
                sums[y] += ratio
                weights[y] += 1
    for y in range(height):
        ratios = weight = 3.0
        for near in range(max(y - 3, 0), min(y + 4, height)):
            ratios += sums[near]
            weight += weights[near]
        bands[y] = ratios / weight


@kernel
def _compare(
    cells: Image,
    inverse: Floats,
    paper_luma: Floats,
    gain: Floats,
    bands: Floats,
    darkest: float,
    light: Image,
    solid: Mask,
    levelling: Floats,
) -> None:
    """One short loop for each step, all in single precision, so that each is vectorised."""
    single, width = np.float32, light.shape[1]
    blue, green, red = np.empty(width, single), np.empty(width, single), np.empty(width, single)
    for y in range(light.shape[0]):
        row = cells[y].reshape(-1)
        for x in range(width):
            blue[x], green[x], red[x] = row[3 * x], row[3 * x + 1], row[3 * x + 2]
        for channel, levels in enumerate((blue, green, red)):
            factors, scale = inverse[y, channel], single(1) / (gain[channel] * bands[y])
            for x in range(width):
                levels[x] = (levels[x] + single(_BLACK)) * factors[x] * scale
        lights, solids = light[y], solid[y]
        for x in range(width):
            luma = _LUMA[0] * blue[x] + _LUMA[1] * green[x] + _LUMA[2] * red[x]
            tint = max(blue[x], green[x], red[x]) - min(blue[x], green[x], red[x])
            lights[x] = np.int32(min(luma * single(PAPER), single(255)))
            tinted = tint > single(_TINTED) * max(luma, single(0.6))
            solids[x] = tinted | (luma < single(darkest))
        exposure = bands[y] * (_LUMA[0] * gain[0] + _LUMA[1] * gain[1] + _LUMA[2] * gain[2])
        lumas, factors = paper_luma[y], levelling[y]
        for x in range(width):
            factors[x] = single(PAPER) / max(lumas[x] * exposure - single(_BLACK), single(1))
