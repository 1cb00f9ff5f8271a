// The second click of a double-click never presses what the first has put under the pointer.

const DOUBLE_TAP = 400; // milliseconds; not every browser counts the taps of a finger
const NEAR = 24; // pixels

let first;
let byFinger = false;

const controlOf = (target) => target.closest("label") ?? target.closest("button, input, select, [role=button]");

function guard(event) {
  if (!event.detail) return; // a key or a script
  const { clientX: x, clientY: y, timeStamp: at } = event;
  const control = controlOf(event.target);
  const isNear = first && Math.hypot(x - first.x, y - first.y) < NEAR;
  const repeats = isNear && (event.detail > 1 || (byFinger && at < first.at + DOUBLE_TAP));
  if (repeats && control !== first.control) {
    event.preventDefault();
    event.stopPropagation();
  } else if (event.type === "click") first = { x, y, at, control };
}

addEventListener("pointerdown", ({ pointerType }) => (byFinger = pointerType === "touch"), true);
addEventListener("mousedown", guard, true); // which would move the focus, or select a word
addEventListener("click", guard, true);
