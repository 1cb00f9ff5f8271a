// The frame of the page: its two views, its languages, the connection, and the phone's invitation.

import "./camera.js";
import "./clicks.js";
import "./files.js";
import "./practice.js";
import "./stage.js";
import "./text.js";
import { $, html, remembered, setText } from "./dom.js";
import { inWords, language, setLanguage, t } from "./language.js";
import { complain, notify } from "./notices.js";
import { command, connect, onChange, showView, state, update, url } from "./server.js";

const ADVICE_SHOWN = 20; // seconds
const told = new Set();

function drawView() {
  const practising = state.view === "practise";
  [$("write").hidden, $("practise").hidden] = [practising, !practising];
  $("to-write").setAttribute("aria-pressed", !practising);
  $("to-practise").setAttribute("aria-pressed", practising);
}

function connectionProblem() {
  if (state.refused) return inWords(state.refused)[0];
  if (state.closed) return t("inktrace has stopped. The text can still be copied.");
  if (!state.lost) return "";
  if (state.own === "on" || state.own === "stopping") {
    return t("The connection is lost. Keep this page open: what is filmed is sent when it is back.");
  }
  return t("The connection is lost. Trying again… If inktrace was started anew, open its new address.");
}

function showUnsaved() {
  $("unsaved").hidden = !state.unsaved;
  if (!state.unsaved) return;
  const advice = t("The text is not being saved. Use Download to keep it.");
  $("unsaved").firstChild.replaceChildren(html("b", {}, advice), " ", ...inWords(state.unsaved));
}

function showUnseen() {
  const links = (state.unseen ?? []).map((number) =>
    html("a", { href: `?session=${number}`, target: "_blank" }, t("Open the text of closed tab {}", number)),
  );
  $("unseen").replaceChildren(...links);
}

function showPhone({ onPhone, phoneAddress }) {
  $("phone").hidden = onPhone;
  $("no-phone").hidden = !!phoneAddress;
  $("phone").open = !!phoneAddress && !onPhone && !state.camera;
  $("drop-hint").hidden = onPhone;
  $("invitation").hidden = !phoneAddress;
  if (!phoneAddress || onPhone) return;
  $("qr").src = url("qr");
  setText($("phone-address"), phoneAddress);
}

function showNotes(notes) {
  for (const [version, note, isAdvice] of notes) {
    if (!told.has(version + note)) notify(note, { seconds: isAdvice ? ADVICE_SHOWN : 0 });
    told.add(version + note);
  }
}

onChange((changes) => {
  drawView();
  setText($("connection"), connectionProblem());
  $("connection").hidden = !$("connection").textContent;
  if ("unsaved" in changes || changes.language) showUnsaved();
  if (changes.unseen || changes.language) showUnseen();
  if (changes.setup) showPhone(changes.setup);
  if (changes.camera) $("phone").open = false;
  if (changes.notes) showNotes(changes.notes);
  if (changes.lang) [$("lang").value, $("standard").value] = [state.lang, state.lang.replace("en", "all")];
});

$("to-write").onclick = () => showView("write");
$("to-practise").onclick = () => showView("practise");
$("lang").onchange = $("standard").onchange = ({ target }) =>
  command("language", { lang: target.value }).catch(complain);
$("page-language").onchange = ({ target }) => {
  remembered("language", target.value);
  setLanguage(target.value);
  update({ language });
};

setLanguage();
update({ language });
connect();
