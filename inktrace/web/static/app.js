// The frame of the page: its two views, its languages, the connection, and the phone's invitation.

import "./camera.js";
import "./files.js";
import "./practice.js";
import "./stage.js";
import "./text.js";
import { $, remembered, setText } from "./dom.js";
import { language, setLanguage, t } from "./language.js";
import { clearNotices, complain, notify, translated } from "./notices.js";
import { command, connect, onChange, state, update, url } from "./server.js";

const ADVICE_SHOWN = 20; // seconds, while a camera is on
const told = new Set();

function showView(changes) {
  if (changes.view === "write" && state.practice) command("practise", { text: null }).catch(complain);
  else if (changes.practice?.attempts === 0 || (changes.practice && !state.view)) state.view = "practise";
  const practising = state.view === "practise";
  [$("write").hidden, $("practise").hidden] = [practising, !practising];
  $("to-write").setAttribute("aria-pressed", !practising);
  $("to-practise").setAttribute("aria-pressed", practising);
}

function connectionProblem() {
  if (state.refused) return translated(state.refused);
  if (state.closed) return t("inktrace has stopped. The text can still be copied.");
  return state.lost ? t("The connection is lost. Trying again… If inktrace was started anew, open its new address.") : "";
}

function showPhone({ onPhone, phoneAddress }) {
  $("phone").hidden = onPhone;
  $("phone").open = $("no-phone").hidden = !!phoneAddress;
  $("invitation").hidden = !phoneAddress;
  if (!phoneAddress || onPhone) return;
  $("qr").src = url("qr");
  setText($("phone-address"), phoneAddress);
}

function showNotes(notes) {
  for (const [version, note] of notes) {
    if (!told.has(version + note)) notify(translated(note), { seconds: state.camera ? ADVICE_SHOWN : 0 });
    told.add(version + note);
  }
}

onChange((changes) => {
  showView(changes);
  setText($("connection"), connectionProblem());
  $("connection").hidden = !$("connection").textContent;
  if (changes.setup) showPhone(changes.setup);
  if (changes.camera) $("phone").open = false;
  if (changes.notes) showNotes(changes.notes);
  if (changes.lang) [$("lang").value, $("standard").value] = [state.lang, state.lang.replace("en", "all")];
});

$("to-write").onclick = () => update({ view: "write" });
$("to-practise").onclick = () => update({ view: "practise" });
$("lang").onchange = $("standard").onchange = ({ target }) =>
  command("language", { lang: target.value }).catch(complain);
$("page-language").onchange = ({ target }) => {
  remembered("language", target.value);
  setLanguage(target.value);
  clearNotices();
  update({ language });
};

setLanguage();
update({ language });
connect();
