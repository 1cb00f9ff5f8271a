// Requests. The server makes each edit and saves it, so what the page shows is what the file holds.

import { selection, showLabels, state, update } from "./state.js";

const UNREACHABLE = "inktrace cannot be reached, so nothing can be edited. Every edit so far is saved. Start inktrace again, and open its new address.";

export async function request(path, options) {
  const response = await fetch(path, options).catch(() => null);
  if (response?.ok) return response;
  const reason = (await response?.json().catch(() => null))?.error;
  throw Object.assign(new Error(reason ?? UNREACHABLE), { status: reason && response.status });
}

const json = async (path, options) => (await request(path, options)).json();

let last = Promise.resolve();

/** Run it once all before it are done, so that quick keys act on the result of the edit before. */
export function inTurn(action) {
  last = last.then(action).catch((error) => update({ complaint: error.message }));
}

/** Of the selection, unless `fields` name other strokes. Gives the strokes that are new. */
export async function edit(name, fields = {}) {
  const before = new Set(state.strokes.map((each) => each.id));
  const body = { strokes: selection().map((each) => each.id), ...fields, revision: state.labels?.revision };
  update({ saving: true });
  try {
    showLabels(await json(`videos/${state.key}/edits/${name}`, { method: "POST", body: JSON.stringify(body) }));
  } catch (error) {
    if (error.status !== 400) await refresh();
    throw error.status ? error : new Error("that edit was not made");
  } finally {
    update({ saving: false, labels: state.labels }); // which puts back a field that was refused
  }
  return state.strokes.filter((each) => !before.has(each.id));
}

/** Catch up with the tracer, another tab, a change to the file, or a new server. */
export async function refresh() {
  try {
    if (!state.key) {
      const { videos } = await json("videos");
      const named = videos.find((each) => `#${each.key}` === location.hash);
      update({ videos, key: (named ?? videos.find((each) => !each.bad) ?? videos[0]).key });
    }
    if (!state.video) update({ video: await json(`videos/${state.key}`) });
    const labels = await json(`videos/${state.key}/labels?unless=${state.labels?.revision}`);
    if (labels) {
      update({ tracing: labels.tracing ?? null, selected: new Set() }); // the ids may now be other strokes'
      showLabels(labels.characters ? labels : null);
    }
    if (state.problem) update({ problem: null });
  } catch (error) {
    update({ problem: error.message });
  }
}

export async function open(key) {
  history.replaceState(null, "", `${location.pathname}#${key}`);
  update({ key: null, video: null, picture: null, frame: 0, sketch: null, playing: null, tracing: null });
  showLabels(null);
  await refresh();
}
