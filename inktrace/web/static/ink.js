// Strokes as SVG. A stroke is a list of [x, y].

import { svg } from "./dom.js";

const SPEED = 110; // hundredths of a character a second
const LIFT = 180; // milliseconds between strokes
const NUMBERED = 40; // with more strokes, the numbers would hide them

export const pathOf = (stroke) => `M${stroke.join("L")}l0,0`;

export function boxOf(strokes) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of strokes.flat()) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

/** Centred in a square of 100, with a margin. */
export function fitted(strokes) {
  const box = boxOf(strokes);
  const scale = 76 / (Math.max(box.width, box.height) || 1);
  return strokes.map((each) => each.map(([x, y]) => [50 + (x - box.x) * scale, 50 + (y - box.y) * scale]));
}

/** Just before the stroke's start, so that it also shows the direction. */
function numberOf(stroke, index) {
  const [x, y] = stroke[0];
  const [nextX, nextY] = stroke.find(([a, b]) => Math.hypot(a - x, b - y) > 4) ?? stroke.at(-1);
  const back = 6.5 / (Math.hypot(nextX - x, nextY - y) || 1);
  return svg("text", { x: x - (nextX - x) * back, y: y - (nextY - y) * back }, String(index + 1));
}

/** Fill a button's picture with a character, which a press replays. Returns the replay. */
export function showCharacter(button, ink, faulty = []) {
  const picture = button.querySelector("svg");
  const strokes = fitted(ink);
  const paths = strokes.map((each, index) =>
    svg("path", { d: pathOf(each), pathLength: 1, class: faulty.includes(index) ? "stroke faulty" : "stroke" }),
  );
  picture.setAttribute("viewBox", "0 0 100 100");
  picture.replaceChildren(
    svg("path", { d: "M50 0V100M0 50H100", class: "guide" }),
    svg("path", { d: strokes.map(pathOf).join(""), class: "ghost" }),
    ...paths,
    ...(strokes.length <= NUMBERED ? strokes.map(numberOf) : []),
  );
  return (button.onclick = () => replay(paths));
}

/** Returns how many milliseconds it takes. */
function replay(paths) {
  let delay = LIFT;
  for (const path of paths) {
    const duration = 120 + (1000 * path.getTotalLength()) / SPEED;
    for (const old of path.getAnimations()) old.cancel();
    // Past 1, or the round cap would show as a dot before the stroke's turn.
    path.animate({ strokeDashoffset: [1.01, 0] }, { delay, duration, fill: "backwards" });
    delay += duration + LIFT;
  }
  return delay;
}
