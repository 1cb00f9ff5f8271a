// Replays each figure. Without this script the page shows the finished characters.
"use strict";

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
  const end = strokes.at(-1).seconds.at(-1);
  const button = Object.assign(document.createElement("button"), { textContent: "Replay" });
  const slider = Object.assign(document.createElement("input"), {
    type: "range", max: 100, step: "any", value: 100, ariaLabel: "Progress of the writing",
  });
  const player = Object.assign(document.createElement("div"), { className: "player" });
  player.append(button, slider);
  figure.append(player);

  let request = null;
  function show(now) {
    slider.value = (100 * now) / end;
    for (const { group, badge, seconds, shares } of strokes) {
      const share = shareAt(now, seconds, shares);
      group.style.opacity = badge.style.opacity = Number(now >= seconds[0]);
      group.querySelector(".line").style.strokeDashoffset = 1 - share;
      group.querySelector(".arrow")?.style.setProperty("opacity", Number(share === 1));
    }
  }
  function stop() {
    cancelAnimationFrame(request);
    request = null;
    button.textContent = slider.valueAsNumber < 100 ? "Play" : "Replay";
  }
  function play() {
    const from = ((slider.valueAsNumber % 100) / 100) * end;
    const began = performance.now();
    button.textContent = "Pause";
    (function step() {
      const now = Math.min(end, from + (performance.now() - began) / 1000);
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
