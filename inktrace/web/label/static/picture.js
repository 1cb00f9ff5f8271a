// Painting the frame, and the strokes over it. What the pen has yet to write is dashed.

import { $ } from "../static/dom.js";
import { colour, keepPainted } from "./canvas.js";
import { allMapped, distance, placeAt, pointAt } from "./geometry.js";
import { current, isSelected, isTimed, now, standing, state } from "./state.js";
import { onScreen, toScreen } from "./view.js";

const HEAD = 11; // the length of an arrowhead

function line(context, points, { ink, width, dash = [], halo = true }) {
  context.beginPath();
  for (const [x, y] of [points[0], ...points]) context.lineTo(x, y);
  context.lineTo(points.at(-1)[0] + 0.01, points.at(-1)[1]); // or a dot would not show
  context.setLineDash(dash);
  for (const [strokeStyle, lineWidth] of [...(halo ? [["#fffc", width + 2]] : []), [ink, width]]) {
    Object.assign(context, { strokeStyle, lineWidth }).stroke();
  }
  context.setLineDash([]);
}

function disc(context, [x, y], radius, fill, rim = "#fff") {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: fill, strokeStyle: rim, lineWidth: 2 }).fill();
  context.stroke();
}

/** The direction in which a line leaves its first point. */
function heading(points) {
  const [from, to] = [points[0], points.find((each) => distance(each, points[0]) > HEAD) ?? points.at(-1)];
  return Math.atan2(to[1] - from[1], to[0] - from[0]);
}

const step = ([x, y], angle, length) => [x + length * Math.cos(angle), y + length * Math.sin(angle)];

function paintStroke(context, { stroke, points }, seconds, isNumbered) {
  const chosen = isSelected(stroke);
  const style = { ink: colour(chosen ? "chosen" : standing(stroke)), width: chosen ? 3.5 : 2.5 };
  const place = isTimed(stroke) ? placeAt(points, seconds) : points.length - 1;
  const pen = pointAt(points, place);
  if (place < points.length - 1) line(context, [pen, ...points.slice(Math.ceil(place))], { ...style, width: style.width - 1, dash: [3, 6], halo: chosen });
  if (!(seconds < stroke.start)) line(context, [...points.slice(0, Math.ceil(place)), pen], style);
  if (isNumbered) {
    const [end, back] = [points.at(-1), heading(points.toReversed())];
    line(context, [step(end, back - 0.45, HEAD), end, step(end, back + 0.45, HEAD)], { ...style, halo: false });
    // Beside the start, which has to stay in sight.
    const badge = step(points[0], heading(points) - 2.3, 15);
    disc(context, points[0], 3, style.ink, style.ink);
    disc(context, badge, 9, style.ink);
    Object.assign(context, { fillStyle: "#fff" }).fillText(stroke.turn, badge[0], badge[1] + 0.5);
  }
  if (state.cut?.id === stroke.id) disc(context, pointAt(points, state.cut.place), 5, "#fff", style.ink);
  else if (stroke.start <= seconds && seconds <= stroke.end) disc(context, pen, 7, "#0000", style.ink);
}

function paintSketch(context, { points, cross }) {
  const [placed, ink] = [allMapped(toScreen(), points), "#c026d3"];
  if (placed.length) {
    line(context, placed, { ink, width: 2.5 });
    for (const each of [placed[0], placed.at(-1)]) disc(context, each, 4, ink);
  }
  if (!cross) return;
  for (const angle of [0, Math.PI / 2]) line(context, [step(cross, angle, -10), step(cross, angle, 10)], { ink, width: 1.5 });
}

function paint(context) {
  if (!state.video) return;
  const { picture, sketch, box } = state;
  if (picture?.bitmap) {
    const { a, b, c, d, e, f } = toScreen();
    context.save();
    context.transform(a, b, c, d, e, f);
    // A stroke's coordinates name the middle of a pixel.
    context.drawImage(picture.bitmap, -0.5, -0.5, ...state.video.size);
    context.restore();
  }
  Object.assign(context, { lineCap: "round", lineJoin: "round", font: "700 11px system-ui", textAlign: "center", textBaseline: "middle" });
  const [seconds, home] = [state.video.times[picture?.frame] ?? now(), current()];
  const shown = state.hidden ? [] : onScreen().sort((one, other) => isSelected(one.stroke) - isSelected(other.stroke));
  for (const each of shown) {
    const isNear = each.stroke.character === home || isSelected(each.stroke);
    context.globalAlpha = sketch ? 0.35 : isNear ? 1 : 0.65;
    paintStroke(context, each, seconds, isNear && !sketch);
  }
  context.globalAlpha = 1;
  if (sketch) paintSketch(context, sketch);
  if (box) Object.assign(context, { fillStyle: `${colour("chosen")}33` }).fillRect(box.left, box.top, box.width, box.height);
}

// A step is painted once, when its frame has come.
keepPainted($("picture"), paint, (changes) => !("frame" in changes) || changes.frame === state.picture?.frame);
