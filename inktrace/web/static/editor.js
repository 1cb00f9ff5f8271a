// The dialog in which one character is replayed, corrected or deleted.

import { $, html } from "./dom.js";
import { showCharacter } from "./ink.js";
import { t } from "./language.js";
import { complain, notify } from "./notices.js";
import { command, state } from "./server.js";

const dialog = $("editor");

/** The server is told what was shown, in case the text has changed meanwhile. */
let target;

export function remove(index, shown = state.characters[index].char) {
  command("delete", { index, shown }).catch(complain);
}

async function correct(char) {
  const learn = $("learn").checked;
  close();
  try {
    await command("correct", { ...target, char, learn });
    if (learn) notify("Remembered.", { seconds: 5 });
  } catch (error) {
    complain(error);
  }
}

function close() {
  $("learn").checked = false;
  dialog.close();
}

/** A tick counts however the dialog is left: for what was typed, or else for what is shown. */
function leave(event) {
  event.preventDefault();
  const char = $("typed").value.trim() || target.shown;
  if (!$("learn").checked) close();
  else if (char) correct(char);
  else $("other").reportValidity();
}

export function edit(index, onClose) {
  const character = state.characters[index];
  target = { index, shown: character.char };
  const buttons = character.candidates.map(([char, score], rank) => {
    const button = html(
      "button",
      { "aria-pressed": char === character.char },
      html("span", { class: "soft" }, String(rank + 1)),
      html("span", { class: "glyphs" }, char),
      html("span", { class: "soft" }, `${Math.round(100 * score)}%`),
    );
    button.onclick = () => correct(char);
    return button;
  });
  $("candidates").replaceChildren(...buttons);
  $("typed").value = "";
  $("typed").placeholder = t("Something else");
  $("learn").checked = false;
  $("teach").hidden = !state.setup.profile;
  dialog.onclose = () => onClose(index);
  dialog.showModal();
  showCharacter($("replay"), character.strokes)();
}

$("other").onsubmit = (event) => {
  event.preventDefault();
  correct($("typed").value);
};
$("delete").onclick = () => {
  close();
  remove(target.index, target.shown);
};
$("close").onclick = dialog.oncancel = leave;
dialog.onkeydown = ({ key, repeat, target: pressed }) => {
  if (!repeat && pressed !== $("typed") && /^[1-9]$/.test(key)) $("candidates").children[key - 1]?.click();
};
