// The text so far. It is one stop for the Tab key, and the arrows move within it.

import { $, html, svg } from "./dom.js";
import { edit, remove } from "./editor.js";
import { fitted, pathOf } from "./ink.js";
import { t } from "./language.js";
import { complain, notify } from "./notices.js";
import { command, onChange, request, state } from "./server.js";

const box = $("text");
const buttonAt = (index) => box.children[index]?.lastChild;
const indexOf = (button) => [...box.children].indexOf(button.parentNode);

const label = (button) =>
  button.setAttribute("aria-label", t(button.classList.contains("deleted") ? "Deleted writing" : "Drawing"));

/** With the space or line break before it, so that the box's text is the text. */
function element(character, follows) {
  const button = html("span", { role: "button", tabindex: -1 });
  button.classList.toggle("unsettled", !character.settled);
  if (character.drawing) {
    const path = svg("path", { d: fitted(character.strokes).map(pathOf).join("") });
    button.append(svg("svg", { viewBox: "0 0 100 100" }, path));
    button.classList.toggle("deleted", character.deleted);
    label(button);
  } else button.append(character.char || "\ufffd");
  const before = character.first ? "\n" : character.before;
  return html("span", {}, follows ? before : "", button);
}

function redraw({ keep, add }) {
  const focused = box.contains(document.activeElement) ? indexOf(document.activeElement) : -1;
  const atEnd = box.scrollTop + box.clientHeight >= box.scrollHeight - 20;
  while (box.children.length > keep) box.lastChild.remove();
  add.forEach((each, index) => box.append(element(each, keep + index > 0)));
  if (focused >= 0) focusCharacter(focused);
  else {
    makeTabStop(box.children.length - 1);
    if (atEnd) box.scrollTop = box.scrollHeight;
  }
  for (const id of ["copy", "download", "clear"]) $(id).disabled = !box.children.length;
}

function makeTabStop(index) {
  box.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
  const button = buttonAt(Math.max(0, Math.min(index, box.children.length - 1)));
  button?.setAttribute("tabindex", 0);
  return button;
}

const focusCharacter = (index) => makeTabStop(index)?.focus();

box.onclick = ({ target }) => {
  const button = target.closest("[role=button]");
  if (button) edit(indexOf(button), focusCharacter);
};

box.onkeydown = (event) => {
  if (event.target === box || event.altKey || event.ctrlKey || event.metaKey) return;
  const index = indexOf(event.target);
  const moves = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: Infinity };
  if (event.key in moves) focusCharacter(moves[event.key]);
  else if (event.key === "Enter" || event.key === " ") edit(index, focusCharacter);
  else if (event.key === "Delete" || event.key === "Backspace") remove(index);
  else return;
  event.preventDefault();
};

$("copy").onclick = async () => {
  try {
    await navigator.clipboard.writeText(box.textContent);
    notify("Copied.", { seconds: 2 });
  } catch {
    getSelection().selectAllChildren(box);
    notify("The text is selected: copy it with the keyboard or the menu.", { seconds: 8 });
  }
};

$("download").onclick = async () => {
  const ending = $("format").value;
  try {
    const href = URL.createObjectURL(await (await request(`download?as=${ending}`)).blob());
    html("a", { href, download: `inktrace${ending}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    complain(error);
  }
};

$("clear").onclick = () => {
  const { output } = state.setup;
  const question = output
    ? t("Delete all this text, from the page and from {}? Undo brings it back.", output)
    : t("Delete all the text? Undo brings it back.");
  if (confirm(question)) command("clear").catch(complain);
};

$("undo").onclick = () => command("undo").catch(complain);
addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z";
  if (!isUndo || $("write").hidden || $("editor").open) return;
  event.preventDefault();
  $("undo").click();
});

onChange((changes) => {
  if (changes.text) redraw(changes.text);
  if (changes.language) {
    box.querySelectorAll("[aria-label]").forEach(label);
  }
  $("undo").disabled = !state.canUndo;
  // The same code point is drawn differently in Chinese and in Japanese.
  if (changes.lang) document.querySelectorAll("#text, .glyphs, #candidates").forEach((each) => {
    if (state.lang === "all") each.removeAttribute("lang");
    else each.lang = state.lang;
  });
});
