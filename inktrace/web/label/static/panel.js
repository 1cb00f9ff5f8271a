// Beside the picture: the strokes to look at next, the selected one's times, and the text.

import { $, html, setText, svg } from "../static/dom.js";
import { visit } from "./actions.js";
import { boxOf } from "./geometry.js";
import { edit, inTurn } from "./server.js";
import { onChange, queue, selection, standing, state, toggle } from "./state.js";
import { upright } from "./view.js";

const IN_QUEUE = 5;
const KINDS = { text: "Text", drawing: "Drawing", deleted: "Struck out" };

const percent = (stroke) => `${Math.round(100 * stroke.certainty)}%`;
const nameOf = ({ turn, character }) => `Stroke ${turn} of ${character.char || `character ${character.number}`}`;
const verdict = (stroke) => (stroke.confirmed ? "confirmed" : `${percent(stroke)} certain`);
const withId = (id) => state.strokes.find((each) => each.id === id);

function strokeButton(stroke, ...children) {
  const title = `Stroke ${stroke.turn} of character ${stroke.character.number}, ${verdict(stroke)}`;
  // ↑ and ↓ reach the strokes, which leaves Tab for going from label to label.
  const button = html("button", { class: standing(stroke), tabindex: -1, title, "aria-label": title, "data-id": stroke.id }, ...children);
  button.onclick = ({ shiftKey }) => inTurn(() => (shiftKey ? toggle : visit)(withId(stroke.id)));
  return button;
}

/** Its character, in which it is drawn last. */
function thumbnail(stroke) {
  const lines = [...stroke.character.strokes, stroke].map((each) => upright(each.points));
  const { left, top, width, height } = boxOf(lines.flat());
  const margin = 0.1 * Math.max(width, height, 10);
  const viewBox = [left - margin, top - margin, width + 2 * margin, height + 2 * margin].join(" ");
  const paths = lines.map((line) => svg("path", { d: `M${line.map((each) => each.slice(0, 2)).join(" ")}h0.01` }));
  return svg("svg", { class: "paper", viewBox }, ...paths);
}

function showQueue() {
  const [waiting, all] = [queue(), state.strokes.length];
  setText($("left"), all ? `${all - waiting.length} of ${all} confirmed` : "");
  Object.assign($("progress"), { max: all || 1, value: all - waiting.length });
  $("queue").replaceChildren(...waiting.slice(0, IN_QUEUE).map((each) => strokeButton(each, thumbnail(each), percent(each))));
  if (state.labels && !waiting.length) $("queue").append(html("p", {}, all ? "Every stroke is confirmed." : "There are no strokes. Press Add to draw one."));
}

/** `defaultValue` is what Esc puts back. What is being typed is left alone. */
function fill(field, value) {
  if (field !== document.activeElement || field.value === field.defaultValue) field.value = field.defaultValue = value;
}

/** `ask` gives the edit. It is not made if the video has changed by its turn. */
function onEntry(field, ask) {
  field.onchange = () => {
    const [key, asked] = [state.key, ask(field.value)];
    inTurn(() => key === state.key && edit(...asked));
  };
}

function characterRow(character) {
  const strokes = [character.strokes[0].id];
  const label = html("input", { type: "text", class: "glyphs", list: "guesses", "aria-label": `Label of character ${character.number}` });
  const kind = html("select", { "aria-label": `Kind of character ${character.number}` }, ...Object.entries(KINDS).map(([value, name]) => html("option", { value }, name)));
  label.onfocus = () => $("guesses").replaceChildren(...character.guesses.map((value) => html("option", { value })));
  onEntry(label, (char) => ["name", { strokes, char }]);
  onEntry(kind, (kind) => ["classify", { strokes, kind }]);
  return html("li", {}, label, kind, html("div", {}, ...character.strokes.map((each) => strokeButton(each, each.turn))));
}

/** A row that is the same stays, and keeps the focus. */
function showCharacters() {
  const [list, characters] = [$("characters"), state.labels?.characters ?? []];
  characters.forEach((character, number) => {
    const shows = JSON.stringify([character.guesses, character.strokes.map((each) => [each.id, verdict(each)])]);
    let row = list.children[number];
    if (row?.dataset.shows !== shows) {
      const old = row;
      (row = characterRow(character)).dataset.shows = shows;
      old ? old.replaceWith(row) : list.append(row);
    }
    fill(row.firstChild, character.char);
    row.children[1].value = character.kind;
  });
  while (list.children.length > characters.length) list.lastChild.remove();
}

function showSelection() {
  const chosen = selection();
  const [only] = chosen.length === 1 ? chosen : [];
  const name = only ? nameOf(only) : chosen.length ? `${chosen.length} strokes` : "No stroke is selected";
  $("chosen-name").replaceChildren(name, html("span", { class: "soft" }, only ? verdict(only) : ""));
  for (const end of ["start", "end"]) {
    fill($(end), only?.[end]?.toFixed(3) ?? "");
    $(end).disabled = !only;
  }
  for (const each of $("panel").querySelectorAll("[data-id]")) each.ariaPressed = state.selected.has(+each.dataset.id);
  if (chosen.length) $("characters").querySelector("[aria-pressed=true]").scrollIntoView({ block: "nearest", container: "nearest" });
}

function showText({ text = "", spelt = "", moving, running }) {
  fill($("whole-text"), text);
  $("misfit").hidden = text === spelt;
  [$("moving").checked, $("running").checked] = [moving, running];
  for (const id of ["whole-text", "moving", "running"]) $(id).disabled = !state.labels;
}

onEntry($("whole-text"), (text) => ["text", { text }]);
for (const end of ["start", "end"]) onEntry($(end), (value) => ["retime", { strokes: [...state.selected], [end]: parseFloat(value) }]);
for (const id of ["moving", "running"]) onEntry($(id), () => ["flags", { moving: $("moving").checked, running: $("running").checked }]);

onChange((changes) => {
  if ("labels" in changes) {
    showQueue();
    showCharacters();
    showText(state.labels ?? {});
  }
  if ("labels" in changes || changes.selected) showSelection();
});
