// Starts the editor, and keeps it in step with the server.

import "./controls.js";
import "./frames.js";
import "./panel.js";
import "./picture.js";
import "./pointer.js";
import "./status.js";
import "./timeline.js";
import { visit } from "./actions.js";
import { go } from "./player.js";
import { inTurn, open, refresh } from "./server.js";
import { onChange, queue, showLabels, state, update } from "./state.js";
import { fitCharacter, fitFrame, turn } from "./view.js";

const [WHILE_TRACING, AT_REST] = [300, 2000]; // milliseconds between questions

let isNew = false;

/** Begin with the least certain stroke, or else with the finished page. */
function begin() {
  const [first] = queue();
  turn(state.labels.rotation);
  if (first) visit(first);
  else go(Infinity);
  if (first) fitCharacter(first.character);
  else fitFrame();
  update({ labels: state.labels }); // whose thumbnails are now upright
}

onChange((changes) => {
  if (changes.video) {
    isNew = true;
    turn(0);
    fitFrame();
  }
  if (changes.labels && isNew) {
    isNew = false;
    queueMicrotask(begin);
  }
});

function keepUp() {
  setTimeout(() => inTurn(() => refresh().then(keepUp)), state.tracing === null ? AT_REST : WHILE_TRACING);
}

// A line that is being drawn, or a text that is being typed, is no edit yet.
window.onbeforeunload = (event) => {
  const field = document.querySelector(":is(textarea, [type=text]):focus");
  if (state.saving || state.sketch?.points.length || field?.value !== field?.defaultValue) event.preventDefault();
};

showLabels(null);
inTurn(() => open(location.hash.slice(1)).then(keepUp));
