"""Registration: where the paper lies in each frame, from the ink and print on it.

Small patches of the page are compared with the frame by normalised correlation, which a shadow
does not change. Patches under the hand correlate badly and drop out. The rest vote, by
Gauss-Newton steps, for a shift, a turn and a zoom. Blank paper needs no registration.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace._opencv import cv2
from inktrace._pixels import PAPER, Floats, Image, Mask, dilate, erode

_MOST_PATCHES = 32
_FEWEST_TO_MISS = 4  # patches; with fewer in view, their absence proves nothing
_LEAST_DETAIL = 20
_SIDE = 10  # samples along a patch
_LEAST_CONTRAST = 7.0  # a patch's standard deviation; lower lets the grain of the paper vote
_LEAST_STEP = 13.0  # grey levels from sample to sample; lower lets the shading of a hand vote
_AGREES = 0.7  # the correlation from which a patch votes; lower is more lenient
_LEAST_TOLD = 0.08  # the curvature of the fit, per step squared; lower follows weaker hints
_LEAST_GAIN = 0.01  # of the score, for a step to be taken; lower follows finer moves
_AS_IT_WAS = 0.93  # a score that needs no step
_AT_REST = 0.3  # pixels; a smaller move is taken for noise, so a fixed camera stays fixed


class Steadier:
    """Follows the paper. `pose` maps the page's (x, y, 1) to the frame's (x, y)."""

    def __init__(self, cell: int) -> None:
        self.pose: Floats = np.eye(2, 3)
        self.lost = False
        """Whether the marks that ought to be in view were not found in the last frame."""
        self.found = True
        """Whether the marks were found, if there are any."""
        self._cell = cell
        self._step = max(cell // 2, 2)
        self._points = np.zeros((0, _SIDE * _SIDE, 2))
        self._patches: Floats = np.zeros((0, _SIDE * _SIDE, 3))
        self._corners = (
            np.zeros((0, 4), np.intp),
        ) * 2  # the patches', as rows and columns of cells
        self._velocity = np.zeros(2)
        self.moved = False
        """Whether the page's pixels are no longer the frame's."""

    @property
    def has_marks(self) -> bool:
        """Whether there are enough marks to follow."""
        return len(self._points) >= _FEWEST_TO_MISS

    def choose_marks(self, page: Image, cells: Image, in_view: Mask, fresh: Mask) -> None:
        """Take new patches from `page`, where its `cells` have most detail and are `in_view`.

        Most lie around the `fresh` ink, as a far one may be on the desk. But the hand can cover
        all of those at once, so some far ones are kept too.
        """
        span = max(_SIDE * self._step // self._cell, 3)
        levels = cells.astype(np.float32)
        across, down = (cv2.Sobel(levels, -1, *order) for order in ((1, 0), (0, 1)))
        grid = (max(cells.shape[1] // span, 1), max(cells.shape[0] // span, 1))
        xx, xy, yy = (
            cv2.resize(each[: grid[1] * span, : grid[0] * span], grid, interpolation=cv2.INTER_AREA)
            for each in (across * across, across * down, down * down)
        )
        # A corner fixes both directions and a line only one, so corners come first.
        detail = (np.sqrt(np.maximum(xx * yy - xy * xy, 0)) + 0.05 * (xx + yy)).ravel()
        middles = np.s_[span // 2 : grid[1] * span : span, span // 2 : grid[0] * span : span]
        detail *= erode(in_view, span // 2)[middles].ravel()
        close = dilate(fresh, min(fresh.shape) // 4)[middles].ravel()
        ranked = np.argsort(-detail, kind="stable")[: np.count_nonzero(detail > _LEAST_DETAIL)]
        near, far = ranked[close[ranked]][: 2 * _MOST_PATCHES // 3], ranked[~close[ranked]]
        spare = min(_MOST_PATCHES - len(near), _MOST_PATCHES // 2)
        rows, columns = np.divmod(np.concatenate((near, far[:spare])), grid[0])
        centres = (np.column_stack((columns, rows)) + 0.5) * span * self._cell
        offsets = (np.indices((_SIDE, _SIDE)).reshape(2, -1).T - (_SIDE - 1) / 2) * self._step
        # Between pixels, which is a blur for free.
        points = np.ascontiguousarray(np.floor(centres[:, None] + offsets) + 0.5)
        patches = np.empty((*points.shape[:2], 3))
        _cut_patches(page, points, self._step / 2, patches)
        contrast = patches[:, :, 0].std(axis=1)
        steepest = np.sort(np.hypot(patches[:, :, 1], patches[:, :, 2]), axis=1)[:, -8]
        noise = np.median(cv2.absdiff(page[::16, :-2:16], page[::16, 2::16]))
        useful = (steepest * self._step > _LEAST_STEP) & (
            contrast > max(_LEAST_CONTRAST, 2 * noise)
        )
        patches -= patches.mean(axis=1, keepdims=True)
        if not useful.any() and self.has_marks:
            return  # all are hidden for now
        self._points = points[useful]
        corners = (self._points[:, [0, _SIDE - 1, -_SIDE, -1]] // self._cell).astype(np.intp)
        self._corners = tuple(corners[..., 1 - i].clip(0, cells.shape[i] - 1) for i in (0, 1))
        self._patches = _straightened(patches[useful] / (contrast[useful, None, None] * _SIDE))

    def follow(self, grey: Image, light: Image, solid: Mask) -> None:
        """Move `pose` to fit the frame, by the marks that the last frame's cells left in view."""
        corners = self._corners
        shown = ~solid[corners].any(axis=1) & (light[corners].max(axis=1) > PAPER // 2)
        points, patches = self._points[shown], self._patches[shown]
        self.lost, self.found = False, not len(self._points)
        if not len(points):
            return
        pose, fit = self._refine(grey, points, patches, self.pose)
        if fit < 0.7:
            shift = _search(grey, points, patches, self.pose, self._velocity, self._step)
            shifted = self.pose + np.outer(shift, (0, 0, 1))
            other, other_fit = self._refine(grey, points, patches, shifted)
            if other_fit > max(fit + 0.2, 0.5) and other_fit * len(points) > 2.5:
                pose, fit = other, other_fit
        self.found = fit >= 0.25
        self.lost = not self.found and len(points) >= _FEWEST_TO_MISS
        self._velocity = np.zeros(2)
        if pose is self.pose:
            return
        places = np.column_stack((points[:, 0], np.ones(len(points))))
        moves = places @ (pose - self.pose).T
        if self.found and np.abs(moves).max() > _AT_REST:
            self.moved = np.abs(places @ pose.T - places[:, :2]).max() > 2 * _AT_REST
            self.pose, self._velocity = pose if self.moved else np.eye(2, 3), moves.mean(axis=0)

    def _refine(
        self, grey: Image, points: Floats, patches: Floats, pose: Floats
    ) -> tuple[Floats, float]:
        centre = points[:, 0].mean(axis=0)
        units = np.array([1, 1, 1 / (40 * self._cell), 1 / (40 * self._cell)]) * self._step
        best, best_score, best_fit = pose, -1.0, 0.0
        for _ in range(6):
            normal, pull = np.zeros((4, 4)), np.zeros(4)
            fit, score = _linearise(grey, points, patches, pose, centre, normal, pull)
            if score < best_score + _LEAST_GAIN:
                break
            best, best_score, best_fit = pose, score, fit
            if score > _AS_IT_WAS * fit and fit > 0.7:
                break
            # Move only in ways that the marks can tell: ruled lines cannot slide along
            # themselves, and a few marks close together cannot turn the page.
            strength, ways = np.linalg.eigh(normal * np.outer(units, units))
            told = strength > max(_LEAST_TOLD, 0.02 * strength[-1])
            ways = ways[:, told]
            x, y, zoom, turn = ways @ (ways.T @ (pull * units) / strength[told]) * units
            change = np.array([[zoom, -turn], [turn, zoom]])
            step = np.column_stack((change, (x, y) - change @ centre))
            if np.abs(np.array([x, y, zoom, turn]) / units).max() * self._step < _AT_REST / 2:
                break
            pose = pose + pose[:, :2] @ step
        return best, best_fit


def _straightened(patches: Floats) -> Floats:
    """Where a patch holds one straight line, drop its slopes along the line: they are noise."""
    slopes = patches[:, :, 1] + 1j * patches[:, :, 2]
    doubled = (slopes**2).sum(axis=1, keepdims=True)
    straight = np.abs(doubled) > 0.75 * (np.abs(slopes) ** 2).sum(axis=1, keepdims=True)
    across = np.exp(0.5j * np.angle(doubled))
    slopes = np.where(straight, (slopes * across.conj()).real * across, slopes)
    return np.stack((patches[:, :, 0], slopes.real, slopes.imag), axis=-1)


@kernel
def sample(image: Image, x: float, y: float) -> float:
    """The bilinear value of a grey picture, whose border repeats outwards."""
    x = min(max(x, 0.0), image.shape[1] - 1.001)
    y = min(max(y, 0.0), image.shape[0] - 1.001)
    left, top = np.uintp(x), np.uintp(y)
    right, bottom = left + np.uintp(1), top + np.uintp(1)
    across, down = x - left, y - top
    upper = image[top, left] * (1 - across) + image[top, right] * across
    lower = image[bottom, left] * (1 - across) + image[bottom, right] * across
    return upper + (lower - upper) * down


@kernel
def _cut_patches(page: Image, points: Floats, reach: float, patches: Floats) -> None:
    for patch in range(points.shape[0]):
        for i in range(points.shape[1]):
            x, y = points[patch, i, 0], points[patch, i, 1]
            across = sample(page, x + reach, y) - sample(page, x - reach, y)
            down = sample(page, x, y + reach) - sample(page, x, y - reach)
            patches[patch, i, 0] = sample(page, x, y)
            patches[patch, i, 1] = across / (2 * reach)
            patches[patch, i, 2] = down / (2 * reach)


@kernel
def _correlate(
    grey: Image, points: Floats, patch: Floats, pose: Floats, dx: float, dy: float, seen: Floats
) -> float:
    """Fill `seen` with the frame under one patch, at zero mean and unit norm; correlate them."""
    total = squares = product = 0.0
    for i in range(len(points)):
        x = pose[0, 0] * points[i, 0] + pose[0, 1] * points[i, 1] + pose[0, 2] + dx
        y = pose[1, 0] * points[i, 0] + pose[1, 1] * points[i, 1] + pose[1, 2] + dy
        seen[i] = sample(grey, x, y)
        total += seen[i]
        squares += seen[i] * seen[i]
    mean = total / len(points)
    scale = 1 / np.sqrt(max(squares - total * mean, 0.0) + len(points))
    for i in range(len(points)):
        seen[i] = (seen[i] - mean) * scale
        product += seen[i] * patch[i, 0]
    return product


@kernel
def _linearise(
    grey: Image,
    points: Floats,
    patches: Floats,
    pose: Floats,
    centre: Floats,
    normal: Floats,
    pull: Floats,
) -> tuple[float, float]:
    """Add up the normal equations of one step.

    Returns the share of patches that agree, and a score from 0 to 1 of how closely.
    """
    seen, row = np.empty(points.shape[1]), np.empty(4)
    votes = score = 0.0
    for patch in range(points.shape[0]):
        correlation = _correlate(grey, points[patch], patches[patch], pose, 0.0, 0.0, seen)
        if correlation < _AGREES:
            continue
        weight = min((correlation - _AGREES) / 0.25, 1.0) ** 2
        votes += 1
        score += (correlation - _AGREES) / (1 - _AGREES)
        for i in range(points.shape[1]):
            x, y = points[patch, i, 0] - centre[0], points[patch, i, 1] - centre[1]
            row[0], row[1] = patches[patch, i, 1], patches[patch, i, 2]
            row[2], row[3] = row[0] * x + row[1] * y, row[1] * x - row[0] * y
            error = patches[patch, i, 0] * correlation - seen[i]
            for a in range(4):
                pull[a] += weight * row[a] * error
                for b in range(4):
                    normal[a, b] += weight * row[a] * row[b]
    return votes / len(points), score / len(points)


@kernel
def _search(
    grey: Image, points: Floats, patches: Floats, pose: Floats, velocity: Floats, step: int
) -> tuple[float, float]:
    """The best shift on a grid around where the paper was heading, by a dozen of the patches."""
    seen = np.empty(points.shape[1])
    best, best_x, best_y = -1e9, 0.0, 0.0
    for row in range(-5, 6):
        for column in range(-5, 6):
            dx, dy = velocity[0] + column * step, velocity[1] + row * step
            score = -0.002 * (row * row + column * column)
            for patch in range(0, len(points), len(points) // 12 + 1):
                fit = _correlate(grey, points[patch], patches[patch], pose, dx, dy, seen)
                score += max(fit - 0.4, 0.0)
            if score > best:
                best, best_x, best_y = score, dx, dy
    return best_x, best_y
