// Advice and errors, under the picture.

import { $, html } from "./dom.js";
import { t } from "./language.js";
import WORDS from "./words.js";

const MOST = 3;

/** One of the server's sentences, which may follow a file's name. */
export function translated(message) {
  const known = Object.keys(WORDS).find((each) => message.endsWith(`: ${each}`));
  return known ? message.slice(0, -known.length) + t(known) : t(message);
}

export function notify(message, { bad = false, seconds = 0 } = {}) {
  const close = html("button", { "aria-label": t("Close") }, "✕");
  const notice = html("p", { class: bad ? "notice bad" : "notice" }, html("span", {}, message), close);
  close.onclick = () => notice.remove();
  for (const old of [...$("notices").children].reverse().filter(
    (each, age) => age >= MOST - 1 || each.firstChild.textContent === message,
  )) old.remove();
  $("notices").append(notice);
  if (seconds) setTimeout(close.onclick, 1000 * seconds);
}

export const complain = (error) => notify(translated(error.message), { bad: true });

export const clearNotices = () => $("notices").replaceChildren();
