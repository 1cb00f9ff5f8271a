// The session as the server last told it, and the requests that change it.

export const state = { connected: false, characters: [], view: "write" };

const SILENCE = 7000; // the server sends something every two seconds
const RETRY = 1000;
const listeners = [];

/** `listener` is given the fields that changed. */
export const onChange = (listener) => listeners.push(listener);

export function update(changes = {}) {
  Object.assign(state, changes);
  for (const listener of listeners) listener(changes);
}

export const url = (path) => new URL(`sessions/${state.session}/${path}`, location).href;

export const UNREACHABLE = "inktrace cannot be reached. Is it still running?";

export async function request(path, options) {
  if (state.closed) throw new Error(UNREACHABLE);
  const response = await fetch(url(path), options).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  throw new Error((await response.json().catch(() => ({}))).error ?? UNREACHABLE);
}

export async function command(name, fields = {}) {
  const options = { method: "POST", body: JSON.stringify(fields), keepalive: true };
  return (await request(`commands/${name}`, options)).json();
}

/** At once, so that the text can be reached without the server. */
export function showView(view) {
  update({ view });
  command("view", { view }).catch(() => {});
}

export function connect() {
  const session = state.session ?? new URLSearchParams(location.search).get("session");
  const events = new EventSource(session ? `events?session=${encodeURIComponent(session)}` : "events");
  let watchdog;
  const lost = () => {
    events.close();
    clearTimeout(watchdog);
    update({ connected: false, lost: true });
    if (!state.closed) setTimeout(connect, RETRY);
  };
  // A connection that a sleeping phone has lost can look open for minutes.
  watchdog = setTimeout(lost, SILENCE);
  events.onerror = lost;
  events.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENCE);
    const changes = JSON.parse(data);
    if (changes.refused) return update(changes);
    // Another server on the same port must not wipe what may be the only copy of the text.
    if (changes.setup && state.setup && changes.setup.started !== state.setup.started) {
      state.closed = true;
      return lost();
    }
    // The cookie now stands for the token, which need not be on show.
    if (changes.session) history.replaceState(null, "", `?session=${changes.session}`);
    if (changes.text) {
      state.characters = state.characters.slice(0, changes.text.keep).concat(changes.text.add);
    }
    update({ ...changes, connected: true, lost: false, refused: null });
  };
}
