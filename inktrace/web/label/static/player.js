// Which frame is on show: stepping and playing.

import { $ } from "../static/dom.js";
import { state, update } from "./state.js";

/** The frame nearest to a time. */
export function frameAt(seconds) {
  const { times } = state.video;
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = times[middle] <= seconds ? [middle, high] : [low, middle];
  }
  return seconds - times[low] <= times[high] - seconds ? low : high;
}

export function go(frame, playing = null) {
  update({ frame: Math.max(0, Math.min(frame, state.video.times.length - 1)), playing, cut: null });
}

export function play(from, to) {
  const playing = {};
  let [seconds, before] = [from, performance.now()];
  const tick = () => {
    if (state.playing !== playing) return;
    seconds += ((performance.now() - before) / 1000) * $("speed").value;
    before = performance.now();
    go(frameAt(Math.min(seconds, to)), seconds < to ? playing : null);
    requestAnimationFrame(tick);
  };
  update({ playing });
  tick();
}
