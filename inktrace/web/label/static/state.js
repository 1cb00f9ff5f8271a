// What the page shows, and what follows from it.

export const state = {
  videos: [],
  key: null, // of the video that is open
  video: null, // its size, and the time of each frame
  labels: null, // as the server last described them; null while it traces
  strokes: [], // of all the characters, in writing order
  selected: new Set(), // their ids
  frame: 0,
  picture: null, // the latest frame to arrive
  cut: null, // the place on a stroke that was last clicked
  sketch: null, // the line that is being drawn
  box: null, // the selection that is being dragged, on the screen
  dragged: null, // the times to which a stroke is being dragged
  tracing: null, // the share done
  saving: false,
  playing: null,
  hidden: false, // whether the strokes are
  problem: null, // why nothing can be edited
  complaint: null, // why the last action was refused
};

const listeners = [];

/** `listener` is given the fields that changed. */
export const onChange = (listener) => listeners.push(listener);

export function update(changes = {}) {
  Object.assign(state, changes);
  for (const listener of listeners) listener(changes);
}

/** Take the server's description, which leaves out the points that are known already. */
export function showLabels(labels) {
  const known = new Map(state.strokes.map((each) => [each.id, each.points]));
  const strokes = (labels?.characters ?? []).flatMap((character, number) => {
    character.number = number + 1;
    return character.strokes.map((stroke, turn) => {
      const points = stroke.points ?? known.get(stroke.id);
      return Object.assign(stroke, { points, character, turn: turn + 1, start: points[0][2], end: points.at(-1)[2] });
    });
  });
  const selected = new Set(strokes.map((each) => each.id).filter((id) => state.selected.has(id)));
  update({ labels, strokes, selected, cut: null });
}

export const select = (strokes) => update({ selected: new Set(strokes.map((each) => each.id)), cut: null });

export const isSelected = (stroke) => state.selected.has(stroke.id);

export const selection = () => state.strokes.filter(isSelected);

export const toggle = (stroke) => select(state.strokes.filter((each) => isSelected(each) !== (each === stroke)));

export const isTimed = (stroke) => stroke.start !== undefined;

export const now = () => state.video.times[state.frame];

/** The strokes that are not confirmed, the least certain first. */
export const queue = () =>
  state.strokes.filter((each) => !each.confirmed).sort((one, other) => one.certainty - other.certainty);

const DOUBTFUL = 0.6; // a certainty below this is shown in red

export const standing = (stroke) => (stroke.confirmed ? "sure" : stroke.certainty < DOUBTFUL ? "doubtful" : "unsure");

/** The stroke that was being written nearest to this moment. */
function nearest() {
  const seconds = now();
  let [best, least] = [selection()[0] ?? state.strokes.at(-1), Infinity];
  if (best && !isTimed(best)) return best;
  for (const each of state.strokes) {
    const away = Math.max(each.start - seconds, seconds - each.end);
    if (away < least) [best, least] = [each, away];
  }
  return best;
}

/** Its character, in whose frame the others are shown. */
export const current = () => nearest()?.character;

const AROUND = 40; // strokes before and after it that are shown, so that a full sheet steps as quickly as any

export function around() {
  const middle = nearest();
  const turn = state.strokes.indexOf(middle);
  const isNear = (each, index) => Math.abs(index - turn) <= AROUND || isSelected(each);
  return state.strokes.filter((each, index) => isNear(each, index) && each.character.page === middle.character.page);
}
