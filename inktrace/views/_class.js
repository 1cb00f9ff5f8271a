// Shows the cards behind a cell. Without this script the cell is a link to the first of them.
"use strict";

const dialog = document.querySelector("dialog");

function showCards(link) {
  const cards = link.dataset.cards.split(" ").map((id) => {
    const card = document.getElementById(id).cloneNode(true);
    card.removeAttribute("id");
    card.querySelectorAll(".player").forEach((each) => each.remove());
    card.querySelectorAll("figure").forEach(addPlayer);
    return card;
  });
  dialog.querySelector("h2").textContent = link.dataset.title;
  dialog.querySelector(".cards").replaceChildren(...cards);
  link.focus(); // to which closing returns
  dialog.showModal();
  const card = cards.find((each) => each.classList.contains("faulty")) ?? cards[0];
  card.scrollIntoView({ block: "nearest" });
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) card.querySelector("button").click();
}

addEventListener("click", (event) => {
  const link = event.target.closest("table a, .mistakes a");
  if (link?.dataset.cards) {
    event.preventDefault();
    showCards(link);
  } else if (link) {
    document.querySelector(link.hash).parentElement.open = true;
  } else if (event.target === dialog) {
    dialog.close();
  }
});

// Tab stops once in the table, and the arrows move about in it.
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const table = document.querySelector("table");
const links = [...table.querySelectorAll("a")];
function stopAt(link) {
  for (const each of links) each.tabIndex = each === link ? 0 : -1;
}
stopAt(links[0]);
table.addEventListener("focusin", (event) => stopAt(event.target));
table.addEventListener("keydown", (event) => {
  if (!(event.key in STEPS) || event.altKey || event.metaKey) return;
  event.preventDefault();
  const [down, across] = STEPS[event.key];
  const cell = event.target.closest("td, th");
  let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
  do {
    [row, column] = [row + down, column + across];
    const link = table.rows[row]?.cells[column]?.querySelector("a");
    if (link) return link.focus();
  } while (table.rows[row] && table.rows[0].cells[column]);
});
