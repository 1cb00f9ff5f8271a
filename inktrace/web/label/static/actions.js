// All that a button or a key can do. The list of keys on the page is made from this table.

import { $ } from "../static/dom.js";
import { placeAt } from "./geometry.js";
import { frameAt, go, play } from "./player.js";
import { edit, open } from "./server.js";
import * as sketch from "./sketch.js";
import { current, isTimed, now, queue, select, selection, state, update } from "./state.js";
import { fitCharacter, fitFrame, reveal, showsWholeFrame, turn, zoom } from "./view.js";

const LEAD = 0.15; // seconds of a replay before and after the stroke

const always = () => true;
const hasVideo = () => state.video;
const hasLabels = () => state.labels;
const any = () => state.selected.size > 0;
const one = () => state.selected.size === 1;
const timed = () => any() && selection().every(isTimed);
const drawing = () => state.sketch;
const ids = (strokes) => ({ strokes: strokes.map((each) => each.id) });

/** Select a stroke, and show it as the pen finished it. */
export function visit(stroke) {
  select(stroke ? [stroke] : []);
  if (!stroke) return;
  if (isTimed(stroke)) go(frameAt(stroke.end));
  reveal(stroke);
}

async function confirm(strokes) {
  if (strokes.some((each) => !each.confirmed)) await edit("confirm", { ...ids(strokes), value: true });
  visit(queue()[0]);
}

function neighbour(step, adds) {
  const chosen = selection();
  const from = chosen.at(step > 0 ? -1 : 0);
  const next = from ? state.strokes[state.strokes.indexOf(from) + step] : current()?.strokes.at(step > 0 ? 0 : -1);
  if (!next) return;
  visit(next);
  if (adds) select([...chosen, next]);
}

async function split() {
  const [stroke] = selection();
  const last = stroke.points.length - 1;
  const at = state.cut?.place ?? (isTimed(stroke) ? placeAt(stroke.points, now()) : last / 2);
  if (!(at > 0 && at < last)) throw new Error("click the stroke where it is to be split, or step to that moment");
  select(await edit("split", { at }));
}

/** Selects what comes back or changes, so that one sees what was undone. */
async function revert(name) {
  const told = (each) => `${each.id} ${each.confirmed}`;
  const before = new Map(state.strokes.map((each) => [told(each), each.points]));
  await edit(name);
  const changed = state.strokes.filter((each) => before.get(told(each)) !== each.points);
  if (!changed.length) return;
  visit(changed[0]);
  select(changed);
}

function fit() {
  const character = selection()[0]?.character ?? current();
  if (character && showsWholeFrame()) fitCharacter(character);
  else fitFrame();
}

function type(field) {
  field.focus();
  field.select();
}

const otherVideo = (step) => state.videos[state.videos.findIndex((each) => each.key === state.key) + step];
const lastTime = () => state.video.times.at(-1);
const replay = () => play(selection()[0].start - LEAD, Math.min(selection().at(-1).end + LEAD, lastTime()));
const playOrPause = () => (state.playing ? go(state.frame) : play(now() < lastTime() ? now() : 0, lastTime()));

/** Of those that share a key, the first that `can` is taken. */
export const ACTIONS = [
  ["finish", ["Enter"], null, drawing, sketch.finish],
  ["put", ["Space"], null, drawing, sketch.putAtCross],
  ["take-back", ["Backspace", "Delete", "Ctrl+Z"], null, drawing, sketch.takeBack],
  ["give-up", ["Esc"], null, drawing, () => update({ sketch: null })],
  ["cross-left", ["Shift+←"], null, drawing, () => sketch.moveCross(-1, 0)],
  ["cross-right", ["Shift+→"], null, drawing, () => sketch.moveCross(1, 0)],
  ["cross-up", ["Shift+↑"], null, drawing, () => sketch.moveCross(0, -1)],
  ["cross-down", ["Shift+↓"], null, drawing, () => sketch.moveCross(0, 1)],

  ["confirm", ["Enter"], "Confirm, and go to the least certain stroke", () => any() || queue().length, () => confirm(selection())],
  ["confirm-all", ["C"], "The same for the whole character", any, () => confirm(selection().flatMap((each) => each.character.strokes))],
  ["doubt", ["U"], "Take a confirmation back", any, () => edit("confirm", { value: false })],
  ["join", ["J"], "Join the selected strokes, or this one and the next", any, () => edit("join")],
  ["split", ["S"], "Split where it was clicked, or at this frame", one, split],
  ["reverse", ["V"], "Reverse the direction", any, () => edit("reverse")],
  ["delete", ["Del", "Delete", "Backspace"], "Delete", any, () => edit("delete")],
  ["add", ["A"], "Add a stroke by drawing it", hasLabels, () => sketch.begin("add")],
  ["redraw", ["R"], "Draw this stroke again", one, () => sketch.begin("redraw")],
  ["extend", ["E"], "Draw a missing start or end", one, () => sketch.begin("extend")],
  ["set-start", ["I"], "The pen lands on this frame", one, () => edit("retime", { start: now() })],
  ["set-end", ["O"], "The pen lifts on this frame", one, () => edit("retime", { end: now() })],
  ["earlier", ["<"], "Change places with the stroke before", one, () => edit("reorder", { later: false })],
  ["later", [">"], "Change places with the stroke after", one, () => edit("reorder", { later: true })],
  ["group", ["G"], "Make the selected strokes one character", any, () => edit("group")],
  ["part", ["B"], "Start a character at this stroke, or take that break away", one, () => edit("part")],
  ["name", ["L"], "Type this character's label", any, () => type($("characters").querySelector("li:has([aria-pressed=true]) input"))],
  ["text", ["T"], "Type the whole text", hasLabels, () => type($("whole-text"))],
  ["undo", ["Ctrl+Z"], "Undo", () => state.labels?.canUndo, () => revert("undo")],
  ["redo", ["Ctrl+Y", "Ctrl+Shift+Z"], "Redo", () => state.labels?.canRedo, () => revert("redo")],
  ["save", ["Ctrl+S"], "Save without an edit", hasLabels, () => edit("save")],

  ["before", ["↑"], "Select the stroke before; with Shift, as well", hasLabels, () => neighbour(-1)],
  ["after", ["↓"], "Select the stroke after; with Shift, as well", hasLabels, () => neighbour(1)],
  ["also-before", ["Shift+↑"], null, hasLabels, () => neighbour(-1, true)],
  ["also-after", ["Shift+↓"], null, hasLabels, () => neighbour(1, true)],
  ["none", ["Esc"], "Select nothing, or stop drawing", any, () => select([])],
  ["back", ["←"], "One frame back; with Shift, ten", hasVideo, () => go(state.frame - 1)],
  ["forward", ["→"], "One frame on; with Shift, ten", hasVideo, () => go(state.frame + 1)],
  ["far-back", ["Shift+←"], null, hasVideo, () => go(state.frame - 10)],
  ["far-forward", ["Shift+→"], null, hasVideo, () => go(state.frame + 10)],
  ["to-start", ["["], "Go to the stroke's start", timed, () => go(frameAt(selection()[0].start))],
  ["to-end", ["]"], "Go to its end", timed, () => go(frameAt(selection().at(-1).end))],
  ["first", ["Home"], "Go to the first frame", hasVideo, () => go(0)],
  ["last", ["End"], "Go to the last frame", hasVideo, () => go(Infinity)],
  ["play", ["Space"], "Play or pause", hasVideo, playOrPause],
  ["replay", ["P"], "Replay the selected strokes", timed, replay],
  ["zoom-in", ["+", "="], "Zoom in", hasVideo, () => zoom(1.4)],
  ["zoom-out", ["-"], "Zoom out", hasVideo, () => zoom(1 / 1.4)],
  ["fit", ["F"], "Fit the whole frame, or the character", hasVideo, fit],
  ["turn", ["Q"], "Turn the view by a quarter", hasVideo, () => turn()],
  ["hide", ["H"], "Hide or show the strokes", hasVideo, () => update({ hidden: !state.hidden })],
  ["previous-video", ["PageUp"], "Open the video before", () => otherVideo(-1), () => open(otherVideo(-1).key)],
  ["next-video", ["PageDown"], "Open the next video", () => otherVideo(1), () => open(otherVideo(1).key)],
  ["help", ["?"], "Show this list", always, () => $("keys").showModal()],
].map(([name, keys, help, can, run]) => ({ name, keys, help, can, run }));
