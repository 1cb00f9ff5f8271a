// What the picture and the timeline have in common.

import { onChange } from "./state.js";

const style = getComputedStyle(document.documentElement);

export const colour = (name) => style.getPropertyValue(`--${name}`);

/** Has `paint` called, with a blank context in CSS pixels, before the screen shows a change that `matters`. */
export function keepPainted(canvas, paint, matters = () => true) {
  let isDue = false;
  const repaint = () => {
    isDue = false;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((each) => Math.round(each * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    paint(context);
  };
  onChange((changes) => matters(changes) && (isDue ||= requestAnimationFrame(repaint)));
  new ResizeObserver(repaint).observe(canvas);
}

export function pointerAt(event) {
  const { left, top } = event.currentTarget.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

const SLIP = 4; // pixels by which a click may move

/** From a press on: `move` gets each point once it is a drag, and `end` is told whether it was. */
export function follow(press, move, end = () => {}) {
  const [canvas, [x, y], listening] = [press.currentTarget, pointerAt(press), new AbortController()];
  const listen = (type, listener) => canvas.addEventListener(type, listener, { signal: listening.signal });
  let isDrag = false;
  canvas.setPointerCapture(press.pointerId);
  listen("pointermove", (event) => {
    const point = pointerAt(event);
    if ((isDrag ||= Math.hypot(point[0] - x, point[1] - y) > SLIP)) move(point);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    listen(type, () => {
      listening.abort();
      end(isDrag);
    });
  }
}

/** By how much a turn of the wheel, or a pinch, magnifies. */
export const zoomOf = (event) => Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002));
