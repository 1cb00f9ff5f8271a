// What the page says: the video, the frame, whether all is saved, and what to do next.

import { $, html, setText } from "../static/dom.js";
import { go } from "./player.js";
import { inTurn, open } from "./server.js";
import { now, onChange, queue, state, update } from "./state.js";

const COMPLAINT_LASTS = 6000;
const HOW = "Drag, or click along it and press Enter. Step on between clicks to time it too.";
const DRAWING = {
  add: `Draw the new stroke as the pen went. ${HOW}`,
  redraw: `Draw the stroke again as the pen went. ${HOW}`,
  extend: `Draw what is missing at either end. ${HOW}`,
};

const sentence = (text) => text.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));

function hint() {
  const { sketch, tracing, labels, picture } = state;
  if (sketch) return DRAWING[sketch.name];
  if (tracing !== null) return `Tracing the strokes: ${Math.round(100 * tracing)}%`;
  if (picture?.fault) return picture.fault;
  if (!labels || labels.canUndo || labels.canRedo || !queue().length) return labels?.canUndo ? "" : labels?.notes.join("; ");
  return "Press Enter if the blue stroke is right, or mend it. P replays it.";
}

function saved() {
  const { labels, saving } = state;
  if (!labels) return "";
  if (saving) return "Saving…";
  if (!labels.file) return "The first edit saves the labels";
  return `Saved in ${labels.file}` + (labels.copy ? `; the earlier file is ${labels.copy}` : "");
}

function showVideos() {
  const remark = ({ bad, left }) => (bad ? " (cannot be opened)" : left ? ` (${left} to confirm)` : left === 0 ? " ✓" : "");
  const own = state.videos.find((each) => each.key === state.key);
  if (own && state.labels) own.left = queue().length;
  $("videos").replaceChildren(...state.videos.map((each) => html("option", { value: each.key }, each.name + remark(each))));
  $("videos").value = state.key;
  if (own) document.title = `${own.name} · inktrace label`;
}

$("videos").onchange = ({ target: { value } }) => inTurn(() => open(value));
$("scrubber").oninput = ({ target }) => state.video && go(+target.value);

let fading;

onChange((changes) => {
  if (changes.complaint) {
    clearTimeout(fading);
    fading = setTimeout(update, COMPLAINT_LASTS, { complaint: null });
  }
  if (changes.saving || changes.sketch) state.complaint = null;
  if (changes.videos || changes.labels) showVideos();
  const said = state.complaint || hint() || "";
  setText($("hint"), sentence(said));
  Object.assign($("hint"), { hidden: !said, className: state.complaint ? "bad" : "" });
  setText($("problem"), state.problem ?? "");
  $("problem").hidden = !state.problem;
  setText($("saved"), saved());
  const last = (state.video?.times.length ?? 1) - 1;
  Object.assign($("scrubber"), { max: last, value: state.frame });
  setText($("clock"), state.video ? `${now().toFixed(3)} s · frame ${state.frame} of ${last}` : "");
});
