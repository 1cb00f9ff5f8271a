// The line that is being drawn, to add, redraw or extend a stroke. Each point has its frame's time.

import { allMapped, between, distance, mapped } from "./geometry.js";
import { edit } from "./server.js";
import { current, now, select, selection, state, update } from "./state.js";
import { inFrame, middleOfScreen, toScreen } from "./view.js";

const APART = 3; // pixels of the screen between points, at the least
const NUDGE = 6; // the same for a step of the cross

/** Asking for the same again gives it up. */
export const begin = (name) =>
  update({ sketch: state.sketch?.name === name ? null : { name, points: [], stroke: selection()[0] }, playing: null });

export function put(onScreen) {
  if (!state.sketch) return;
  const { points } = state.sketch;
  const last = points.at(-1);
  if (last?.[2] === now() && distance(mapped(toScreen(), last), onScreen) < APART) return;
  points.push(inFrame([...onScreen, now()]));
  update();
}

const cross = () => (state.sketch.cross ??= middleOfScreen());

export const putAtCross = () => put(cross());

export function moveCross(right, down) {
  state.sketch.cross = [cross()[0] + NUDGE * right, cross()[1] + NUDGE * down];
  update();
}

export function takeBack() {
  state.sketch.points.pop();
  update();
}

/** A line that is refused stays, so that it need not be drawn again. */
export async function finish() {
  if (!state.sketch?.points.length) return update({ sketch: null });
  const [{ name, points }, home] = [state.sketch, current()];
  const stroke = name === "add" ? home?.strokes.at(-1) : state.sketch.stroke;
  const matrix = stroke ? between(home, stroke.character) : new DOMMatrix();
  const added = await edit(name, { strokes: [stroke?.id], line: allMapped(matrix, points) });
  update({ sketch: null });
  if (added.length) select(added);
}
