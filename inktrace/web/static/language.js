// The language of the page. English sentences are the keys of the translations.

import { $, html, remembered } from "./dom.js";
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

const escaped = (text) => text.replace(/[.*+?^$()[\]|\\]/g, "\\$&");
const patterns = Object.keys(WORDS)
  .filter((each) => each.includes(" ") && !each.startsWith("{}")) // the rest are labels
  .sort((one, other) => other.length - one.length)
  .map((each) => [each, new RegExp(`^(|.*?: )${each.split("{}").map(escaped).join("(.+?)")}$`, "s")]);

/** Nodes for a whole English message, which may follow a file's name and hold names or numbers. */
export function inWords(message) {
  if (language === "en" || Object.hasOwn(WORDS, message)) return [t(message)];
  for (const [english, pattern] of patterns) {
    const [whole, name, ...values] = message.match(pattern) ?? [];
    if (whole) return [name + t(english, ...values)];
  }
  // What is wrong inside a file, or with a disk, is told in the words of its format or system.
  const [, name = "", detail] = message.match(/^(.*?\.\w+: )?(.*)$/s);
  const gist = t(name ? "There is a problem with this file." : "Something went wrong.");
  const summary = html("summary", {}, t("Details, in English"));
  return [name + gist, html("details", {}, summary, html("span", { lang: "en" }, detail))];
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
