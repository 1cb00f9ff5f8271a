// Fetches the frame that is wanted, and then its neighbours, so that a step has only to be painted.

import { $ } from "../static/dom.js";
import { request } from "./server.js";
import { onChange, state, update } from "./state.js";

const NEAR = [0, 1, -1, 2, -2];
const pictures = new Map();
let isFetching = false;

function forget(isUnwanted) {
  for (const picture of [...pictures.values()].filter(isUnwanted)) {
    pictures.delete(picture.frame);
    picture.bitmap?.close();
  }
}

/** One at a time, so that a held key builds up no backlog. */
async function fetchNext() {
  const { video, key } = state;
  const wanted = NEAR.map((each) => state.frame + each).slice(0, state.playing ? 1 : undefined);
  const frame = wanted.find((each) => video?.times[each] !== undefined && !pictures.has(each));
  if (isFetching || frame === undefined) return;
  isFetching = true;
  const picture = { frame };
  try {
    picture.bitmap = await createImageBitmap(await (await request(`videos/${key}/frames/${frame}`)).blob());
  } catch (error) {
    picture.fault = error.status ? error.message : "This frame could not be fetched.";
  }
  isFetching = false;
  if (video === state.video) {
    pictures.set(frame, picture);
    // While the video runs ahead of the server, the latest to come is the best there is.
    if (frame === state.frame || (frame === wanted[0] && !pictures.has(state.frame))) update({ picture });
    forget((each) => each !== state.picture && !NEAR.includes(each.frame - state.frame));
  }
  fetchNext();
}

onChange((changes) => {
  if ("video" in changes) forget(() => true);
  if (changes.problem === null) forget((each) => each.fault);
  const ready = pictures.get(state.frame);
  if (ready && ready !== state.picture) return update({ picture: ready });
  $("picture").ariaBusy = !state.playing && !ready;
  fetchNext();
});
