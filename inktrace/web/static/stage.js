// The large picture: a camera with the strokes over it, or else the ink that was read last.

import { $, setText, svg } from "./dom.js";
import { boxOf, pathOf } from "./ink.js";
import { t } from "./language.js";
import { onChange, request, state } from "./server.js";

const COLOURS = ["#ff3b30", "#0a84ff", "#00b856", "#ff9500", "#c43bff", "#00bcd4"];
const BETWEEN_PICTURES = 100; // milliseconds

const isPractising = () => state.view === "practise" && state.practice;

function shows() {
  if (state.own === "on") return "video";
  if (state.camera && !state.own) return "picture";
  return state.characters.length && !isPractising() ? "sheet" : "help";
}

function status() {
  if (state.own === "waiting") {
    return state.ready ? "Waiting for the camera…" : "Getting ready. The first time, this takes about a minute.";
  }
  if (state.own === "stopping") return "Sending the last pictures. Keep this page open.";
  if (state.reading && !state.camera) return "Reading the last strokes…";
  if (!state.camera) return "";
  if (state.camera.cutOff) return "The camera has gone quiet. Reading goes on when it is back.";
  if (state.setup.types && !isPractising()) return "Typing into the program that has the focus.";
  return state.inView.length ? "Reading. Move your hand away now and then, so that all the ink shows." : "Looking for the pen. Keep its tip in view.";
}

/** The strokes are in shares of the picture's longer side. */
function fitOverlay(width, height) {
  const side = Math.max(width, height);
  if (!side) return;
  $("overlay").setAttribute("viewBox", `0 0 ${width / side} ${height / side}`);
  $("stage").style.setProperty("--shape", width / height);
}

function drawOverlay() {
  const paths = state.inView.map((each, index) =>
    svg("path", { d: pathOf(each), stroke: COLOURS[index % COLOURS.length] }),
  );
  $("overlay").replaceChildren(...paths);
}

function drawSheet() {
  const part = state.characters.slice(state.characters.findLastIndex((each) => each.first));
  const strokes = part.flatMap((each) => each.strokes);
  const { x, y, width, height } = boxOf(strokes);
  const margin = 0.15 * Math.max(width, height) || 1;
  const box = [x - width / 2 - margin, y - height / 2 - margin, width + 2 * margin, height + 2 * margin];
  $("sheet").setAttribute("viewBox", box.join(" "));
  $("sheet").replaceChildren(svg("path", { d: strokes.map(pathOf).join("") }));
}

/** Another device's camera, a picture at a time. */
async function followCamera() {
  if (shows() === "picture" && !document.hidden && !state.camera.cutOff) {
    const jpeg = await request("picture").then((each) => each.blob(), () => null).catch(() => null);
    if (jpeg?.size) {
      const old = $("picture").src;
      $("picture").src = URL.createObjectURL(jpeg);
      await $("picture").decode().catch(() => {});
      URL.revokeObjectURL(old);
      fitOverlay($("picture").naturalWidth, $("picture").naturalHeight);
    }
  }
  setTimeout(followCamera, BETWEEN_PICTURES);
}

onChange((changes) => {
  const [before, now] = [$("stage").dataset.shows, shows()];
  $("stage").dataset.shows = now;
  if (changes.inView) drawOverlay();
  if (now === "sheet" && (changes.text || before !== now)) drawSheet();
  setText($("status"), t(status()));
});

$("video").onresize = ({ target }) => fitOverlay(target.videoWidth, target.videoHeight);
followCamera();
