// Which part of the frame is on the screen, how large, and which way up.

import { $ } from "../static/dom.js";
import { allMapped, between, boxOf, mapped } from "./geometry.js";
import { around, current, state, update } from "./state.js";

const canvas = $("picture");
const MOST_ZOOM = 24;
const LEAST_SHOWN = 0.12; // of the frame's longer side, so that a full stop has some paper around it
const view = { middle: [0, 0], scale: 1, turn: 0 };

export const middleOfScreen = () => [canvas.clientWidth / 2, canvas.clientHeight / 2];

/** From the frame to the screen. */
export const toScreen = () =>
  new DOMMatrix().translate(...middleOfScreen()).rotate(view.turn).scale(view.scale).translate(-view.middle[0], -view.middle[1]);

export const inFrame = (point) => mapped(toScreen().inverse(), point);

/** The strokes that are on show, each with its points on the screen. */
export function onScreen() {
  const [home, screen] = [current(), toScreen()];
  return around().map((stroke) => ({ stroke, points: allMapped(screen.multiply(between(stroke.character, home)), stroke.points) }));
}

export const upright = (points) => allMapped(new DOMMatrix().rotate(view.turn), points);

function scaleFor(points, share) {
  const [{ width, height }, least] = [boxOf(upright(points)), LEAST_SHOWN * Math.max(...state.video.size)];
  return share * Math.min(canvas.clientWidth / Math.max(width, least), canvas.clientHeight / Math.max(height, least));
}

const wholeFrame = () => [[0, 0], state.video.size];

function fit(points, share) {
  const { left, top, width, height } = boxOf(points);
  const scale = Math.max(scaleFor(points, share), scaleFor(wholeFrame(), 1));
  Object.assign(view, { middle: [left + width / 2, top + height / 2], scale });
  update();
}

export const fitFrame = () => fit(wholeFrame(), 1);

export const fitCharacter = (character) => fit(character.strokes.flatMap((each) => each.points), 0.66);

export const showsWholeFrame = () => view.scale <= 1.01 * scaleFor(wholeFrame(), 1);

/** Fit its character, unless the stroke is well in sight already. */
export function reveal(stroke) {
  const { left, top, right, bottom } = boxOf(allMapped(toScreen(), stroke.points));
  const margin = Math.min(left, top, canvas.clientWidth - right, canvas.clientHeight - bottom);
  if (margin < 30) fitCharacter(stroke.character);
}

export function turn(degrees = view.turn + 90) {
  view.turn = degrees % 360;
  update();
}

/** Move the picture so that a point of the frame lies under a point of the screen. */
export function hold(point, under) {
  const there = inFrame(under);
  view.middle = view.middle.map((each, axis) => Math.max(0, Math.min(each + point[axis] - there[axis], state.video.size[axis])));
  update();
}

export function zoom(factor, about = middleOfScreen()) {
  const point = inFrame(about);
  view.scale = Math.max(scaleFor(wholeFrame(), 0.8), Math.min(view.scale * factor, MOST_ZOOM));
  hold(point, about);
}
