// Advice and errors, under the picture. Each is given in English, and shown in the page's language.

import { $, html } from "./dom.js";
import { inWords, t } from "./language.js";
import { onChange } from "./server.js";

const MOST_PASSING = 3;
const english = new WeakMap();

function fill(notice) {
  notice.firstChild.replaceChildren(...inWords(english.get(notice)));
  notice.lastChild.setAttribute("aria-label", t("Close"));
}

/** One without `seconds` stays until it is closed. */
export function notify(message, { bad = false, seconds = 0 } = {}) {
  const close = html("button", {}, "✕");
  const notice = html("div", { class: bad ? "notice bad" : "notice" }, html("span"), close);
  close.onclick = () => notice.remove();
  notice.classList.toggle("passing", seconds > 0);
  for (const old of [...$("notices").children]) if (english.get(old) === message) old.remove();
  english.set(notice, message);
  fill(notice);
  $("notices").append(notice);
  for (const old of [...$("notices").querySelectorAll(".passing")].slice(0, -MOST_PASSING)) old.remove();
  if (seconds) setTimeout(close.onclick, 1000 * seconds);
}

export const complain = (error) => notify(error.message, { bad: true });

export const clearNotices = () => $("notices").replaceChildren();

onChange((changes) => changes.language && [...$("notices").children].forEach(fill));
