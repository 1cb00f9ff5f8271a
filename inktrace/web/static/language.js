// The language of the page. English sentences are the keys of the translations.

import { $, remembered } from "./dom.js";
import WORDS from "./words.js";

const COLUMNS = { zh: 0, ja: 1 };
const preferred = navigator.languages.map((each) => each.slice(0, 2));

export let language = [remembered("language"), ...preferred, "en"].find(
  (each) => each === "en" || each in COLUMNS,
);

/** The sentence in the page's language, with each {} filled in. */
export function t(english, ...values) {
  const own = Object.hasOwn(WORDS, english) && WORDS[english][COLUMNS[language]];
  return (own || english).replace(/\{\}/g, () => values.shift() ?? "{}");
}

const texts = [...document.querySelectorAll("[data-t]")].map((each) => [each, each.textContent]);
const labels = [...document.querySelectorAll("[aria-label]")].map((each) => [
  each,
  each.getAttribute("aria-label"),
]);

export function setLanguage(chosen = language) {
  language = document.documentElement.lang = $("page-language").value = chosen;
  for (const [element, english] of texts) element.textContent = t(english);
  for (const [element, english] of labels) element.setAttribute("aria-label", t(english));
}
