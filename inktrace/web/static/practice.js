// Practice: the character to write, and the verdict on the last one.

import { $, html, remembered, setText } from "./dom.js";
import { showCharacter } from "./ink.js";
import { language, t } from "./language.js";
import { complain, notify } from "./notices.js";
import { command, onChange, state } from "./server.js";

const FAULTS = {
  order: "Stroke {} was written out of turn.",
  direction: "Stroke {} was drawn backwards.",
  missing: "Stroke {} is missing.",
  extra: "Your stroke {} is extra.",
  joined: "Stroke {} was joined: lift the pen between them.",
  split: "Stroke {} was split: keep the pen down.",
};
const REST = 1500; // milliseconds between showings of the stroke order
const calm = matchMedia("(prefers-reduced-motion: reduce)");

let shown = {};
let nextShowing;

/** Why an attempt with no fault is not known to be right. */
function doubt(unchecked) {
  const [, one, other] = unchecked.match(/could be (.+) or (.+)/) ?? [];
  if (one) return t("It could be {} or {}. Make the difference plainer.", one, other);
  if (unchecked.includes("no standard")) return t("This form has no standard stroke order. Write it as it is shown.");
  return t("It could not be seen well enough. Write it again, a little larger.");
}

/** The server's sentences say more, but are only in English. */
function sentences({ faults, unsure, unlike, unchecked, instead, char }) {
  if (unlike && instead) return [t("This is another character: {}.", instead)];
  if (unlike) return [t("This does not look like {}.", char)];
  const said = faults.map(({ kind, message }) => {
    if (language === "en") return `${message[0].toUpperCase()}${message.slice(1)}.`;
    const numbers = faults.filter((each) => each.message === message).map((each) => each.stroke);
    return t(FAULTS[kind], numbers.join("、"));
  });
  if (unsure.length) said.push(t("Not seen well enough to judge: stroke {}.", unsure.join(", ")));
  if (instead) said.push(t("As written, it is another character: {}.", instead));
  if (unchecked) said.push(doubt(unchecked));
  return [...new Set(said)];
}

function showVerdict(attempt) {
  $("verdict").hidden = !attempt;
  if (!attempt) return;
  const { right, wrong, char, faults, strokes, standard } = attempt;
  $("verdict").className = right ? "right" : wrong ? "wrong" : "";
  const otherwise = wrong ? `↻ ${t("{} will come again", char)}` : `? ${t("{} was not checked, and will come again", char)}`;
  setText($("verdict-title"), right ? `✓ ${t("{} was right", char)}` : otherwise);
  $("faults").replaceChildren(...sentences(attempt).map((each) => html("li", {}, each)));
  const ofStandard = faults.filter((each) => each.kind !== "extra" && !attempt.unlike);
  showCharacter($("taught"), standard, ofStandard.map((each) => each.stroke - 1));
  showCharacter($("written"), strokes, attempt.unlike ? [] : faults.flatMap((each) => each.written));
}

function showModel(standard) {
  clearTimeout(nextShowing);
  if (!standard) return;
  const replay = showCharacter($("model"), standard);
  const show = () => {
    clearTimeout(nextShowing);
    const takes = replay();
    if (!calm.matches) nextShowing = setTimeout(show, takes + REST);
  };
  ($("model").onclick = show)();
}

function showList({ letters, queue, misses }) {
  const items = letters.map((each) => {
    const mark = !queue.includes(each) ? "done" : misses[each] ? "missed" : "";
    return html("li", { class: mark, "aria-current": each === queue[0] }, each);
  });
  $("letter-list").replaceChildren(...items);
}

function show(practice, inFull) {
  const { letters, queue, misses, standard, written, attempts, interrupted } = practice;
  const [letter] = queue;
  showList(practice);
  [$("prompt").hidden, $("again").hidden, $("judge").disabled] = [!letter, !!letter, !written];
  const atOnce = letters.filter((each) => !Object.hasOwn(misses, each)).length;
  setText($("summary"), letter ? "" : t("All done. Right the first time: {} of {}.", atOnce, letters.length));
  if (letter) {
    setText($("task"), t("Write {}", letter));
    const count = t("Strokes: {} of {}", written, standard.length);
    $("interrupted").hidden = !interrupted;
    setText($("count"), state.camera ? count : t("Press Start to turn the camera on."));
  }
  if (inFull || letter !== shown.letter) showModel(standard);
  if (inFull || attempts !== shown.attempts) showVerdict(practice.last);
  shown = { letter, attempts };
}

const begin = (text) => command("practise", { text }).catch(complain);

onChange((changes) => {
  const { practice } = state;
  const begins = practice && $("lesson").hidden;
  const hadFocus = $("list").contains(document.activeElement);
  [$("list").hidden, $("lesson").hidden] = [!!practice, !practice];
  if (!practice) return showModel(null);
  if (changes.practice || changes.language || "camera" in changes) show(practice, begins || changes.language);
  if (begins && hadFocus) $("model").focus();
  if (begins && practice.unknown.length) {
    notify(`Left out, as they have no standard stroke order: ${practice.unknown.join(" ")}`);
  }
});

$("letters").value = remembered("letters") ?? "";
$("list").onsubmit = (event) => {
  event.preventDefault();
  remembered("letters", $("letters").value);
  begin($("letters").value);
};
$("again").onclick = () => begin(state.practice.letters.join(""));
$("new-list").onclick = () => begin(null).then(() => setTimeout(() => $("letters").focus(), 200));
$("judge").onclick = () => command("judge").catch(complain);
$("skip").onclick = () => command("skip").catch(complain);
