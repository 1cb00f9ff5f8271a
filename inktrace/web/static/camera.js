// This device's camera. Its frames go to a worker, which sends them to the server.

import { $, html, remembered } from "./dom.js";
import { t } from "./language.js";
import { clearNotices, complain, notify } from "./notices.js";
import { command, onChange, state, update, url } from "./server.js";

const PROBLEMS = {
  NotAllowedError:
    "The camera was refused. Allow it with the icon beside the address, or in the system's privacy settings, and press Start again.",
  NotFoundError:
    "No camera was found. Plug one in and press Start again, use a phone, or open a video that you have recorded.",
  NotReadableError:
    "The camera does not answer. Close other programs that use it, and press Start again.",
  Unsupported:
    "This browser cannot use a camera here. Open the address in a recent Chrome, Edge, Firefox or Safari.",
};
const STALE = 150; // milliseconds without a frame from the browser, after which the page takes one
const video = $("video");

/** While the camera is on: its key, worker and stream. */
let run = null;

async function openStream() {
  if (!navigator.mediaDevices || !window.OffscreenCanvas) throw new DOMException("", "Unsupported");
  const wanted = { width: { ideal: 1280 }, height: { ideal: 720 }, frameRate: { ideal: 30 } };
  const open = (which) => navigator.mediaDevices.getUserMedia({ video: { ...wanted, ...which } });
  const usual = { facingMode: "environment" };
  // Not from the list alone: WebKit leaves that empty until a camera has been granted.
  const chosen = $("cameras").value || remembered("camera");
  if (!chosen) return open(usual);
  return open({ deviceId: { exact: chosen } }).catch((error) => {
    if (["OverconstrainedError", "NotFoundError"].includes(error.name)) return open(usual); // unplugged
    throw error;
  });
}

function release(stream) {
  for (const track of stream?.getTracks() ?? []) track.stop();
}

/** Frames are stamped by the camera, not on arrival. */
function feed(own, stream) {
  release(own.stream);
  video.srcObject = own.stream = stream;
  video.play().catch(() => {});
  const [track] = stream.getVideoTracks();
  track.onended = revive;
  own.worker.postMessage({ newStream: true });
  navigator.wakeLock?.request("screen").then((lock) => (own.awake = lock), () => {});
  // This goes on in a hidden tab. But only the video element is sure to turn a phone's frames.
  if (window.MediaStreamTrackProcessor && !state.setup.onPhone) {
    const { readable } = new MediaStreamTrackProcessor({ track, maxBufferSize: 3 });
    own.worker.postMessage({ readable }, [readable]);
    return;
  }
  let shownAt = performance.now();
  const grab = async (milliseconds) => {
    const image = await createImageBitmap(video).catch(() => null);
    if (image) own.worker.postMessage({ image, stamp: milliseconds / 1000 }, [image]);
  };
  const onFrame = (now, { captureTime = now }) => {
    if (own.stream !== stream) return;
    shownAt = performance.now();
    grab(captureTime);
    video.requestVideoFrameCallback(onFrame);
  };
  video.requestVideoFrameCallback?.(onFrame);
  // A hidden tab shows no frames and runs few timers, but a worker's clock goes on.
  own.onTick = () => {
    const isLive = track.readyState === "live" && !track.muted;
    const unseen = document.hidden || !video.requestVideoFrameCallback;
    if (isLive && unseen && performance.now() > shownAt + STALE) grab(performance.now());
  };
  own.worker.postMessage({ tick: true });
}

async function start() {
  if (run) return;
  const own = (run = {});
  clearNotices();
  update({ own: "waiting" });
  // The camera opens last, so that nothing is written while nobody reads.
  await until(() => (state.connected && state.ready) || run !== own);
  if (run !== own) return;
  let stream;
  try {
    own.worker = new Worker("static/sender.js");
    stream = await openStream();
    if (run !== own) return release(stream);
    own.worker.onmessage = ({ data }) => heard(own, data);
    feed(own, stream);
    own.key = (await command("start")).camera;
    own.worker.postMessage({ address: url(`frames?camera=${own.key}`), stop: url("commands/stop"), key: own.key });
  } catch (error) {
    return run === own && fail(error);
  }
  if (run !== own) return leave(own.key);
  update({ own: "on" });
  listCameras();
}

function fail(error) {
  stop({ interrupted: true });
  const problem = PROBLEMS[error.name === "OverconstrainedError" ? "NotFoundError" : error.name];
  if (problem || error instanceof DOMException) {
    notify(problem ?? PROBLEMS.NotReadableError, { bad: true });
  } else complain(error);
  listCameras();
}

function heard(own, { tick, sent, refusal, final, dismissed, full, holding }) {
  if (run !== own) return;
  own.holdsFrames = holding ?? own.holdsFrames;
  if (tick) own.onTick?.();
  if (refusal) complain(new Error(refusal));
  if ((dismissed || full) && state.own === "on") {
    stop({ interrupted: true });
    if (dismissed) notify("this camera was stopped, or another has taken over");
    else notify("There is no room for more pictures, so the camera is off. Those so far will be sent.", { bad: true });
  }
  if (sent) own.key = null;
  if (sent || final) end();
}

/** The camera goes off at once. The frames that wait are sent first, however long that takes. */
function stop({ interrupted }) {
  if (!run?.key) return end();
  if (state.own === "stopping") return;
  release(run.stream);
  run.stream = null;
  run.worker.postMessage({ finish: { interrupted } });
  update({ own: "stopping" });
}

const leave = (camera) => command("stop", { camera, interrupted: true }).catch(() => {});

/** Whatever has not been sent is lost. */
function end() {
  if (!run) return;
  const { key, worker, stream, awake } = run;
  run = video.srcObject = null;
  release(stream);
  worker?.postMessage({ quit: true });
  awake?.release();
  if (key) leave(key);
  update({ own: null });
}

/** A phone takes the camera away while it sleeps. The same run goes on when it wakes. */
async function revive(event) {
  const own = run;
  if (state.own !== "on" || own.reviving || (document.hidden && state.setup.onPhone)) return;
  const isLive = own.stream.active && event.target !== $("cameras");
  if (isLive) return void video.play().catch(() => {});
  own.reviving = true;
  try {
    release(own.stream); // a phone opens only one camera at a time
    const stream = await openStream();
    if (run === own && state.own === "on") feed(own, stream);
    else release(stream);
  } catch (error) {
    fail(error);
  }
  own.reviving = false;
}

async function listCameras() {
  const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
  const cameras = devices.filter((each) => each.kind === "videoinput" && each.deviceId);
  const options = cameras.map((each, index) =>
    html("option", { value: each.deviceId }, each.label || `${t("Camera")} ${index + 1}`),
  );
  const inUse = run?.stream?.getVideoTracks()[0].getSettings().deviceId;
  $("cameras").replaceChildren(html("option", { value: "" }, t("Default camera")), ...options);
  const known = (id) => cameras.some((each) => each.deviceId === id);
  $("cameras").value = [inUse, remembered("camera")].find(known) ?? "";
}

function until(condition) {
  return new Promise((resolve) => {
    const look = () => (condition() ? resolve() : setTimeout(look, 50));
    look();
  });
}

onChange((changes) => {
  if (changes.closed) end();
  if (changes.language) listCameras();
  $("dismiss").hidden = !!state.own || !state.camera || !!state.closed;
  if (!("own" in changes)) return;
  $("stop").setAttribute("aria-disabled", changes.own === "stopping");
  const [shown, gone] = changes.own ? [$("stop"), $("start")] : [$("start"), $("stop")];
  const hadFocus = document.activeElement === gone;
  [shown.hidden, gone.hidden] = [false, true];
  // A typed space would press a button that has the focus.
  if (hadFocus && !state.setup?.types) shown.focus();
});

$("start").onclick = start;
$("stop").onclick = () => stop({ interrupted: false });
$("dismiss").onclick = () => command("dismiss").catch(complain);
$("cameras").onchange = (event) => {
  remembered("camera", $("cameras").value);
  revive(event);
};
document.addEventListener("visibilitychange", revive);
navigator.mediaDevices?.addEventListener("devicechange", listCameras);
addEventListener("beforeunload", (event) => {
  if (run?.key && (run.holdsFrames || state.own === "stopping")) event.preventDefault();
});
addEventListener("pagehide", (event) => event.persisted || end());
