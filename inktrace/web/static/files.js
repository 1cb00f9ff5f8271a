// Dropped and chosen files. All are sent at once to wait on the server, where a reload leaves them.

import { $, remembered, setText } from "./dom.js";
import { t } from "./language.js";
import { clearNotices, complain, notify } from "./notices.js";
import { UNREACHABLE, command, onChange, showView, state, update, url } from "./server.js";

const SENDING = 0.2; // the share of the bar that stands for the upload
const RETRY = 2000; // milliseconds, while the server has no room
const queue = [];
let sending = null;
let follows = false;

function add(files) {
  if (!sending && !state.files?.length) {
    clearNotices();
    follows = false;
  }
  queue.push(...files);
  if (state.view === "practise" && state.practice) {
    notify("What the file holds is added to the text, under Write.", { seconds: 8 });
  } else showView("write");
  update();
}

function send(file) {
  const fail = (cause) => complain(new Error(`${file.name}: ${cause}`));
  // Checked here too, since a browser may send it all before it listens to a refusal.
  if (file.size > state.setup.maxFileBytes) return fail("too large for the page; use inktrace read");
  const request = new XMLHttpRequest(); // fetch tells nothing of an upload's progress
  sending = { request, file, share: 0 };
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) => {
    if (sending) sending.share = loaded / total;
    update();
  };
  request.onerror = () => fail("could not be sent");
  request.onloadend = () => {
    const { status, response } = request;
    if (status === 429) queue.unshift(file);
    else if (status && status !== 202) fail((response?.error ?? UNREACHABLE).replace(`${file.name}: `, ""));
    sending.file = null;
    setTimeout(() => update((sending = null) ?? {}), status === 429 ? RETRY : 0);
  };
  request.open("POST", url(`file?name=${encodeURIComponent(file.name)}${follows ? "&follows" : ""}`));
  request.send(file);
  follows = true;
}

const unsent = () => [sending?.file, ...queue].filter(Boolean).map((each) => each.name);

onChange(() => {
  while (queue.length && state.connected && !sending) send(queue.shift());
  const arrived = state.files ?? [];
  const names = [...arrived, ...unsent().slice(Number(arrived.at(-1) === sending?.file?.name))];
  $("loading").hidden = !names.length && !sending;
  if (!names.length) return;
  setText($("loading-name"), names.length > 1 ? t("{}, and {} more", names[0], names.length - 1) : names[0]);
  const sent = names[0] === sending?.file?.name ? sending.share : Number(arrived.length > 0);
  $("progress").value = SENDING * sent + (1 - SENDING) * (state.fileRead ?? 0);
});

$("cancel").onclick = () => {
  queue.length = 0;
  sending?.request.abort();
  command("cancel").catch(complain);
};
$("open").onclick = () => $("file").click();
$("file").onchange = ({ target }) => {
  add(target.files);
  target.value = "";
};
for (const name of ["dragenter", "dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragenter" || name === "dragover");
    if (name === "drop") add(event.dataTransfer.files);
  });
}

// A browser gives the next page no way to the files themselves, so that page names them.
addEventListener("pagehide", () => unsent().length && remembered("unsent", unsent().join(", ")));
if (remembered("unsent")) {
  notify(`These files had not been sent when the page was left. Open them again: ${remembered("unsent")}`, { bad: true });
  remembered("unsent", "");
}
