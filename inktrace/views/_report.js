// Replays each figure. Without this script the page shows the finished characters.
"use strict";

const LONGEST_WAIT = 3; // seconds; the rest of a longer pause is skipped

function minutes(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

function shareAt(now, seconds, shares) {
  const next = seconds.findIndex((each) => each > now);
  if (next <= 0) return next < 0 ? 1 : 0;
  const part = (now - seconds[next - 1]) / (seconds[next] - seconds[next - 1]);
  return shares[next - 1] + part * (shares[next] - shares[next - 1]);
}

function addPlayer(figure) {
  const badges = figure.querySelectorAll(".badge");
  const strokes = [...figure.querySelectorAll(".stroke")].map((group, index) => ({
    group,
    badge: badges[index],
    seconds: group.dataset.seconds.split(" ").map(Number),
    shares: group.dataset.shares.split(" ").map(Number),
  }));
  const end = strokes.reduce((latest, { seconds }) => Math.max(latest, seconds.at(-1)), 0);
  const button = Object.assign(document.createElement("button"), { textContent: "Replay" });
  const slider = Object.assign(document.createElement("input"), {
    type: "range", max: 100, step: "any", value: 100, ariaLabel: "Progress of the writing",
  });
  const player = Object.assign(document.createElement("div"), { className: "player" });
  player.append(button, slider);
  figure.append(player);
  const clock = Object.assign(document.createElement("output"), { ariaLive: "off" });
  const speed = Object.assign(document.createElement("select"), { ariaLabel: "Speed" });
  speed.append(...[1, 2, 4, 8].map((times) => new Option(`${times}×`, times)));
  if (figure.classList.contains("page")) player.append(clock, speed);

  let request = null;
  function show(now) {
    slider.value = (100 * now) / end;
    clock.value = slider.ariaValueText = `${minutes(now)} / ${minutes(end)}`;
    for (const stroke of strokes) {
      const { group, badge, seconds, shares } = stroke;
      const share = now < seconds[0] ? -1 : shareAt(now, seconds, shares);
      if (share === stroke.shown) continue; // a page has thousands
      stroke.shown = share;
      group.style.opacity = Number(share >= 0);
      badge?.style.setProperty("opacity", Number(share >= 0));
      group.querySelector(".line").style.strokeDashoffset = 1 - Math.max(share, 0);
      group.querySelector(".arrow")?.style.setProperty("opacity", Number(share === 1));
    }
  }
  function pastWait(now) {
    let next = end;
    for (const { seconds } of strokes) if (seconds.at(-1) > now) next = Math.min(next, seconds[0]);
    return Math.max(now, next - LONGEST_WAIT);
  }
  function stop() {
    cancelAnimationFrame(request);
    request = null;
    button.textContent = slider.valueAsNumber < 100 ? "Play" : "Replay";
  }
  function play() {
    let now = ((slider.valueAsNumber % 100) / 100) * end;
    let before = performance.now();
    button.textContent = "Pause";
    (function step() {
      const elapsed = performance.now() - before;
      before += elapsed;
      now = Math.min(end, pastWait(now + (speed.value * elapsed) / 1000));
      show(now);
      if (now < end) request = requestAnimationFrame(step);
      else finish();
    })();
  }
  function finish() {
    show(end);
    slider.value = 100;
    stop();
  }
  button.onclick = figure.querySelector("svg").onclick = () => (request === null ? play() : stop());
  slider.oninput = () => {
    stop();
    show((slider.valueAsNumber / 100) * end);
  };
  addEventListener("beforeprint", finish);
  show(end);
}

// A class set can have thousands of figures, so all but the first get players as they come near.
const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    if (!isIntersecting) continue;
    watcher.unobserve(target);
    addPlayer(target);
  }
}, { rootMargin: "100% 0px" });
document.querySelectorAll("figure").forEach((figure, index) => {
  if (index < 48) addPlayer(figure);
  else watcher.observe(figure);
});
