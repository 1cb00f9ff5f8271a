// A worker that compresses frames and posts them in order. They wait here while the network is down.

const LONGEST_SIDE = 1920;
const QUALITY = 0.85;
const SHORTEST_INTERVAL = 1 / 45; // seconds; the reader would pass over the rest
const LONGEST_INTERVAL = 1; // seconds; a sleep is no pause of the pen, and must not end a character
const MOST_UNENCODED = 4;
const MOST_IN_REQUEST = 15;
const BEHIND = 90; // waiting frames, past which only as many are kept as a late reader takes
const WHILE_BEHIND = 0.11; // seconds between those, at the most
const MOST_WAITING_BYTES = 400e6;
const BETWEEN_REQUESTS = 50; // milliseconds
const RETRY = 500;
const TIMEOUT = 8000;

const canvas = new OffscreenCanvas(1, 1);
const context = canvas.getContext("2d", { alpha: false, willReadFrequently: true });
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

let waiting = [];
let unencoded = 0;
let encoding = Promise.resolve();
let offset = null; // from a stream's own clock to that of the run
let latest = -LONGEST_INTERVAL;
let finishing = false;
let isHolding = false;
let ticker;
let draining = Promise.resolve();

function take(image, stamp) {
  offset = Math.min(offset ?? Infinity, latest + LONGEST_INTERVAL - stamp);
  const seconds = Math.max(stamp + offset, 0);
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

/** Nothing that was filmed is given up. When there is no more room, the page stops the camera. */
function keep(frame) {
  if (waiting.length > BEHIND && frame.seconds <= waiting.at(-2).seconds + WHILE_BEHIND) waiting.pop();
  waiting.push(frame);
  const bytes = waiting.reduce((sum, each) => sum + each.jpeg.byteLength, 0);
  if (waiting.length > 2 * MOST_IN_REQUEST !== isHolding) postMessage({ holding: (isHolding = !isHolding) });
  if (bytes > MOST_WAITING_BYTES) postMessage({ full: true });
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

/** The response, or null if the request should be made again. */
async function post(address, body) {
  const options = { method: "POST", body, signal: AbortSignal.timeout(TIMEOUT) };
  const response = await fetch(address, options).catch(() => null);
  if (response && response.status !== 429 && response.status < 500) return response;
  await pause(RETRY);
  return null;
}

async function send({ address, stop, key }) {
  let most = MOST_IN_REQUEST;
  while (!finishing || waiting.length || unencoded) {
    if (waiting.length < most) await pause(BETWEEN_REQUESTS);
    const frames = waiting.slice(0, most);
    if (!frames.length) continue;
    const response = await post(address, packed(frames));
    // On a slow network only a small request arrives in time.
    most = response ? Math.min(most + 2, MOST_IN_REQUEST) : Math.ceil(most / 2);
    if (!response) continue;
    waiting = waiting.filter((each) => each.seconds > frames.at(-1).seconds);
    if (response.status === 202) postMessage({ dismissed: true });
    if (response.ok) continue;
    const { error } = await response.json().catch(() => ({}));
    const final = response.status !== 400; // that is one bad frame
    postMessage({ refusal: error, final });
    if (final) return;
  }
  while (!(await post(stop, JSON.stringify({ camera: key, interrupted: finishing.interrupted }))));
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
  if (data.address) send(data);
  if (data.finish) finishing = data.finish;
  if (data.quit) draining.then(() => close()); // every frame must be closed first
};
