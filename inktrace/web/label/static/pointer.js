// The mouse on the picture: selecting, drawing, and moving the view.

import { $ } from "../static/dom.js";
import { follow, pointerAt, zoomOf } from "./canvas.js";
import { boxOf, nearest, pointAt } from "./geometry.js";
import { frameAt, go } from "./player.js";
import { inTurn } from "./server.js";
import { finish, put } from "./sketch.js";
import { isSelected, isTimed, select, selection, state, toggle, update } from "./state.js";
import { hold, inFrame, onScreen, zoom } from "./view.js";

const canvas = $("picture");
const REACH = 12; // pixels from a stroke within which a click is on it

function strokeAt(point) {
  const found = onScreen().map(({ stroke, points }) => ({ stroke, ...nearest(points, point) }));
  return found.filter((each) => each.away < REACH).sort((one, other) => one.away - other.away)[0];
}

function click(point, adds) {
  const { stroke, place } = strokeAt(point) ?? {};
  if (adds) return stroke && toggle(stroke);
  if (!stroke || !isSelected(stroke) || state.selected.size > 1) return select(stroke ? [stroke] : []);
  if (isTimed(stroke)) go(frameAt(pointAt(stroke.points, place)[2]));
  update({ cut: { id: stroke.id, place } });
}

function selectBox() {
  const { left, top, right, bottom } = state.box;
  const isInside = ([x, y]) => left <= x && x <= right && top <= y && y <= bottom;
  const inside = onScreen().filter(({ points }) => points.filter(isInside).length > points.length / 2);
  update({ box: null });
  select([...selection(), ...inside.map((each) => each.stroke)]);
}

canvas.onpointerdown = (press) => {
  if (!state.video) return;
  const [from, adds] = [pointerAt(press), press.shiftKey || press.ctrlKey || press.metaKey];
  if (state.sketch && press.button === 0) {
    const isFirst = !state.sketch.points.length;
    put(from);
    follow(press, put, (isDrag) => isDrag && isFirst && inTurn(finish));
  } else if (adds) {
    const stretch = (point) => update({ box: boxOf([from, point]) });
    follow(press, stretch, (isDrag) => (isDrag ? selectBox() : inTurn(() => click(from, true))));
  } else {
    follow(press, hold.bind(null, inFrame(from)), (isDrag) => isDrag || press.button || inTurn(() => click(from)));
  }
};

canvas.ondblclick = () => inTurn(finish);
canvas.oncontextmenu = () => !state.sketch; // where the right button moves the picture

canvas.onpointermove = (event) => {
  if (!state.video || event.buttons) return;
  canvas.style.cursor = state.sketch ? "crosshair" : strokeAt(pointerAt(event)) ? "pointer" : "grab";
};

canvas.onwheel = (event) => {
  event.preventDefault();
  if (state.video) zoom(zoomOf(event), pointerAt(event));
};
