// Ties keys and buttons to the actions.

import { $, html, setText } from "../static/dom.js";
import { ACTIONS } from "./actions.js";
import { inTurn } from "./server.js";
import { onChange, state } from "./state.js";

const NAMES = { " ": "Space", Escape: "Esc", ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

function keyOf({ key, ctrlKey, metaKey, shiftKey, altKey }) {
  const name = NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key);
  // Shift and AltGr are how a sign is typed, and then no modifiers.
  if (/^[!-@[-`{-~]$/.test(name) && !metaKey && (altKey || !ctrlKey)) return name;
  return `${altKey ? "Alt+" : ""}${ctrlKey || metaKey ? "Ctrl+" : ""}${shiftKey ? "Shift+" : ""}${name}`;
}

const take = (actions) => inTurn(() => actions.find((each) => each.can())?.run());

document.onkeydown = (event) => {
  const [key, { target }] = [keyOf(event), event];
  if ($("keys").open || event.isComposing) return;
  if (target.matches("textarea, input:is([type=text], [type=number])")) {
    if (key !== "Enter" && key !== "Esc" && key !== "Ctrl+S") return;
    if (key === "Esc") target.value = target.defaultValue;
    event.preventDefault();
    return $("picture").focus();
  }
  // A control that Tab has reached keeps the keys that work it.
  if (target.matches("button, input, select") && ["Enter", "Space"].includes(key)) return;
  if (target.matches("select") && key.length === 1) return;
  const actions = ACTIONS.filter((each) => each.keys.includes(key));
  if (!actions.length) return;
  event.preventDefault();
  // Holding Enter down would confirm strokes that nobody has seen.
  if (!event.repeat || /[←→↑↓+=-]$/.test(key)) take(actions);
};

// What the mouse has used gives the keys back.
document.onclick = (event) => event.detail && event.target.closest("main :is(button, [type=checkbox], [type=range]), header button") && $("picture").focus();
document.onchange = ({ target }) => target.matches("select") && $("picture").focus();
// First of all, so that a time that was typed goes to the stroke that it was typed for.
$("timeline").addEventListener("pointerdown", () => $("picture").focus(), { capture: true });
$("keys").onclose = () => $("picture").focus();

const named = (...names) => ACTIONS.filter((each) => names.includes(each.name));
const buttons = [...document.querySelectorAll("[data-action]")].map((button) => {
  const { action: name } = button.dataset;
  const [{ help, keys }] = named(name);
  const actions = name === "confirm" ? named("finish", name) : named(name);
  button.title = `${help} (${keys[0]})`;
  if (!button.ariaLabel && keys[0].length < 6) button.append(html("kbd", { "aria-hidden": true }, keys[0]));
  button.onclick = () => take(actions);
  return { button, name, actions };
});

$("key-list").append(
  ...ACTIONS.filter((each) => each.help).map(({ keys, help }) =>
    html("div", {}, html("dt", {}, html("kbd", {}, keys[0])), html("dd", {}, help)),
  ),
);

onChange(() => {
  for (const { button, name, actions } of buttons) {
    button.disabled = !actions.some((each) => each.can());
    if (["add", "redraw", "extend"].includes(name)) button.ariaPressed = state.sketch?.name === name;
    if (name === "hide") button.ariaPressed = Boolean(state.hidden);
    if (name === "play") setText(button.firstChild, state.playing ? "Pause" : "Play");
    if (name === "confirm") setText(button.firstChild, state.sketch ? "Finish" : "Confirm");
  }
});
