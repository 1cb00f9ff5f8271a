// The strokes as bars in time. Dragging a bar, or an end of one, retimes it, and the video follows.

import { $ } from "../static/dom.js";
import { colour, follow, keepPainted, pointerAt, zoomOf } from "./canvas.js";
import { frameAt, go } from "./player.js";
import { edit, inTurn } from "./server.js";
import { isSelected, isTimed, now, onChange, select, standing, state, toggle, update } from "./state.js";
import { reveal } from "./view.js";

const canvas = $("timeline");
const [BARS, BAR, EDGE] = [24, 28, 10]; // pixels: above the bars, their height, and beside them
const GRIP = 6; // pixels from an end of a bar within which it is that end that is dragged
const USUAL_SECONDS = 8;
const TICKS = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800];
const shown = { from: 0, seconds: 1 };

const pixelsPerSecond = () => (canvas.clientWidth - 2 * EDGE) / shown.seconds;
export const xOf = (seconds) => EDGE + (seconds - shown.from) * pixelsPerSecond();
const timeAt = (x) => shown.from + (x - EDGE) / pixelsPerSecond();
const spanOf = (stroke) => (state.dragged?.id === stroke.id ? { ...stroke, ...state.dragged } : stroke);

function show(from, seconds = shown.seconds) {
  const whole = state.video.times.at(-1);
  shown.seconds = Math.min(Math.max(seconds, 0.5), whole);
  shown.from = Math.max(0, Math.min(from, whole - shown.seconds));
}

function paintRuler(context) {
  const tick = TICKS.find((each) => each * pixelsPerSecond() > 60) ?? 3600;
  context.fillStyle = colour("rule");
  for (let frame = frameAt(shown.from); pixelsPerSecond() > 100 && xOf(state.video.times[frame]) < canvas.clientWidth; frame++) {
    context.fillRect(xOf(state.video.times[frame]) - 0.5, BARS - 6, 1, 4);
  }
  for (let count = Math.floor(shown.from / tick); xOf(count * tick) < canvas.clientWidth; count++) {
    const x = xOf(count * tick);
    Object.assign(context, { fillStyle: colour("rule") }).fillRect(x - 0.5, 0, 1, canvas.clientHeight);
    Object.assign(context, { fillStyle: colour("soft") }).fillText(`${+(count * tick).toFixed(2)} s`, x + 4, 10);
  }
}

function paintCharacter(context, { strokes, char, kind }) {
  const spans = strokes.filter(isTimed).map(spanOf);
  const [left, right] = [xOf(spans[0]?.start), xOf(spans.at(-1)?.end)];
  if (!(right > 0 && left < canvas.clientWidth)) return;
  for (const stroke of spans) {
    const [x, width] = [xOf(stroke.start), Math.max(xOf(stroke.end) - xOf(stroke.start), 3)];
    context.beginPath();
    context.roundRect(x, BARS, width, BAR, 4);
    Object.assign(context, { fillStyle: colour(isSelected(stroke) ? "chosen" : standing(stroke)) }).fill();
    Object.assign(context, { strokeStyle: colour("card") }).stroke();
    if (width > 14) Object.assign(context, { fillStyle: "#fff" }).fillText(stroke.turn, x + width / 2, BARS + BAR / 2 + 1);
  }
  context.fillStyle = colour("soft");
  context.fillRect(left, BARS + BAR + 4, right - left, 2);
  const middle = (Math.max(left, 0) + Math.min(right, canvas.clientWidth)) / 2;
  context.fillText(char || (kind === "text" ? "" : kind), middle, BARS + BAR + 17);
}

keepPainted(canvas, (context) => {
  if (!state.video) return;
  Object.assign(context, { font: "11px system-ui", textBaseline: "middle" });
  paintRuler(context);
  Object.assign(context, { font: "600 12px system-ui", textAlign: "center" });
  for (const character of state.labels?.characters ?? []) paintCharacter(context, character);
  Object.assign(context, { fillStyle: colour("ink") }).fillRect(xOf(now()) - 1, 0, 2, canvas.clientHeight);
});

/** The stroke under a point, and which of its times a drag from there changes. */
function barAt([x, y]) {
  if (y < BARS || y > BARS + BAR) return null;
  const away = (each) => Math.max(xOf(each.start) - x, x - xOf(each.end), 0);
  const near = state.strokes.filter((each) => away(each) <= GRIP);
  const stroke = near.sort((one, other) => away(one) - away(other) || isSelected(other) - isSelected(one))[0];
  if (!stroke) return null;
  const [left, right] = [xOf(stroke.start), xOf(stroke.end)];
  const grip = Math.min(GRIP, (right - left) / 3);
  return { stroke, ends: x < left + grip ? ["start"] : x > right - grip ? ["end"] : ["start", "end"] };
}

function dragBar(press, { stroke, ends }) {
  const from = timeAt(pointerAt(press)[0]);
  const drag = ([x]) => {
    const frame = frameAt(stroke[ends[0]] + timeAt(x) - from);
    const times = Object.fromEntries(ends.map((end) => [end, stroke[end] - stroke[ends[0]] + state.video.times[frame]]));
    if ((times.start ?? stroke.start) >= (times.end ?? stroke.end)) return;
    update({ dragged: { id: stroke.id, ...times } });
    go(frame);
  };
  const drop = (times) => edit("retime", { strokes: [stroke.id], ...times }).finally(() => update({ dragged: null }));
  select([stroke]);
  reveal(stroke);
  follow(press, drag, () => (state.dragged ? inTurn(drop.bind(null, state.dragged)) : go(frameAt(from))));
}

canvas.onpointerdown = (press) => {
  if (!state.video || press.button) return;
  const bar = !state.sketch && barAt(pointerAt(press));
  const scrub = ([x]) => go(frameAt(timeAt(x)));
  if (bar) return press.shiftKey ? toggle(bar.stroke) : dragBar(press, bar);
  scrub(pointerAt(press));
  follow(press, scrub);
};

canvas.onpointermove = (event) => {
  if (!state.video || event.buttons) return;
  canvas.style.cursor = ["", "ew-resize", "move"][barAt(pointerAt(event))?.ends.length ?? 0];
};

canvas.onwheel = (event) => {
  event.preventDefault();
  if (!state.video) return;
  const [x] = pointerAt(event);
  const under = timeAt(x);
  show(shown.from, shown.seconds / zoomOf(event));
  show(shown.from + under - timeAt(x) + event.deltaX / pixelsPerSecond());
  update();
};

onChange((changes) => {
  if (changes.video) show(0, USUAL_SECONDS);
  if (!state.video || !("frame" in changes)) return;
  // A small step only nudges it, so that what is being dragged stays near the pointer.
  const beyond = Math.min(now() - shown.from, 0) || Math.max(now() - shown.from - shown.seconds, 0);
  const isJump = Math.abs(beyond) > 0.03 * shown.seconds && !canvas.matches(":active");
  show(isJump ? now() - shown.seconds / 2 : shown.from + beyond);
});
