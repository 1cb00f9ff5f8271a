// Points are [x, y], perhaps with seconds. A place on a stroke counts its points, and may fall between two.

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function pointAt(points, place) {
  const [a, b] = [points[Math.floor(place)], points[Math.ceil(place)]];
  return a.map((value, axis) => value + (place % 1) * (b[axis] - value));
}

/** Where the pen was at a time: at an end, if that is before or after the stroke. */
export function placeAt(points, seconds) {
  const after = points.findIndex((each) => each[2] > seconds);
  if (after <= 0) return after < 0 ? points.length - 1 : 0;
  return after - (points[after][2] - seconds) / (points[after][2] - points[after - 1][2]);
}

/** The place nearest to a point, and how far away it is. */
export function nearest(points, point) {
  let best = { place: 0, away: distance(points[0], point) };
  for (let i = 1; i < points.length; i++) {
    const [[x, y], [toX, toY]] = [points[i - 1], points[i]];
    const share = ((point[0] - x) * (toX - x) + (point[1] - y) * (toY - y)) / ((toX - x) ** 2 + (toY - y) ** 2);
    const place = i - 1 + Math.max(0, Math.min(share || 0, 1));
    const away = distance(pointAt(points, place), point);
    if (away < best.away) best = { place, away };
  }
  return best;
}

export function boxOf(points) {
  const [left, top, right, bottom] = points.reduce(
    (box, [x, y]) => [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)],
    [Infinity, Infinity, -Infinity, -Infinity],
  );
  return { left, top, right, bottom, width: right - left, height: bottom - top };
}

/** The points through a homography. They keep their times. */
export const allMapped = ({ a, b, c, d, e, f, m14, m24, m44 }, points) =>
  points.map(([x, y, seconds]) => {
    const depth = m14 * x + m24 * y + m44;
    return [(a * x + c * y + e) / depth, (b * x + d * y + f) / depth, seconds];
  });

export const mapped = (matrix, point) => allMapped(matrix, [point])[0];

function toPage({ onPage }) {
  const [a, b, c, d, e, f, g, h, i] = onPage;
  return new DOMMatrix(onPage.length ? [a, d, 0, g, b, e, 0, h, 0, 0, 1, 0, c, f, 0, i] : undefined);
}

/** From one character's frame to another's, which differ if the camera moved. */
export const between = (from, to) => toPage(to).inverse().multiply(toPage(from));
