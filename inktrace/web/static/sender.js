// A worker that compresses frames and posts them in order. They wait here while the network is down.

const LONGEST_SIDE = 1920;
const QUALITY = 0.85;
const SHORTEST_INTERVAL = 1 / 45; // seconds; the reader would pass over the rest
const MOST_UNENCODED = 4;
const MOST_IN_REQUEST = 15;
const MOST_WAITING = 900;
const MOST_WAITING_BYTES = 60e6;
const BETWEEN_REQUESTS = 50; // milliseconds
const RETRY = 500;
const TIMEOUT = 8000;

const canvas = new OffscreenCanvas(1, 1);
const context = canvas.getContext("2d", { alpha: false, willReadFrequently: true });
const began = Date.now();
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

let waiting = [];
let unencoded = 0;
let encoding = Promise.resolve();
let offset = null; // from a stream's own clock to that of the run
let latest = -1;
let finishing = false;
let ticker;
let draining = Promise.resolve();

function take(image, stamp) {
  offset ??= Math.max((Date.now() - began) / 1000, latest + SHORTEST_INTERVAL) - stamp;
  const seconds = stamp + offset;
  if (seconds < latest + SHORTEST_INTERVAL || unencoded >= MOST_UNENCODED) return image.close();
  latest = seconds;
  // Drawn at once: a camera has few buffers, and stalls until it gets them back.
  const [width, height] = [image.displayWidth ?? image.width, image.displayHeight ?? image.height];
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  const size = [Math.round(width * scale), Math.round(height * scale)];
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  context.drawImage(image, 0, 0, ...size);
  image.close();
  unencoded++;
  const encoded = canvas.convertToBlob({ type: "image/jpeg", quality: QUALITY });
  const bytes = encoded.then((blob) => blob.arrayBuffer()).catch(() => null);
  encoding = encoding.then(async () => {
    const jpeg = await bytes;
    unencoded--;
    if (jpeg) keep({ seconds, jpeg });
  });
}

/** When there is no more room the frame rate is halved, which tracing survives better than a hole. */
function keep(frame) {
  waiting.push(frame);
  const bytes = waiting.reduce((sum, each) => sum + each.jpeg.byteLength, 0);
  if (waiting.length > MOST_WAITING || bytes > MOST_WAITING_BYTES) {
    waiting = waiting.filter((_, index) => index % 2);
  }
}

function packed(frames) {
  const body = new Uint8Array(frames.reduce((sum, each) => sum + 12 + each.jpeg.byteLength, 0));
  const view = new DataView(body.buffer);
  let at = 0;
  for (const { seconds, jpeg } of frames) {
    view.setFloat64(at, seconds, true);
    view.setUint32(at + 8, jpeg.byteLength, true);
    body.set(new Uint8Array(jpeg), at + 12);
    at += 12 + jpeg.byteLength;
  }
  return body;
}

async function send(address) {
  while (!finishing || waiting.length || unencoded) {
    if (waiting.length < MOST_IN_REQUEST) await pause(BETWEEN_REQUESTS);
    const frames = waiting.slice(0, MOST_IN_REQUEST);
    if (!frames.length) continue;
    const options = { method: "POST", body: packed(frames), signal: AbortSignal.timeout(TIMEOUT) };
    const response = await fetch(address, options).catch(() => null);
    if (!response || response.status === 429 || response.status >= 500) {
      await pause(RETRY);
      continue;
    }
    waiting = waiting.filter((each) => each.seconds > frames.at(-1).seconds);
    if (response.ok) continue;
    const { error } = await response.json().catch(() => ({}));
    const final = response.status !== 400; // that is one bad frame
    postMessage({ refusal: error, final });
    if (final) return;
  }
  postMessage({ sent: true });
}

async function drain(readable) {
  const reader = readable.getReader();
  for (let next; !(next = await reader.read()).done; ) take(next.value, next.value.timestamp / 1e6);
}

onmessage = ({ data }) => {
  if (data.newStream) offset = null;
  if (data.readable) draining = drain(data.readable).catch(() => {});
  if (data.image) take(data.image, data.stamp);
  if (data.tick) ticker ??= setInterval(() => postMessage({ tick: true }), 1000 / 30);
  if (data.address) send(data.address);
  if (data.finish) finishing = true;
  if (data.quit) draining.then(() => close()); // every frame must be closed first
};
