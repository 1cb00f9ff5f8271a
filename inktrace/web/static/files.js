// Dropped and chosen files, which are sent one after another.

import { $, setText } from "./dom.js";
import { t } from "./language.js";
import { clearNotices, complain } from "./notices.js";
import { UNREACHABLE, command, onChange, state, update, url } from "./server.js";

const SENDING = 0.2; // the share of the bar that stands for the upload
const queue = [];
let sending = null;

function add(files) {
  clearNotices();
  queue.push(...files);
  update({ view: "write" });
}

function send(file) {
  // Checked here too, since a browser may send it all before it listens to a refusal.
  if (file.size > state.setup.maxFileBytes) {
    return complain(new Error(`${file.name}: ${t("too large for the page; use inktrace read")}`));
  }
  const request = new XMLHttpRequest(); // fetch tells nothing of an upload's progress
  sending = { request, name: file.name, share: 0 };
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) => {
    sending.share = loaded / total;
    update();
  };
  request.onload = () => request.status === 202 || complain(new Error(request.response?.error ?? UNREACHABLE));
  request.onerror = () => complain(new Error(`${file.name}: ${t("could not be sent")}`));
  // The next waits until the events have had time to tell of this one.
  request.onloadend = () => setTimeout(() => update((sending = null) ?? {}), 300);
  request.open("POST", url(`file?name=${encodeURIComponent(file.name)}`));
  request.send(file);
}

onChange(() => {
  while (queue.length && state.connected && !sending && !state.file) send(queue.shift());
  const file = state.file ?? sending;
  $("loading").hidden = !file;
  if (!file) return;
  setText($("loading-name"), file.name);
  $("progress").value = SENDING * (sending?.share ?? 1) + (1 - SENDING) * (state.file?.read ?? 0);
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
